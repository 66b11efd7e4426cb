"""Totals, years and row numbers that get selected along with the data."""

import numpy as np
import pytest

import xladdin_udfs as udfs
from support import column

PANEL = np.random.default_rng(0).gamma(2, 100, (9, 4)).round(1)
X, Y = PANEL[:, 0].tolist(), PANEL[:, 1].tolist()
PEARSON = np.corrcoef(X, Y)[0, 1]
MEAN_CORRELATION = np.corrcoef(PANEL.T)[np.triu_indices(4, 1)].mean()
SUMMED = np.c_[PANEL, PANEL.sum(axis=1)]
SUMMED = np.vstack([SUMMED, SUMMED.sum(axis=0)])


def labelled(values, last_row="Total", last_column="Total"):
    years = [*range(2001, 2010), last_row]
    rows = [[year, *row] for year, row in zip(years, values.tolist(), strict=True)]
    return [["Year", *"ABCD", last_column], *rows]


@pytest.mark.parametrize(
    "panel",
    [
        SUMMED,
        SUMMED[:-1],
        SUMMED[:, :-1],
        labelled(SUMMED),
        labelled(SUMMED, "All years", "Australia"),
        labelled(SUMMED, "Total 2001-09", "Total loss"),
        [[2016, 2017, 2018, 2019], *PANEL.tolist()],
        np.c_[36_891 + np.round(365.25 * np.arange(9)), PANEL],
    ],
)
def test_a_panel_is_read_without_its_totals_and_labels(panel):
    assert udfs.MICROCORR(panel, "mean_correlation") == pytest.approx(MEAN_CORRELATION)
    assert udfs.MICROCORR(panel, "notes").count("panel") >= 1


def test_a_table_loses_named_totals_but_keeps_a_variable_that_is_a_sum():
    assert udfs.CORRPAIRS(labelled(SUMMED), "n") == 9
    assert len(udfs.CORRPAIRS(labelled(SUMMED))) == 5
    assert len(udfs.CORRPAIRS(SUMMED)) == 5
    assert "last column is the sum of the rest" in udfs.CORRPAIRS(SUMMED, "notes")


@pytest.mark.parametrize("last", [sum(Y), np.mean(Y), None, "Total"])
def test_a_total_under_paired_ranges_is_left_out(last):
    x, y = column([*X, None, sum(X)]), column([*Y, None, last])
    assert udfs.RANKCORR(x, y, "pearson") == pytest.approx(PEARSON)
    assert "x, row 11: left out as a total" in udfs.RANKCORR(x, y, "notes")


def test_a_total_under_one_column_is_left_out_unless_it_may_be_chance():
    assert udfs.VALUEATRISK(column(["Loss", *X, sum(X)]), 0.99) == max(X)
    assert udfs.VALUEATRISK(column([100, 200, 300, 600]), 0.99) == 600
    assert "if it is a total" in udfs.VALUEATRISK(column([100, 200, 300, 600]), 0.99, "notes")


def test_a_year_above_the_data_is_refused_or_noted():
    assert "x, column 1 holds 2019" in udfs.RANKCORR([2019, *X], [2020, *Y]).cause
    assert "x, row 1 holds 2019" in udfs.VALUEATRISK(column([2019, 3, 1, 4, 9]), 0.99).cause
    assert udfs.VALUEATRISK(column(["Loss", 2019, 3, 1, 4, 9]), 0.99) == 2019
    assert "if it is a heading" in udfs.VALUEATRISK([2019, 900, 3100, 4000], 0.99, "notes")
    assert udfs.RANKCORR(list(range(2001, 2011)), [2019, *Y], "n") == 10


def test_amounts_that_rise_like_years_need_the_labels_option():
    table = [[1910, 1800], [1955, 2250], [2040, 1990], [2090, 2300]]
    assert "could be years" in udfs.CORRPAIRS(table, "notes")
    assert udfs.CORRPAIRS(table, labels="none")[0][1] == pytest.approx(
        np.corrcoef(np.transpose(table))[0, 1]
    )


def test_row_numbers_and_shifted_pairs_are_noted():
    assert "counts up" in udfs.CORRPAIRS(np.c_[range(1, 10), PANEL], "notes")
    assert "y starts and ends 1 cell after x" in udfs.RANKCORR([*X, None], [None, *Y], "notes")


def test_a_second_loss_at_the_limit_is_not_a_total():
    assert udfs.RANKCORR(column([12, 1e6, 31, 7, 1e6]), column([1, 4, 3, 2, 5]), "n") == 5

import numpy as np
import pandas as pd
import pytest

from support import column, shared_file, shared_grid
from xladdin import loss_by_year
from xladdin.errors import InputError, NoAnswerError
from xladdin_udfs import LOSSBYYEAR


@pytest.mark.parametrize(("year_end", "period"), [(12, "Y-DEC"), (6, "Y-JUN"), (1, "Y-JAN")])
@pytest.mark.parametrize("threshold", [None, 10])
def test_danish_fires_agree_with_pandas(year_end, period, threshold):
    fires = pd.read_csv(shared_file("danish_fire.csv"), parse_dates=["date"])
    kept = fires.loss.where(fires.loss >= (threshold or 0))
    expected = kept.groupby(fires.date.dt.to_period(period))
    result = loss_by_year(fires.date, "Fire", fires.loss, year_end=year_end, threshold=threshold)
    np.testing.assert_allclose(result.costs.values[:, 0], expected.sum())
    np.testing.assert_array_equal(result.counts.values[:, 0], expected.count())
    assert result.costs.rows[0] == (1980 if year_end == 12 else "1979/80")


def test_cells_with_headers_and_text_dates_conserve_the_total():
    dates, costs = shared_grid("danish_fire.csv", "date"), shared_grid("danish_fire.csv", "loss")
    names = ["A", "a/B", "C / b/A"]
    perils = column(["peril", *(names[row % 3] for row in range(len(dates) - 1))])
    header, *rows = LOSSBYYEAR(dates, perils, costs)
    assert header == ["Year", "A", "B", "C"]
    assert np.array(rows)[:, 1:].sum() == pytest.approx(np.sum(costs[1:]), rel=1e-13)


def test_a_shared_event_meets_the_threshold_whole_and_counts_under_each_peril():
    perils = ["Hail/Storm", "Hail/hail", "Flood"]
    result = loss_by_year([2001, 2001, 2003], perils, [30, 40, 29], threshold=30)
    assert result.costs.values.tolist() == [[55, 15, 0], [0, 0, 0], [0, 0, 0]]
    assert result.counts.values[0].tolist() == [2, 1, 0]
    assert (result.n, result.total) == (2, 70)


def test_spellings_merge_and_no_cost_is_lost_for_want_of_a_name():
    perils = ["bush fire", "Bushfire", " Bushfire ", None, "N/A", 7]
    result = loss_by_year([2001] * 6, perils, [1, 2, 4, 8, 16, 32])
    assert result.costs.columns == ("Bushfire", "Unnamed", "7")
    assert result.costs.values.tolist() == [[7, 24, 32]]


@pytest.mark.parametrize(
    ("dates", "rows"),
    [
        (["1998/99", "2000-01"], ("1998/99", "1999/00", "2000/01")),
        (["FY2020", "FY2021"], ("FY2020", "FY2021")),
        (["FY2020 Q1", "FY2020 Q4"], ("FY2020",)),
        (["2020Q2", "2020Q3"], ("2019/20", "2020/21")),
        (["2020-06-30", "2020-07-01"], ("2019/20", "2020/21")),
        ([2021, 2020], (2020, 2021)),
    ],
)
def test_years_that_end_in_june(dates, rows):
    assert loss_by_year(dates, "Hail", [1, 2], year_end=6).costs.rows == rows


def test_a_blank_cost_is_dropped_and_its_year_kept():
    result = loss_by_year([2001, 2002], "Hail", [1, None])
    assert (result.dropped, result.costs.rows) == (1, (2001, 2002))


@pytest.mark.parametrize(
    ("dates", "year_end", "cause"),
    [
        ([2001, None], 12, "row 2 is blank"),
        ([1, 2], 12, "not a date or a year"),
        (["2020Q1", "2020Q2"], 5, "falls in two years"),
        ([2001, 2002], 13, "year_end"),
        ([2001], 12, "equal lengths"),
    ],
)
def test_refusals(dates, year_end, cause):
    with pytest.raises(InputError, match=cause):
        loss_by_year(dates, "Hail", [1, 2], year_end=year_end)


def test_an_overflowing_total_is_refused():
    with pytest.raises(NoAnswerError, match="larger units"):
        loss_by_year([2001, 2001], "Hail", [1e308, 1e308])

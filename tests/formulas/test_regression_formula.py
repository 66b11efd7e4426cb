"""TRIANGLEREG as a cell sees it."""

import pytest

from support import column
from xladdin_udfs import TRIANGLEREG, CellError
from xladdin_udfs.formulas import FORMULAS

# Payments halve with age, and double from one origin to the next.
HALVING = [
    ["year", 12, 24, 36, 48],
    [2020, 80, 120, 140, 150],
    [2021, 160, 240, 280, None],
    [2022, 320, 480, None, None],
    [2023, 640, None, None, None],
]


def test_the_forecast_keeps_the_layout_and_continues_the_ages():
    forecast = TRIANGLEREG(HALVING, "forecast", extra_ages=1)
    assert forecast[0] == ["year", 12, 24, 36, 48, 60]
    assert forecast[4] == pytest.approx([2023, 640, 320, 160, 80, 40])


def test_the_cashflow_is_by_calendar_year():
    header, *rows = TRIANGLEREG(HALVING, "cashflow")
    assert header == ["calendar", "payment", "se", "period"]
    assert [row[0] for row in rows] == [2024, 2025, 2026]
    assert [row[1] for row in rows] == pytest.approx([420, 200, 80])


def test_exposure_takes_growth_out_of_the_calendar_trend():
    assert TRIANGLEREG(HALVING, "cal_trend", column(["cars", 1, 2, 4, 8])) == 0
    assert TRIANGLEREG(HALVING, "reserve", column(["cars", 1, 2, 4, 8])) == pytest.approx(700)


def test_a_value_that_cannot_be_had_leaves_the_rest():
    summary = dict(TRIANGLEREG(HALVING, model="twoway"))
    assert summary["dev_trend"] == summary["intercept_t"] == CellError("#N/A")
    assert summary["reserve"] == pytest.approx(700)


def test_three_ways_are_refused_with_the_cause():
    assert TRIANGLEREG(HALVING, "reserve", model="threeway") == CellError("#NUM!")
    assert "origin + development = calendar" in TRIANGLEREG(HALVING, "notes", model="threeway")


@pytest.mark.parametrize("table", FORMULAS["TRIANGLEREG"].tables)
def test_no_table_of_an_exact_fit_holds_an_error(table):
    rows = TRIANGLEREG(HALVING, table, cal_breaks="auto")
    assert not any(isinstance(cell, CellError) for row in rows for cell in row)

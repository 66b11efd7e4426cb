"""TRIANGLEREG on the triangles that trip reserving software, against plain least squares."""

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from xladdin_udfs import TRIANGLEREG, CellError


def increments(height=10, width=10, step=1):
    origin, age = np.indices((height, width))
    logs = 9 - 0.3 * age + 0.05 * origin + np.random.default_rng(0).normal(0, 0.1, age.shape)
    return np.where(step * origin + age < step * height, np.exp(logs), np.nan)


def labelled(values, origins, ages):
    return [["", *ages], *([name, *row] for name, row in zip(origins, values, strict=True))]


def assert_least_squares(cells, paid, step=1, **options):
    origin, age = np.nonzero(paid > 0)
    x = np.column_stack([np.ones(len(age)), age, step * origin + age])
    expected = OLS(np.log(paid[origin, age]), x).fit()
    found = [row[1:3] for row in TRIANGLEREG(cells, "coefficients", **options)[1:]]
    np.testing.assert_allclose(found, np.column_stack([expected.params, expected.bse]), rtol=1e-7)
    assert TRIANGLEREG(cells, "reserve_se", **options) > 0


@pytest.mark.parametrize("amount", [0, -50])
def test_a_zero_or_a_recovery_is_counted_and_kept_under_odp(amount):
    paid = increments()
    paid[2, 7] = amount
    cells = paid.cumsum(axis=1)
    assert_least_squares(cells, paid)
    assert TRIANGLEREG(cells, "dropped") == 1
    assert TRIANGLEREG(cells, "n", errors="odp") == 55


@pytest.mark.parametrize("errors", ["lognormal", "odp", "gamma"])
def test_no_development_at_late_ages(errors):
    paid = increments()
    paid[:, 7:] *= 0
    table = TRIANGLEREG(paid.cumsum(axis=1), "reserves", model="twoway", errors=errors)
    assert [row[1:3] for row in table[1:5]] == [[0, 0]] * 4
    assert all(row[1] > row[2] > 0 for row in table[5:])


@pytest.mark.parametrize(("height", "width", "step"), [(10, 6, 1), (4, 16, 4)])
def test_a_trapezoid_and_annual_origins_by_quarterly_ages(height, width, step):
    paid = increments(height, width, step)
    assert_least_squares(paid.cumsum(axis=1), paid, step)


def test_two_origins_at_the_same_age():
    paid = increments()
    paid[5, 5] = 2_000
    assert_least_squares(paid.cumsum(axis=1), paid)


def test_labels_with_ages_sorted_as_text():
    paid, ages = increments(), np.array([f"{12 * age} mths" for age in range(1, 11)])
    order = ages.argsort()
    origins = [f"AY{year}" for year in range(1981, 1991)]
    assert_least_squares(labelled(paid.cumsum(axis=1)[:, order], origins, ages[order]), paid)


def test_empty_early_cells_are_unknown():
    paid = increments()
    cells = paid.cumsum(axis=1)
    cells[0, :2] = cells[1, 0] = paid[0, :3] = paid[1, :2] = np.nan
    assert_least_squares(cells, paid)


def test_increments_given_as_cumulative_are_refused():
    assert TRIANGLEREG(increments(), "reserve") == CellError("#VALUE!")
    assert "not cumulative" in TRIANGLEREG(increments(), "notes")


def test_a_collinear_design_is_refused():
    paid = increments()
    paid[1:] *= 0
    assert "singular" in TRIANGLEREG(paid.cumsum(axis=1), "notes")


@pytest.mark.parametrize("argument", ["cal_breaks", "origin_breaks"])
@pytest.mark.parametrize(
    ("labels", "periods"),
    [
        ("2019Q3", 2),
        ("q3 2019", 2),
        ("2019Q3, 2020Q2", "2, 5"),
        ([["Breaks"], ["2019Q3"], [5], [None]], "2, 5"),
    ],
)
def test_breaks_take_the_labels_of_quarters(argument, labels, periods):
    quarters = [f"{2019 + index // 4}Q{index % 4 + 1}" for index in range(10)]
    cells = labelled(increments().cumsum(axis=1), quarters, range(3, 33, 3))
    expected = TRIANGLEREG(cells, "reserve", **{argument: periods})
    assert TRIANGLEREG(cells, "reserve", **{argument: labels}) == pytest.approx(expected)
    assert "is not among" in TRIANGLEREG(cells, "notes", **{argument: "2031Q1"})

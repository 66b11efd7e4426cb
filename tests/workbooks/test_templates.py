import csv
import io
import math
import re
from functools import cache

import numpy as np
import openpyxl
import pytest

from support import ROOT, shared_file
from workbook_support import chart_points, filled, parts_of, typed
from xladdin.datasets import au_cat_costs, raa, solvency2
from xladdin.errors import InputError
from xladdin_udfs.hosts.headless import recalculate
from xladdin_workbooks.build import TEMPLATES, build
from xladdin_workbooks.template import as_rows

built = cache(build)
CACHED_VALUE = re.compile(r"<(?:c:)?v>([^<]*)</(?:c:)?v>")


def written(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def sound(book):
    computed = recalculate(book)
    assert computed.errors == computed.kept == ()
    return computed


def statsmodels_reserve(cumulative, exposure=None):
    """Christofides' predictive mean, from statsmodels' fit."""
    from statsmodels.regression.linear_model import OLS

    paid = np.diff(cumulative, prepend=0).ravel()
    origin, age = np.indices(cumulative.shape).reshape(2, -1)
    volume = np.ones(len(paid)) if exposure is None else exposure[origin]
    design = np.column_stack([np.ones(len(paid)), age, origin + age])
    known, future = paid > 0, np.isnan(paid)
    fit = OLS(np.log(paid[known] / volume[known]), design[known]).fit()
    forecast = fit.get_prediction(design[future])
    return volume[future] @ np.exp(forecast.predicted_mean + forecast.se_obs**2 / 2)


def within_rounding(first, second):
    try:
        return math.isclose(float(first), float(second), rel_tol=1e-6, abs_tol=1e-9)
    except ValueError:
        return False


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_committed_workbook_is_current(name):
    advice = "stale: run `python workbooks/rebuild.py`"
    old = parts_of((ROOT / "workbooks" / f"{name}.xlsx").read_bytes())
    new = parts_of(built(name).book)
    assert list(old) == list(new), advice
    for part in new:
        before, after = (CACHED_VALUE.split(book[part].decode()) for book in (old, new))
        same_structure = before[::2] == after[::2]
        assert same_structure, f"{part} is {advice}"
        for was, now in zip(before[1::2], after[1::2], strict=True):
            assert was == now or within_rounding(was, now), f"{part} is {advice}"


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_has_no_errors_and_only_portable_formulas(name):
    book = built(name).book
    sound(book)
    assert not any("no answer" in text for _, text in built(name).headlines)
    formulas = b"".join(re.findall(rb"<f[ >].*?</f>", b"".join(parts_of(book).values())))
    assert not re.search(rb"\b(LET|FILTER|SEQUENCE|XLOOKUP|OFFSET|INDIRECT|RAND)\(|\d#", formulas)


def test_the_values_host_keeps_results_and_charts_but_no_formula():
    frozen, live = built("loss-development", host="values"), built("loss-development")
    assert frozen.headlines == live.headlines
    assert "22,981,520" in dict(frozen.headlines)["Reserve"]  # statsmodels
    assert chart_points(frozen.book, 1) == chart_points(live.book, 1)
    sheets = openpyxl.load_workbook(io.BytesIO(frozen.book))
    assert not any(cell.data_type == "f" for sheet in sheets for row in sheet for cell in row)


@pytest.mark.parametrize("with_exposure", [False, True])
def test_uk_motor_gives_the_reserve_of_statsmodels(with_exposure):
    data, volumes = shared_file("uk_motor.csv"), shared_file("uk_motor_volume.csv")
    triangle, volume = (np.genfromtxt(it, delimiter=",")[1:, 1:] for it in (data, volumes))
    result = build("loss-development", data=data, exposure=volumes if with_exposure else None)
    expected = statsmodels_reserve(triangle, volume[:, 0] if with_exposure else None)
    assert f"{expected:,.0f}" in dict(result.headlines)["Reserve"]


@pytest.mark.parametrize("size", [5, 20])
def test_a_pasted_triangle_of_another_size_moves_results_and_charts(size):
    origin, age = np.indices((size, size))
    noise = np.random.default_rng(size).normal(0, 0.1, (size, size))
    triangle = np.exp(9 - 0.3 * age + 0.05 * (origin + age) + noise).cumsum(axis=1)
    triangle[origin + age >= size] = np.nan
    rows = [[2000 + i, *row[: size - i].tolist()] for i, row in enumerate(triangle)]
    pasted = [["Origin", *range(1, size + 1)], *rows]
    computed = sound(typed(built("loss-development").book, triangle=pasted))
    expected = statsmodels_reserve(triangle)
    assert computed.named("reserve") == pytest.approx(expected, rel=1e-9)
    assert len(filled(computed, "residuals_residual")) == size * (size + 1) // 2
    bars = dict(chart_points(computed.book, 1))
    assert list(bars) == list(range(2, size + 1))
    assert sum(bars.values()) == pytest.approx(expected)


def test_changing_one_input_moves_results_and_charts():
    costs = au_cat_costs().to_frame()
    before = built("catastrophe").book
    after = sound(typed(before, first_peril="Hail"))
    assert after.named("correlation") == pytest.approx(costs.Hail.corr(costs.Storm))
    assert after.named("correlation_finding").startswith("Hail and Storm")
    for book, peril in ((before, "Cyclone"), (after.book, "Hail")):
        assert set(chart_points(book, 2)) == set(zip(costs[peril], costs.Storm, strict=True))


def test_pasted_perils_and_a_stressed_matrix_need_no_other_change():
    x, y = [3, 1, 4, 1, 5, 9, 2, 6], [2, 7, 1, 8, 2, 8, 1, 9]
    costs = [["Year", "=A*", "B?"], *map(list, zip(range(2001, 2009), x, y, strict=True))]
    costs.append([2009, 1000, None])
    computed = sound(typed(built("catastrophe").book, costs=costs, matrix=as_rows(solvency2(3))))
    assert computed.named("correlation") == pytest.approx(np.corrcoef(x, y)[0, 1])
    assert computed.named("most_pearson") == pytest.approx(np.corrcoef(sorted(x), sorted(y))[0, 1])
    assert computed.named("correlation_finding").startswith("=A* and B? correlate")
    least = np.linalg.eigvalsh(solvency2(3).values)[0]
    assert computed.named("least_eigenvalue") == pytest.approx(least)
    assert ("impossible" in computed.named("matrix_finding")) == (least < 0)


def test_increments_are_taken_as_such_with_a_note(tmp_path):
    increments = raa().with_values(np.diff(raa().values, prepend=0))
    result = build("loss-development", data=written(tmp_path / "paid.csv", as_rows(increments)))
    assert any("incremental" in note for note in result.notes)
    assert f"{statsmodels_reserve(raa().values):,.0f}" in dict(result.headlines)["Reserve"]


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("loss-development", [["AY", 1, 2], [2001, 5, "lost"], [2002, 6, ""]], "lost"),
        ("catastrophe", [["Year", "Hail"], [2001, 5], [2002, 6]], "two columns"),
        ("catastrophe", [["Year", "A", "B"], [2001, 5, 1], [2001, 6, 2]], "more than one row"),
        (
            "catastrophe",
            [["Year", "A", "B"], [1, 5, ""], [2, 6, ""], [3, "", 1], [4, "", 2]],
            "pairs",
        ),
    ],
)
def test_unusable_data_fail_with_one_line(tmp_path, name, rows, cause):
    with pytest.raises(InputError, match=cause) as failure:
        build(name, data=written(tmp_path / "data.csv", rows))
    assert "\n" not in str(failure.value)

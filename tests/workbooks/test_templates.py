import csv
import math
import re
from functools import cache

import numpy as np
import pytest

from support import ROOT
from workbook_support import chart_points, parts_of, typed
from xladdin.datasets import au_cat_costs, solvency2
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


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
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

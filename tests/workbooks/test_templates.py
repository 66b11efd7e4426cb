import math
import re
from functools import cache

import pytest

from support import ROOT
from workbook_support import parts_of, sound
from xladdin_workbooks.build import TEMPLATES, build

built = cache(build)
CACHED_VALUE = re.compile(r"<(?:c:)?v>([^<]*)</(?:c:)?v>")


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

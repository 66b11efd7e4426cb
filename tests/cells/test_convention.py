"""The calling convention, on a formula small enough to check by eye."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pytest

from support import column
from xladdin.errors import NoAnswerError, NotAvailableError
from xladdin.results import Result
from xladdin.tables import Table
from xladdin_udfs import CellError
from xladdin_udfs.cache import ResultCache
from xladdin_udfs.calling import CACHE, as_function
from xladdin_udfs.cells.columns import Paired
from xladdin_udfs.cells.options import Number, NumberList, Word
from xladdin_udfs.registry import Argument, Example, Formula

COMPUTED = []
VALUE, NUM, NA = CellError("#VALUE!"), CellError("#NUM!"), CellError("#N/A")


@dataclass(frozen=True)
class Products(Result):
    x: np.ndarray
    y: np.ndarray
    scale: float
    way: str
    picks: str

    @property
    def dot_product(self):
        return self.scale * np.nansum(self.x * self.y)

    @property
    def ratio(self):
        if not self.y[0]:
            raise NotAvailableError("y starts at zero.")
        return self.x[0] / self.y[0]

    @property
    def pairs(self):
        return Table({"x": self.x, "y": self.y})

    @property
    def notes(self):
        return ("Very large. " * 40,) if self.scale > 100 else ()


def products(x, y, *, scale=2.0, way="one-sided", picks=()):
    COMPUTED.append(scale)
    if scale < 0:
        raise NoAnswerError("scale is negative.")
    if scale == 13:
        raise KeyError("a bug")
    return Products(x, y, scale, way, str(picks))


FORMULA = Formula(
    name="PRODUCTS",
    help="Multiplies.",
    compute=products,
    required=(Argument("x", Paired(), "First."), Argument("y", Paired(), "Second.")),
    options=(
        Argument("scale", Number(), "A factor.", zero_may_be_meant=True),
        Argument("way", Word("one-sided", "two-sided"), "Which."),
        Argument("picks", NumberList("auto"), "Some."),
    ),
    labels=dict.fromkeys(("dot_product", "ratio", "way", "picks"), ""),
    tables={"pairs": ""},
    example=Example({}, 0, ""),
)
PRODUCTS = as_function(FORMULA)
X, Y = column([1, 2, 3]), column([4, 5, 6])


def test_the_summary_ends_with_notes():
    assert PRODUCTS(X, Y) == [
        ["dot_product", 64],
        ["ratio", 0.25],
        ["way", "one-sided"],
        ["picks", "()"],
        ["notes", "OK"],
    ]


@pytest.mark.parametrize("show", ["dot_product", "Dot Product", " DOT-product", [["dotproduct"]]])
def test_show_ignores_case_and_separators(show):
    assert PRODUCTS(X, Y, show) == 64


def test_an_unknown_word_gets_the_valid_ones():
    [[error, cause]] = PRODUCTS(X, Y, "dot")
    assert error == VALUE
    assert "summary, notes, dot_product, ratio, way, picks, pairs" in cause
    assert "one-sided, two-sided" in PRODUCTS(X, Y, "notes", way="both")
    assert PRODUCTS(X, Y, "way", way=True) == VALUE
    assert PRODUCTS(X, Y, "way", way="Two Sided") == "two-sided"


def test_a_failure_is_an_error_with_its_cause_beside_a_spill_or_in_notes():
    assert PRODUCTS(X, Y, "ratio", -1) == NUM
    assert PRODUCTS(X, Y, "pairs", -1) == PRODUCTS(X, Y, None, -1) == [[NUM, "scale is negative."]]
    assert PRODUCTS(X, Y, "notes", -1) == "scale is negative."
    assert str(NUM) == "#NUM!"


def test_one_missing_value_leaves_the_others():
    summary = dict(PRODUCTS(X, column([0, 1, 1])))
    assert (summary["dot_product"], summary["ratio"]) == (10, NA)
    assert summary["notes"] == "y starts at zero."


def test_nothing_raises():
    assert "a bug" in PRODUCTS(X, Y, "notes", 13)
    assert PRODUCTS(X, Y, "ratio", nonsense=1) == VALUE
    assert PRODUCTS(X, Y, "ratio", 1, 0, 0, 0) == VALUE
    assert PRODUCTS(X, Y, "ratio", x=X) == VALUE
    assert PRODUCTS(object(), Y, "ratio") == VALUE
    assert PRODUCTS(column([10**400] * 3), Y, "ratio") == VALUE
    assert PRODUCTS()[0][0] == VALUE
    assert PRODUCTS(column([1e300] * 3), column([1e300] * 3), "dot_product") == NUM


def test_text_in_a_spill_is_cut_but_notes_alone_is_whole():
    assert len(PRODUCTS(X, Y, None, 1000)[-1][1]) == 255
    assert len(PRODUCTS(X, Y, "notes", 1000)) == 480


def test_zero_takes_the_default_and_the_text_zero_is_zero():
    assert PRODUCTS(X, Y, "dot_product", 0) == 64
    assert "default (2)" in PRODUCTS(X, Y, "notes", 0)
    assert PRODUCTS(X, Y, "dot_product", "0") == 0


@pytest.mark.parametrize(
    ("picks", "read"),
    [(3, "(3.0,)"), ("2, 5", "(2.0, 5.0)"), ([[2, None, 5]], "(2.0, 5.0)"), ("AUTO", "auto")],
)
def test_lists(picks, read):
    assert PRODUCTS(X, Y, "picks", picks=picks) == read


def test_an_error_cell_comes_out_as_that_error():
    error = CellError("#DIV/0!")
    assert PRODUCTS(column([1, error, 3]), Y, "ratio") == error
    assert PRODUCTS(X, Y, "ratio", error) == error
    assert "x, row 2 holds #DIV/0!" in PRODUCTS(column([1, error, 3]), Y, "notes")


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([[1, 2, 3]], Y),
        ([1, 2, 3], np.array([4, 5, 6])),
        (column(["Fire", 1, 2, 3]), column(["Hail", 4, 5, 6])),
        (column(["Fire", 1, 2, 3]), Y),
        (column(["Fire", 1, 2, 3]), column([None, 4, 5, 6])),
        (column(["Fire", 1, 2, 3] + [None] * 1000), column(["Hail", 4, 5, 6] + [""] * 10)),
        (column(["Losses", None, "Fire", 1, 2, 3]), column([None, None, "Hail", 4, 5, 6])),
        (column([None, None, 1, 2, 3, None]), Y),
        ([[None, 1, None], [None, 2, None], [None, 3, None]], Y),
        (column(["1", " 2 ", "3.0"]), column([np.int64(4), Decimal(5), np.float32(6)])),
        (X, column([dt.date(1900, 1, 3), dt.datetime(1900, 1, 4), 6])),
    ],
)
def test_ranges_in_every_ordinary_form(x, y):
    assert PRODUCTS(x, y, "pairs") == [["x", "y"], [1, 4], [2, 5], [3, 6]]


def test_a_blank_keeps_its_place_and_zero_is_a_value():
    pairs = PRODUCTS(column([None, 0, 3]), column([4, 5, ""]), "pairs")
    assert pairs == [["x", "y"], ["", 4], [0, 5], [3, ""]]


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (column([1, "two", 3]), 'x, row 2: "two" is not a number'),
        (column(["n/a", 2, 3]), 'x, row 1: "n/a" is not a number'),
        (column(["Fire", "none yet", 2, 3]), 'x, row 2: "none yet" is not a number'),
        ([[1, 2, True]], "x, column 3: TRUE is not a number"),
        (column([1, "1,234", 3]), "no clear decimal mark"),
        (column([1, 2, 3, 4]), "equal length"),
        (column([None, 1, 2, None]), None),
        (column(["Fire", 2, 3]), "Give all the ranges a header, or none"),
        ([[1, 2], [3, 4], [5, 6]], "x is 3 x 2"),
        (column([None, ""]), "x is empty"),
    ],
)
def test_bad_ranges_are_refused_with_their_position(x, cause):
    y = Y if cause else column([4, 5, None])
    assert PRODUCTS(x, y, "dot_product") == VALUE
    assert (cause or "equal length") in PRODUCTS(x, y, "notes")


def test_ten_cells_share_one_computation():
    CACHE.clear()
    COMPUTED.clear()
    for show in FORMULA.shows:
        PRODUCTS(column([1, 2, 3]), column([4, 5, 6]), show, 7)
    PRODUCTS(column([1, 2, 4]), Y, "ratio", 7)
    assert COMPUTED == [7, 7]


@pytest.mark.parametrize("bound", [{"most_entries": 2}, {"most_bytes": 20_000}])
def test_the_cache_drops_the_least_recently_used(bound):
    computed = []

    def compute(fill):
        computed.append(fill)
        return np.full(1000, fill)

    cache = ResultCache(**bound)
    for fill in (1.0, 2.0, 1.0, 3.0, 1.0, 2.0):
        with cache.result(compute, {"fill": fill}) as result:
            assert result[0] == fill
    assert computed == [1, 2, 3, 2]

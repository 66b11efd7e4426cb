"""What must hold of every declaration, present and future."""

import inspect
import math

import pytest

import xladdin_udfs
from support import example_arguments
from xladdin.inputs import word_key
from xladdin_udfs import FORMULAS, CellError
from xladdin_udfs.calling import CACHE, call

pytestmark = pytest.mark.parametrize("formula", FORMULAS.values(), ids=FORMULAS)


def test_the_example_gives_its_published_answer(formula):
    example = formula.example
    result = getattr(xladdin_udfs, formula.name)(**example.arguments)
    if isinstance(example.expect, str | bool):
        assert result == example.expect
    else:
        assert result == pytest.approx(example.expect, rel=example.tolerance, abs=example.tolerance)


def test_a_skipped_argument_may_come_as_none_zero_or_empty_text(formula):
    arguments = example_arguments(formula)
    expected = call(formula, *arguments)
    for skipped in ("", [[None]], *[0] * bool(formula.shows)):
        assert call(formula, *(skipped if it is None else it for it in arguments)) == expected


def test_every_output_is_plain_and_does_not_depend_on_the_order_of_asking(formula):
    def outputs(shows):
        CACHE.clear()
        return {
            show: call(formula, **{**formula.example.arguments, "show": show}) for show in shows
        }

    forwards = outputs(formula.shows)
    assert forwards == outputs(reversed(formula.shows))
    for show, result in forwards.items():
        rows = result if formula.spills(show) else [[result]]
        assert len({len(row) for row in rows}) == 1, show
        for cell in (cell for row in rows for cell in row):
            assert type(cell) in (float, int, bool, str, CellError), show
            assert not isinstance(cell, float) or math.isfinite(cell), show
            assert "A fault in xladdin" not in getattr(cell, "cause", ""), show


def test_the_declaration_matches_the_numeric_function(formula):
    parameters = inspect.signature(formula.compute).parameters
    assert {argument.name for argument in formula.inputs} <= parameters.keys()
    assert len({word_key(show) for show in formula.shows}) == len(formula.shows)
    assert not formula.shows or formula.default_show in formula.shows


def test_the_help_fits_the_function_wizard(formula):
    assert 0 < len(formula.help) <= 255
    assert all(0 < len(formula.help_of(argument)) <= 255 for argument in formula.arguments)
    assert sum(len(argument.name) + 1 for argument in formula.arguments) <= 254

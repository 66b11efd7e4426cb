"""Whatever a formula is given, a host gets plain cells back, and every error says why."""

import math
import re
import signal
import warnings
from contextlib import contextmanager

import pytest
from hypothesis import given

from properties.strategies import calls, quick_shows, seeded
from xladdin_udfs import CellError
from xladdin_udfs.calling import CACHE, call
from xladdin_udfs.formulas import FORMULAS

# The catch-all for unexpected exceptions, and a number that went wrong on its way into a message.
FAULT = re.compile(r"A fault in xladdin|\b(nan|inf)\b")
every_formula = pytest.mark.parametrize("formula", FORMULAS.values(), ids=list(FORMULAS))


@contextmanager
def stopping_a_hang():
    """Fail after a minute of CPU, where a call takes milliseconds. Windows has no such timer."""
    if not hasattr(signal, "setitimer"):
        yield
        return
    before = signal.signal(signal.SIGVTALRM, lambda *_: pytest.fail("the formula hangs"))
    signal.setitimer(signal.ITIMER_VIRTUAL, 60)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def check_cell(cell):
    assert type(cell) in (float, int, bool, str, CellError)
    if isinstance(cell, CellError):
        assert cell.code in ("#VALUE!", "#NUM!", "#N/A")
        assert cell.cause
        assert not FAULT.search(cell.cause)
    elif isinstance(cell, str):
        assert not FAULT.search(cell)
    else:
        assert math.isfinite(cell)


def check_every_show(formula, arguments):
    for show in quick_shows(formula) or [None]:
        with stopping_a_hang(), warnings.catch_warnings(record=True, action="always") as caught:
            answer = call(formula, **arguments, **({"show": show} if show else {}))
        assert not caught
        rows = answer if isinstance(answer, list) else [[answer]]
        assert {type(row) for row in rows} == {list}
        assert len({len(row) for row in rows}) == 1
        assert rows[0]
        for row in rows:
            for cell in row:
                check_cell(cell)


@every_formula
def test_hostile_input_gives_plain_cells_and_prints_nothing(formula, capfd):
    @seeded(20)
    @given(calls(formula, hostile=True))
    def check(arguments):
        check_every_show(formula, arguments)

    check()
    assert capfd.readouterr() == ("", "")


@every_formula
def test_the_order_of_asking_changes_no_value(formula):
    answered = []

    def ask(arguments, shows):
        CACHE.clear()
        return {show: call(formula, **arguments, show=show) for show in shows}

    @seeded(4)
    @given(calls(formula, hostile=False))
    def check(arguments):
        forwards = ask(arguments, quick_shows(formula))
        assert forwards == ask(arguments, quick_shows(formula)[::-1])
        answered.append(not isinstance(forwards["summary"][0][0], CellError))

    if formula.shows:
        check()
        assert any(answered), "no call was valid: give strategies.py this formula's usual values"

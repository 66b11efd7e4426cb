"""Every registered formula's example gives the same value in every host."""

import pytest
from xlsxwriter.utility import xl_range

from calc_support import ONE_CALC, session, workbook
from lite_support import lite_results
from support import example_arguments
from windows_xlwings import as_com, run_in_xlwings
from xladdin_udfs import FORMULAS
from xladdin_udfs.calling import call
from xladdin_udfs.hosts.headless import recalculate
from xladdin_udfs.reference import as_constant

CALLS = [(name, example_arguments(formula)) for name, formula in FORMULAS.items()]


def example_book():
    """One example in each row, and each of its ranges on a sheet of its own."""
    formulas, sheets = {}, {}

    def written(argument):
        if not isinstance(argument, list | tuple):
            return "" if argument is None else as_constant(argument)
        rows = argument if isinstance(argument[0], list | tuple) else [argument]
        sheet = f"Range_{len(sheets)}"
        sheets[sheet] = rows
        return f"{sheet}!{xl_range(0, 0, len(rows) - 1, max(map(len, rows)) - 1)}"

    for row, (name, arguments) in enumerate(CALLS, 1):
        formulas[f"A{row}"] = f"{name}({','.join(map(written, arguments)).rstrip(',')})"
    return workbook(formulas, **sheets)


def through_xlwings():
    return run_in_xlwings([(name, tuple(map(as_com, given))) for name, given in CALLS])[0]


def through_lite():
    return lite_results(CALLS)


def through_calc():
    return [value for (value,) in session().values(example_book())["Results"]]


def through_recalc():
    return [value for (value,) in recalculate(example_book()).value("Results", f"A1:A{len(CALLS)}")]


@pytest.mark.parametrize(
    "host",
    [through_xlwings, through_lite, pytest.param(through_calc, marks=ONE_CALC), through_recalc],
)
def test_every_example_gives_exactly_the_value_that_python_gives(host):
    found = dict(zip(FORMULAS, host(), strict=True))
    assert found == {name: call(it, **it.example.arguments) for name, it in FORMULAS.items()}

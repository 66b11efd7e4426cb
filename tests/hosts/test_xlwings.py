"""The formulas through xlwings' own CallUDF."""

import pytest

from support import column, example_arguments
from windows_xlwings import MISSING, as_com, run_in_xlwings
from xladdin_udfs import FORMULAS
from xladdin_udfs.calling import call
from xladdin_udfs.hosts.excel.com import ERROR_MARK

DIV0, NA, SPILL = -2146826281, -2146826246, -2146826243
X, Y = as_com(column([1, 2, 3, 4, 5])), as_com(column([2, 1, 4, 3, 5]))
CALLS = {
    "row and column": ("BOOTCORR", (((1.0, 2.0, 3.0, 4.0, 5.0),), Y, "correlation")),
    "array constant": ("BOOTCORR", ((1.0, 2.0, 3.0, 4.0, 5.0), Y, "correlation", MISSING, 0.0)),
    "blank": ("BOOTCORR", ((*X, (None,)), (*Y, (9.0,)), "dropped")),
    "#DIV/0!": ("BOOTCORR", ((*X[:4], (DIV0,)), Y, "correlation")),
    "#N/A": ("BOOTCORR", (X, Y, "correlation", NA)),
    "#SPILL!": ("BOOTCORR", (X, (*Y[:4], (SPILL,)), "correlation")),
    "failed spill": ("BOOTCORR", (X, ((1.0,),) * 5)),
    "boolean": ("ISPSD", (((1.0, 2.0), (2.0, 1.0)),)),
    "label like an error": ("ISPSD", ((("#N/A", "b"), (1.0, 2.0), (2.0, 1.0)), "weights")),
} | {
    name: (name, tuple(map(as_com, example_arguments(formula))))
    for name, formula in FORMULAS.items()
}


@pytest.fixture(scope="module")
def server():
    results, known = run_in_xlwings(list(CALLS.values()))
    return dict(zip(CALLS, results, strict=True)), known


def test_every_example_gives_the_same_value_as_python(server):
    for name, formula in FORMULAS.items():
        assert server[0][name] == call(formula, **formula.example.arguments), name


def test_every_formula_is_an_xlwings_function_with_its_help(server):
    assert server[1].keys() == FORMULAS.keys()
    for name, known in server[1].items():
        formula = FORMULAS[name]
        assert known["ret"]["doc"] == formula.help
        assert not known["volatile"]
        assert [(it["name"], it["doc"], "optional" in it) for it in known["args"]] == [
            (it.name, formula.help_of(it), it not in formula.required) for it in formula.arguments
        ]


def test_rows_columns_blanks_and_skipped_arguments(server):
    results = server[0]
    assert results["row and column"] == results["array constant"] == pytest.approx(0.8)
    assert results["blank"] == 1.0
    assert results["boolean"] is False


def test_errors_go_in_and_come_out_as_errors(server):
    results = server[0]
    for code in ("#DIV/0!", "#N/A", "#SPILL!"):
        assert results[code] == ERROR_MARK + code
    error, cause = results["failed spill"]
    assert error == ERROR_MARK + "#NUM!"
    assert "y is constant" in cause


def test_a_label_that_looks_like_an_error_stays_text(server):
    assert server[0]["label like an error"][1][0] == "#N/A"

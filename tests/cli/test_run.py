import csv
import io
import shlex
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from xladdin_cli.results import print_result
from xladdin_udfs import FORMULAS
from xladdin_workbooks.reading import read_table

X, Y = [1, 2, 3, 4, 6], [2, 1, 4, 3, 5]
CORRELATION = pytest.approx(np.corrcoef(X, Y)[0, 1], rel=1e-14)


def write_pairs(name, header="x,y"):
    Path(name).write_text("\n".join([header, *(f"{x},{y}" for x, y in zip(X, Y, strict=True))]))


@pytest.mark.parametrize("name", FORMULAS)
def test_the_example_in_the_help_runs_as_printed(xladdin, name):
    line = next(it for it in xladdin("formulas", name).out.splitlines() if "xladdin run" in it)
    printed = xladdin(*shlex.split(line)[1:]).out.strip()
    example = FORMULAS[name].example
    if isinstance(example.expect, str | bool):
        assert printed.lower() == str(example.expect).lower()
    else:
        assert float(printed) == pytest.approx(example.expect, example.tolerance, example.tolerance)


@pytest.mark.parametrize(
    "words",
    [
        ["1,2,3,4,6", "{2;1;4;3;5}", "correlation"],
        ["-0.1,-0.2,-0.3,-0.4,-0.6", "-2,-1,-4,-3,-5", "correlation"],
        ["Show=correlation", "pairs.csv:X", "y=pairs.csv:y", "method="],
    ],
)
def test_a_single_value_is_printed_alone_at_full_precision(xladdin, words):
    write_pairs("pairs.csv")
    Path("correlation").touch()
    done = xladdin("run", "bootcorr", *words)
    assert (done.status, float(done.out)) == (0, CORRELATION)


@pytest.mark.skipif(sys.platform == "win32", reason="a colon can't be in a name there")
@pytest.mark.parametrize("name", ["seed=1.csv", "C:\\data\\a.csv", "a:b.csv"])
def test_names_may_hold_equals_signs_and_colons(xladdin, name):
    write_pairs(name, "a=b,c:d")
    done = xladdin("run", "BOOTCORR", f"{name}:a=b", f"y={name}:c:d", "show=correlation")
    assert float(done.out) == CORRELATION


def test_each_argument_may_name_its_sheet(xladdin):
    book = openpyxl.Workbook()
    for name, values in {"One": X, "Two": Y}.items():
        sheet = book.create_sheet(name)
        for value in ["cost", *values]:
            sheet.append([value])
    book.save("b.xlsx")
    done = xladdin("run", "BOOTCORR", "b.xlsx:cost", "b.xlsx:Two!", "correlation", "--sheet", "One")
    assert float(done.out) == CORRELATION


def test_notes_go_to_stderr_unless_the_result_shows_them(xladdin):
    Path("p.csv").write_text("Title\nx;y\n1.000;2\n2.000;1\n3.000;4\n4.000;3\n6.000;5\n")
    words = "run", "BOOTCORR", "p.csv:x", "p.csv:y", "--decimal", "comma"
    summary = xladdin(*words)
    notes = dict(csv.reader(io.StringIO(summary.out)))["notes"]
    assert notes not in summary.err
    single = xladdin(*words, "n", "resamples=0")
    assert single.out == "5\n"
    assert all(text in single.err for text in (notes, "Title", "0 takes the default"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["BOOTCOR"], "Did you mean BOOTCORR"),
        (["BOOTCORR", "1,2,3"], "y is missing"),
        (["BOOTCORR", "pears.csv:x", "1,2"], "pears.csv: no such file"),
        (["BOOTCORR", "x=D:\\p.xlsx:x", "1,2"], "D:\\p.xlsx: no such file"),
        (["BOOTCORR", "pairs.csv:[bold]z", "1,2"], 'no column "[bold]z"'),
        (["BOOTCORR", "1,2,3", "3,1,2", "sead=1"], "no argument sead"),
        (["BOOTCORR", "1,2,3", "3,1,2", "x=1"], "twice"),
        (["BOOTCORR", "1,2,3", "3,1,2", "--seed", "1"], "name=value"),
        (["BOOTCORR", "1,2,3", "3,1,2", "resamples=10,000"], "thousands"),
        (["BOOTCORR", "1,1,1,1", "3,1,2,4"], "#NUM!"),
        (["BOOTCORR", "1,1,1,1", "3,1,2,4", "notes"], "#NUM!"),
        (["BOOTCORR", "1,2,3", "3,1,2", "nonsense"], "p_value"),
        (["ISPSD", "{1,2;3}"], "differ in length"),
        (["ADDININFO", "version", "more"], "too many"),
    ],
)
def test_a_failure_is_one_line_with_its_cause(failure, words, cause):
    write_pairs("pairs.csv")
    assert cause in failure("run", *words)


def test_labels_stay_text_in_csv_and_read_back(capsys, tmp_path):
    labels = ["=1+1", "@SUM(A1)", "-x", "+y", "'=z", 'say "no", twice', "[red]Łódź"]
    rows = [["name", "value"], *([label, -1 / 3] for label in labels)]
    print_result(rows)
    printed = capsys.readouterr().out
    assert not any(row[0][0] in "=+-@" for row in csv.reader(io.StringIO(printed)))
    (tmp_path / "out.csv").write_text(printed, encoding="utf-8")
    assert read_table(tmp_path / "out.csv").rows == rows


def test_a_terminal_gets_aligned_columns_and_no_escapes(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_result([["[b]\x1bx", 1.5], ["火", True]])
    assert capsys.readouterr().out == "[b] x  1.5\n火     TRUE\n"


def test_a_picked_column_of_premiums_keeps_its_years(xladdin):
    Path("paid.csv").write_text("Year,1,2,3\n2001,50,100,100\n2002,50,100,\n2003,50,,\n")
    Path("premium.csv").write_text("Year,Cars,Premium\n2003,5,400\n2002,7,300\n2001,6,200\n")
    done = xladdin("run", "BORNFERG", "paid.csv", "premium.csv:Premium", "reserve", "0.7")
    assert float(done.out) == pytest.approx(400 * 0.7 * 0.5)


def test_the_help_names_each_distributions_parameters(xladdin):
    assert "exponential(mean)" in xladdin("formulas", "VALUEATRISK").out

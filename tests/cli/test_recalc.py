from pathlib import Path

import openpyxl
import pytest


@pytest.fixture
def book(xladdin):
    workbook = openpyxl.Workbook()
    workbook.active.append(['=BOOTCORR({1;2;3;4;5},{2;1;4;3;5},"correlation")', "=1/0"])
    workbook.save("book.xlsx")
    return Path("book.xlsx")


def test_recalc_replaces_its_book_and_lists_errors(xladdin, book):
    done = xladdin("recalc", "book.xlsx")
    assert (done.status, "Sheet!B1  #DIV/0!" in done.out) == (0, True)
    assert openpyxl.load_workbook(book, data_only=True).active["A1"].value == pytest.approx(0.8)


def test_a_copy_of_values_leaves_the_original(xladdin, book):
    before = book.read_bytes()
    assert xladdin("recalc", "book.xlsx", "--values", "-o", "copy.xlsx").status == 0
    assert openpyxl.load_workbook("copy.xlsx").active["A1"].value == pytest.approx(0.8)
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["book.xlsx", "-o", "mine.xlsx"], "--force"),
        (["book.xlsx", "-o", "copy.csv"], "must end in .xlsx"),
        (["book.xlsx", "--values"], "remove the formulas"),
        (["mine.xlsx"], "not a workbook"),
        (["other.xlsx"], "no such file"),
    ],
)
def test_a_refusal_changes_nothing(failure, book, words, cause):
    Path("mine.xlsx").write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cause in failure("recalc", *words)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before

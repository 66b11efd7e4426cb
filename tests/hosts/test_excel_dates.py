"""Headless recalculation hands over a 1904 workbook's dates as Excel's wrappers do."""

import io
from datetime import date

import pytest
import xlsxwriter

from xladdin_udfs.hosts.headless import calculation, recalculate


def book_with(formula, number_format="yyyy-mm-dd", *, from_1904=True):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"date_1904": from_1904}) as book:
        book.add_worksheet("S").write_formula("A1", formula)
        data = book.add_worksheet("Bob's data")
        data.write("B2", date(2020, 12, 31), book.add_format({"num_format": number_format}))
        data.write("C2", 42734)
        book.define_name("paid", "='Bob''s data'!$B$2:$D$2")
    return buffer.getvalue()


@pytest.fixture
def received(monkeypatch):
    calls = []
    monkeypatch.setattr(calculation, "call", lambda _, first, *__: calls.append(first) or 1.0)
    return calls


@pytest.mark.parametrize("number_format", ["yyyy-mm-dd", 14, "[$-409]mmm"])
def test_a_triangles_dates_go_as_text(received, number_format):
    recalculate(book_with("=TRIANGLEREG(paid)", number_format))
    assert received[-1] == [["2020-12-31", 42734, None]]


def test_a_whole_column_keeps_its_positions(received):
    recalculate(book_with("=TRIANGLEREG('Bob''s data'!B:C)"))
    assert received[-1][:2] == [[None, None], ["2020-12-31", 42734]]


@pytest.mark.parametrize("number_format", ['0.0"m"', "[Red]0", "[h]:mm", r"0\d", "General"])
def test_other_formats_stay_numbers(received, number_format):
    recalculate(book_with("=TRIANGLEREG(paid)", number_format))
    assert received[-1] == [[42734, 42734, None]]


def test_other_arguments_and_1900_workbooks_get_serials(received):
    recalculate(book_with("=PADTABLE(paid,1,3)"))
    assert received[-1] == [[42734, 42734, None]]
    recalculate(book_with("=TRIANGLEREG(paid)", from_1904=False))
    assert received[-1] == [[44196, 42734, None]]


def test_a_computed_range_is_not_guessed_at(received):
    assert recalculate(book_with("=TRIANGLEREG(OFFSET(paid,0,0))")).kept
    assert not received

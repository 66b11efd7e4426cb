"""Spills and fixed arrays."""

import io

import openpyxl
import pytest

from headless_support import OUR_TABLE, as_excel_saves, build, edited, saved, text
from xladdin_udfs import CellError
from xladdin_udfs.hosts.headless import calculation, recalculate

NA = CellError("#N/A")


def test_a_spill_grows_shrinks_and_carries_its_dependents():
    cells = {"A1": 4, "B1#": "=SEQUENCE(A1)", "C1#": "=B1#*2", "D1": "=SUM(C:C)+B4"}
    grown = recalculate(build(cells))
    assert saved(grown, "B4:C4") + saved(grown, "D1:D1") == [4, 8, 24]
    assert 'ref="C1:C4"' in text(grown)
    shrunk = recalculate(edited(grown.book, '<c r="A1"><v>4', '<c r="A1"><v>1'))
    assert saved(shrunk, "B1:D2") == [1, 2, 2, None, None, None]
    assert 'ref="C1"' in text(shrunk)


def test_a_spill_may_pass_the_engines_ten_thousand_cells():
    result = recalculate(build({"A1#": "=SEQUENCE(6000,2)", "D1": "=SUM(A:B)"}))
    assert result.value("S", "D1") == 12_000 * 12_001 / 2


def test_a_blocked_spill_overwrites_nothing_and_recovers():
    blocked = recalculate(build({"A1#": "=SEQUENCE(3)", "A3": "mine", "B1": "=IFERROR(A1,-1)"}))
    assert saved(blocked, "A1:B3") == ["#VALUE!", -1, None, None, "mine", None]
    [error] = blocked.errors
    assert error[:3] == ("S", "A1", "#SPILL!")
    assert "A3 is in the way" in error.cause
    freed = edited(edited(blocked.book, '<c r="A3".*?</c>', ""), "#VALUE!", "#SPILL!")
    assert saved(recalculate(freed), "A1:B3") == [1, 1, 2, None, 3, None]


def test_merged_cells_block_a_spill():
    book = build({"A1#": "=SEQUENCE(3)"}, extra=lambda _, s: s.merge_range("A2:B2", ""))
    assert recalculate(book).value("S", "A1") == CellError("#SPILL!")


def test_fixed_arrays_are_padded_cut_and_repeated():
    cells = {"A1:B3": "={1,2;3,4}", "C1:C2": "={1,2;3,4;5,6}", "D1:E2": "={7,8}", "F1:F2": "=9"}
    assert recalculate(build(cells)).value("S", "A1:F3") == [
        [1, 2, 1, 7, 8, 9],
        [3, 4, 3, 7, 8, 9],
        [NA, NA, None, None, None, None],
    ]


def test_a_table_formula_spills_if_a_script_wrote_it_but_not_if_excel_did():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "S"
    book.active["A1"] = "=" + OUR_TABLE
    book.save(buffer)
    result = recalculate(buffer.getvalue())
    assert saved(result, "A1:B2") == ["max", pytest.approx(1), "min", pytest.approx(-1)]
    assert 'cm="1"' in text(result)
    assert "XLDAPR" in text(result, "xl/metadata.xml")
    assert recalculate(result.book).book == result.book
    plain = as_excel_saves(f"<row><c><f>{OUR_TABLE}</f><v>0</v></c></row>")
    assert saved(recalculate(plain), "A1:B1") == ["max", None]


def test_a_formula_waits_for_the_arrays_that_it_reads():
    calls = []
    cells = {"A1": "=MAXCORR(B1:B4,C1:C4)", "B1:B4": "{=C1:C4*2}", "C1:C4": "{=ROW(D1:D4)^2}"}
    result = recalculate(build(cells), progress=calls.append)
    assert calls == ["MAXCORR in S!A1"]
    assert result.value("S", "A1") == pytest.approx(1)


def test_a_spill_that_feeds_itself_is_reported():
    [kept] = recalculate(build({"A1#": "=SEQUENCE(2)+A2"})).kept
    assert "circular" in kept.reason


def test_a_long_chain_of_spills_is_not_taken_for_a_circle():
    cells = {f"A{row}:B{row}": f"=A{row + 1}:B{row + 1}+1" for row in range(1, 41)}
    result = recalculate(
        build(cells | {"D1#": "=SEQUENCE(2)*RAND()", "E1": "=SUM(OFFSET(A1,0,1))"})
    )
    assert result.kept == ()
    assert result.value("S", "E1") == 40


@pytest.mark.parametrize(
    "formula",
    [
        "=SEQUENCE(16000,1000)",
        "=SUMPRODUCT(B2:XFD1048576*2)",
        "=BOOTCORR(B2:P1048576,B2:B9)",
        "=SUM(--(SEQUENCE(9000)>SEQUENCE(1,9000)))",
        "=SUM(MMULT(SEQUENCE(9000),SEQUENCE(1,9000)))",
        "=SUM(ROUND(SEQUENCE(2000),SEQUENCE(1,2000)))",
    ],
)
def test_an_enormous_array_is_not_calculated(formula):
    (kept,) = recalculate(build({"A1#": formula})).kept
    assert ",000" in kept.reason


def test_spills_share_one_limit(monkeypatch):
    monkeypatch.setattr(calculation, "MAX_ARRAY_CELLS", 15)
    (kept,) = recalculate(build({"A1#": "=SEQUENCE(10)", "B1#": "=SEQUENCE(10)"})).kept
    assert "10 rows by 1 columns" in kept.reason

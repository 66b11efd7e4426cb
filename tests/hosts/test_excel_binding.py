"""What the add-in does, and leaves alone, when a workbook opens."""

import pytest
from pyopenvba.apps.excel import Application, Range, Workbook
from pyopenvba.exceptions import VBARuntimeError

from excel_vba import Counted, Excel, to_vba
from xladdin_udfs.hosts.excel.modules import MACRO_BOOK

OLD = r"C:\Users\O'Neil (old)\XLSTART\xladdin.xlam"
QUOTED = "'" + OLD.replace("'", "''") + "'!"
CALL = "=ISPSD(H1:I2)"
PLAIN = {
    "=1+bootcorr(A:A,B:B)": "=1+BOOTCORR(A:A,B:B)",
    "=@_xludf.ISPSD(A1#)": "=@ISPSD(A1#)",
    f'={QUOTED}ISPSD(\'a (b\'!A1,"say ""ispsd(""")': '=ISPSD(\'a (b\'!A1,"say ""ispsd(""")',
    "=IF(A1,\nxladdin.xlam!ISPSD(T[[a]:[b']]]))": "=IF(A1,\nISPSD(T[[a]:[b']]]))",
    '="ISPSD(A1)"': "",
    "=MYISPSD(A1)+My.ISPSD(A1)+ISPSD": "",
    "=other.xlam!ISPSD(A1)+notxladdin.xlam!ISPSD(A1)": "",
    "=SUM('x ISPSD(1)'!A1,T[x ISPSD(1)])": "",
}


@pytest.fixture
def excel(monkeypatch):
    excel = Excel(monkeypatch)
    excel.method(Application, "MacroOptions", lambda *_: None, ("Macro", "Description"))
    excel.range("A1").vba_set("Formula2", CALL)
    return excel


def opened(excel, handler="host_WorkbookOpen"):
    excel.entered.clear()
    excel.run(handler, *[excel.book] * handler.startswith("host"))
    return excel.entered


def test_only_calls_of_our_formulas_are_rewritten(excel):
    excel.app.add_module(
        "Function Scan(text)\nDim it As New XladdinScanner\nScan = it.Plain(text)\nEnd Function",
        name="Scanning",
    )
    assert {text: excel.run("Scan", text) for text in PLAIN} == PLAIN


def test_each_kind_of_formula_goes_back_as_it_was(excel):
    excel.range("B1:B2").vba_set("FormulaArray", CALL)
    excel.range("C1").vba_set("Formula2", "=@ISPSD(H1:I2)")
    excel.range("C1").vba_set("NumberFormat", "@")
    excel.range("D1").vba_set("Formula2", '="ISPSD("&SUM(1)')
    excel.range("E1").vba_set("Value", "'" + CALL)
    assert opened(excel) == [
        ("Formula2", "A1", CALL),
        ("FormulaArray", "B1:B2", CALL),
        ("Formula2", "C1", "=@ISPSD(H1:I2)"),
    ]
    assert excel.range("C1").vba_get("HasFormula")
    assert excel.range("C1").vba_get("NumberFormat") == "@"
    assert not excel.messages


def test_an_excel_without_dynamic_arrays_uses_formula(excel):
    def unknown(*_):
        raise VBARuntimeError(438, "Object doesn't support this property or method")

    excel.method(Range, "Formula2", unknown)
    assert opened(excel) == [("Formula", "A1", CALL)]


def test_a_large_sheet_is_searched_to_its_end(excel):
    excel.range("A20001").vba_set("Formula2", CALL)
    excel.range("A1").vba_set("Value", 1.0)
    assert opened(excel) == [("Formula2", "A20001", CALL)]


@pytest.mark.parametrize(("saved", "mode"), [(True, -4105), (False, -4135)])
def test_excels_state_is_kept(excel, saved, mode):
    application = excel.app.application
    application.vba_set("Calculation", mode)
    excel.book.vba_set("Saved", saved)
    assert opened(excel)
    assert application.vba_get("Calculation") == mode
    assert application.vba_get("EnableEvents")
    assert excel.book.vba_get("Saved") == saved


def test_only_links_to_another_copy_are_changed(excel):
    changed, here = [], excel.book.vba_get("FullName")
    links = [r"C:\data.xlsx", OLD, r"C:\notxladdin.xlam", here]
    excel.method(Workbook, "LinkSources", lambda *_: to_vba(links, 1))
    excel.method(Workbook, "ChangeLink", lambda _, *given: changed.append(given[:2]))
    excel.range("A1").vba_set("Formula2", "=IFERROR(ISPSD(H1:I2),1)")
    excel.range("A2").vba_set("Formula2", CALL)
    # In a linked workbook only a cell that shows #NAME? needs entering again.
    assert opened(excel) == [("Formula2", "A2", CALL)]
    assert changed == [(OLD, here)]


def test_a_protected_sheet_is_left_and_named(excel):
    excel.sheet.sheet.vba_get("Protect")
    assert not opened(excel)
    assert excel.sheet.sheet.vba_get("ProtectContents")
    assert ["Sheet1!A1" in message for message in excel.messages] == [True]


def test_a_book_with_its_own_wrappers_is_left_until_it_loses_them(excel):
    excel.provide(Workbook, CodeName=MACRO_BOOK, HasVBProject=True)
    assert not opened(excel)
    excel.provide(Workbook, HasVBProject=False)
    assert opened(excel)


def test_saved_values_are_kept_when_python_cannot_start(excel):
    excel.machine.start_error = "blocked"
    assert not opened(excel)
    assert len(excel.messages) == 1


def test_a_book_without_our_formulas_does_not_start_python(excel):
    excel.range("A1").vba_set("Formula2", "=SUM(1)")
    assert not opened(excel)
    assert not excel.machine.launches


def test_books_already_open_are_bound(excel):
    assert opened(excel, "Workbook_Open") == [("Formula2", "A1", CALL)]


def test_a_book_leaving_protected_view_is_bound_once_it_is_active(excel):
    opened(excel, "Workbook_Open")
    excel.provide(Application, ProtectedViewWindows=Counted(1))
    assert not opened(excel)
    assert opened(excel, "host_WorkbookActivate")
    assert not opened(excel, "host_WorkbookActivate")

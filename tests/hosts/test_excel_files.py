"""The built add-in and macro workbook, read by other tools."""

import io
import sys
import warnings
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import olefile
import pyopenvba
import pytest
import pyvbaanalysis
import xlsxwriter

from xladdin.errors import InputError
from xladdin_udfs import FORMULAS
from xladdin_udfs.hosts.excel.addin import build_addin
from xladdin_udfs.hosts.excel.macro import as_macro_book
from xladdin_udfs.hosts.excel.modules import MACRO_BOOK, wrapper
from xladdin_udfs.hosts.files import FileError
from xladdin_udfs.hosts.headless import recalculate
from xladdin_udfs.hosts.package import read_package


@pytest.fixture(scope="module")
def plain():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.add_worksheet("Größe").write_formula("A1", "=ISPSD({1,0;0,1})")
        book.add_worksheet("Other")
    return buffer.getvalue()


@pytest.fixture(scope="module", params=["xlam", "xlsm"])
def built(request, plain, tmp_path_factory):
    path = tmp_path_factory.mktemp("excel") / f"xladdin.{request.param}"
    python = PureWindowsPath(r"C:\Users\Łukasz 王\env\Scripts\python.exe")
    path.write_bytes(build_addin(python) if request.param == "xlam" else as_macro_book(plain))
    return path


def source_of(content):
    with warnings.catch_warnings(action="ignore"):
        from oletools.olevba import VBA_Parser

    modules = VBA_Parser("book.xlsm", data=content).extract_macros()
    return "\r\n".join(code for *_, code in modules)


def test_static_analysis_finds_nothing(built):
    assert not pyopenvba.check_file(built).issues
    found = pyvbaanalysis.analyze_workbook(built)
    assert "XladdinFormulas" in found
    assert [(name, it.message) for name, each in found.items() for it in each] == []


def test_olevba_reads_every_wrapper_and_the_licence(built):
    source = source_of(built.read_bytes())
    for formula in FORMULAS.values():
        assert wrapper(formula).replace("\n", "\r\n") in source
    assert "Zoomer Analytics" in source
    assert "POSSIBILITY OF SUCH DAMAGE" in source
    assert source.isascii()
    assert max(map(len, source.splitlines())) <= 1023
    # Nothing is left of the settings that xlwings takes from a workbook.
    assert not any(word in source for word in ("GetConfig", ".conf", "ActiveWorkbook"))


def test_no_excel_can_take_compiled_code_for_its_own(built):
    with olefile.OleFileIO(read_package(built.read_bytes())["xl/vbaProject.bin"]) as project:
        header = project.openstream("VBA/_VBA_PROJECT").read()
    assert (header[2:4], len(header)) == (b"\xff\xff", 7)


def test_argument_names_fit_the_function_wizard():
    for name, formula in FORMULAS.items():
        assert sum(len(it.name) + 2 for it in formula.arguments) < 254, name


def test_a_keyword_is_not_used_as_an_argument_name():
    formula = FORMULAS["PADTABLE"]
    names = zip(formula.required, ("scale", "type", "padtable"), strict=True)
    renamed = replace(formula, required=tuple(replace(it, name=name) for it, name in names))
    assert "PADTABLE(scale_, type_, padtable_)" in wrapper(renamed)


def test_a_relative_interpreter_is_refused():
    with pytest.raises(InputError, match="full path"):
        build_addin(PureWindowsPath("python.exe"))


def test_a_macro_book_holds_no_local_path_and_survives_recalculation(plain):
    book = as_macro_book(plain)
    before = read_package(book)
    everything = source_of(book).encode() + b"".join(before.values())
    for path in (sys.prefix, str(Path(__file__).parents[2])):
        assert path.encode() not in everything
    assert f'codeName="{MACRO_BOOK}"'.encode() in before["xl/workbook.xml"]
    assert b"sheet.macroEnabled.main" in before["[Content_Types].xml"]
    computed = recalculate(book)
    assert computed.value("Größe", "A1") is True
    after = read_package(computed.book)
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet1.xml"]
    assert b'codeName="Sheet1"' in after["xl/worksheets/sheet1.xml"]
    assert as_macro_book(plain) == book


def test_a_book_with_macros_is_refused(plain):
    with pytest.raises(FileError, match="no macros"):
        as_macro_book(as_macro_book(plain))

"""Small workbooks to calculate without a spreadsheet, and ways to read what was saved."""

import io
import re

import openpyxl
import xlsxwriter

from xladdin_udfs.hosts.package import read_package, write_package

SHEET = "xl/worksheets/sheet1.xml"
# Of two uniform laws, the largest correlation is 1.
OURS = 'MAXCORR("uniform(0,1)","uniform(0,2)")'
OUR_TABLE = 'MAXCORR("uniform(0,1)","uniform(0,2)","summary")'


def build(cells, *, names=None, extra=None, **options):
    """A sheet S. A range as key is a fixed array, and a key ending in # a dynamic one."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"use_future_functions": True, **options}) as book:
        sheet = book.add_worksheet("S")
        for where, content in cells.items():
            if where.endswith("#"):
                sheet.write_dynamic_array_formula(where[:-1], content)
            elif ":" in where:
                sheet.write_array_formula(where, content)
            elif isinstance(content, list):
                sheet.write_column(where, content)
            else:
                sheet.write(where, content)
        for name, text in (names or {}).items():
            book.define_name(name, text)
        if extra:
            extra(book, sheet)
    return buffer.getvalue()


def edited(book, old, new, part=SHEET):
    parts = read_package(book)
    parts[part], count = re.subn(old.encode(), lambda _: new.encode(), parts[part], flags=re.S)
    assert count
    return write_package(parts)


def as_excel_saves(rows, **options):
    book = edited(build({}, **options), "<sheetData/>", f"<sheetData>{rows}</sheetData>")
    return edited(book, ' fullCalcOnLoad="1"', "", "xl/workbook.xml")


def saved(result, cells):
    """Values as another library reads them from the file."""
    sheet = openpyxl.load_workbook(io.BytesIO(result.book), data_only=True)["S"]
    return [cell.value for row in sheet[cells] for cell in row]


def text(result, part=SHEET):
    return read_package(result.book)[part].decode()

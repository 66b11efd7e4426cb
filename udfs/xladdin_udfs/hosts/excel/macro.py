"""An .xlsm that carries the wrappers itself, for an Excel without the add-in."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from xladdin_udfs.hosts.excel.modules import MACRO_BOOK, calling_modules, filled, write_modules
from xladdin_udfs.hosts.files import FileError
from xladdin_udfs.hosts.package import (
    Parts,
    part_text,
    read_package,
    set_part_text,
    write_package,
)

_WORKBOOK, _CONTENT_TYPES = "xl/workbook.xml", "[Content_Types].xml"
_PLAIN_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACRO_TYPE = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_PROJECT = "xl/vbaProject.bin"
# MS-OVBA 2.3.4.1: version 0xFFFF and no cache, so that every Excel compiles the source.
_NO_COMPILED_CODE = bytes.fromhex("cc61ffff000000")


def as_macro_book(book: bytes) -> bytes:
    """One of our .xlsx files as an .xlsm, which finds Python through the user's settings file."""
    parts = read_package(book)
    _declare_macros(parts)
    modules = calling_modules(None) | {"XladdinStart.bas": filled("XladdinStart.bas")}
    with tempfile.TemporaryDirectory() as folder:
        bare, built = Path(folder, "bare.xlsm"), Path(folder, "built.xlsm")
        bare.write_bytes(write_package(parts))
        with ExcelFile(bare) as file:
            file.add_vba_project()
            write_modules(file, modules)
            file.save(built)
        parts = read_package(built.read_bytes())
    project = CFB.from_bytes(parts[_PROJECT])
    project.write_stream_in_storage("VBA", "_VBA_PROJECT", _NO_COMPILED_CODE)
    parts[_PROJECT] = project.to_bytes()
    return write_package(parts)


def _declare_macros(parts: Parts) -> None:
    if _WORKBOOK not in parts or _PLAIN_TYPE not in part_text(parts, _CONTENT_TYPES):
        raise FileError("The workbook is not a plain .xlsx. Give one that has no macros.")
    workbook, found = re.subn(
        r'<workbookPr\b([^>]*?)(?:\scodeName="[^"]*"([^>]*?))?(/?>)',
        rf'<workbookPr codeName="{MACRO_BOOK}"\1\2\3',
        part_text(parts, _WORKBOOK),
        count=1,
    )
    if not found:
        raise FileError("The workbook has no properties part. Save it from Excel as .xlsx.")
    set_part_text(parts, _WORKBOOK, workbook)
    types = part_text(parts, _CONTENT_TYPES)
    set_part_text(parts, _CONTENT_TYPES, types.replace(_PLAIN_TYPE, _MACRO_TYPE))

"""xladdin.xlam: the formulas for every workbook of one user."""

from __future__ import annotations

import tempfile
from pathlib import Path, PurePath

from pyopenvba import ExcelFile

from xladdin.errors import InputError
from xladdin_udfs.hosts.excel.modules import (
    ADDIN_FILE,
    binding_modules,
    calling_modules,
    filled,
    write_modules,
    xlwings_file,
)

# xlwings' own VBA takes its interpreter from the active workbook, so none of it is kept.
_STOCK_MODULES = ("xlwings", "Dictionary", "Module1")


def build_addin(python: PurePath) -> bytes:
    """The add-in, which starts the interpreter at `python` and no other."""
    if not python.is_absolute():
        raise InputError(f"python is {python}, a relative path. Give the interpreter's full path.")
    modules = calling_modules(python) | binding_modules()
    modules["ThisWorkbook.cls"] = filled("addin_workbook.cls")
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, ADDIN_FILE)
        with ExcelFile(xlwings_file("quickstart_addin.xlam")) as file:
            for name in _STOCK_MODULES:
                file.vba_project().delete_module(name)
            # A reference that a machine lacks stops the whole project from compiling.
            file.remove_reference("MSForms")
            write_modules(file, modules)
            file.save(built)
        return built.read_bytes()

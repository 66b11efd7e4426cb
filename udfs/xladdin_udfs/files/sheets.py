"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime
import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

import python_calamine as calamine
from pyopenvba.exceptions import PyOpenVBAError

from xladdin.errors import InputError, XladdinError
from xladdin.grid import Cell, CellError, Grid
from xladdin.reading.questions import OpenQuestions, Question
from xladdin.reading.words import is_value
from xladdin_udfs.files import lost_cells
from xladdin_udfs.files.cells import file_grid, text_cell
from xladdin_udfs.files.extents import check_extents
from xladdin_udfs.files.ranges import Name, names_in
from xladdin_udfs.hosts.package import Parts, read_package

_DAMAGE = (calamine.CalamineError, PyOpenVBAError, ElementTree.ParseError)
# A cover sheet may hold this many dates and version numbers without being taken for data.
_COVER_VALUES = 5


def read_sheet(data: bytes, sheet: str | None, notes: list[str]) -> Grid:
    """The named sheet, or else the only visible one that holds data."""
    with _refusing_damage():
        # Unpacking refuses zip bombs and XML entities before calamine meets them.
        source = read_package(data) if data.startswith(b"PK") else data
        check_extents(source)
        with calamine.load_workbook(io.BytesIO(data)) as book:
            if sheet is None:
                return _only_data_sheet(book, source, notes)
            return _load(book, source, _index_of(sheet, book.sheet_names))


def read_names(data: bytes) -> list[Name]:
    with _refusing_damage():
        return list(names_in(read_package(data)))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except XladdinError:
        raise
    except calamine.PasswordError:
        raise InputError("it has a password. Save a copy without one.") from None
    except (*_DAMAGE, struct.error, LookupError, ValueError) as error:
        raise InputError(
            f"it is damaged, or not a workbook ({error}). Save it again as xlsx or CSV."
        ) from None


def _index_of(sheet: str, names: list[str]) -> int:
    for index, name in enumerate(names):
        if name.strip().casefold() == sheet.strip().casefold():
            return index
    raise InputError(f'it has no sheet "{sheet}". Its sheets are {", ".join(names)}.')


def _only_data_sheet(
    book: calamine.CalamineWorkbook, source: Parts | bytes, notes: list[str]
) -> Grid:
    grids = {
        sheet.name: _load(book, source, index)
        for index, sheet in enumerate(book.sheets_metadata)
        if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        and sheet.visible == calamine.SheetVisibleEnum.Visible
    }
    counts = {
        name: sum(is_value(cell) for row in grid[:100].rows for cell in row)
        for name, grid in grids.items()
    }
    names = (
        [name for name in grids if counts[name] > _COVER_VALUES]
        or [name for name in grids if counts[name]]
        or [name for name in grids if grids[name].filled.any()]
    )
    if not names:
        raise InputError("its visible sheets are empty.")
    if len(names) > 1:
        text = f"several sheets hold data: {', '.join(names)}. Choose one with --sheet"
        raise OpenQuestions(
            Question(f"{text}, or as FILE:Sheet!.", "sheet", tuple(names), titles=tuple(names))
        )
    if sum(grid.filled.any() for grid in grids.values()) > 1:
        notes.append(f'Read the sheet "{names[0]}". Choose another with --sheet.')
    return grids[names[0]]


def _load(book: calamine.CalamineWorkbook, source: Parts | bytes, index: int) -> Grid:
    if isinstance(source, bytes):
        lost = lost_cells.in_xls(source, index)
    else:
        lost = lost_cells.in_package(source, index)
    values = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
    rows = [[_cell(value) for value in row] for row in values]
    for (i, j), error in lost.items():
        rows.extend([] for _ in range(len(rows), i + 1))
        rows[i].extend([None] * (j + 1 - len(rows[i])))
        rows[i][j] = error
    return file_grid(rows)


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if abs(value) < float("inf") else CellError("#NUM!")
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, datetime.date):
        return value
    return text_cell(str(value))

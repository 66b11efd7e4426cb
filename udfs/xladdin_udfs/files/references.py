"""FILE, FILE:Column, FILE:Sheet!B4:L14 and FILE:Name, as the cells that each stands for."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xladdin.errors import InputError, XladdinError
from xladdin.grid import Grid
from xladdin.reading.columns import MOST_HEADINGS_LISTED, Columns, keep_rows, listed
from xladdin.reading.questions import OpenQuestions, Stated
from xladdin.reading.roles import unlikeliness
from xladdin_udfs.files.options import ReadOptions
from xladdin_udfs.files.ranges import RANGE, unquoted
from xladdin_udfs.files.table import File, naming


def split_file(text: str) -> tuple[str, str] | None:
    """The longest start of `text` that names a file, and what follows its colon.

    Asking the disk settles drive letters, and colons inside the names of files and columns.
    """
    for end in [len(text), *reversed([at for at, it in enumerate(text) if it == ":"])]:
        path = os.path.expanduser(text[:end])  # noqa: PTH111 (Path raises for an unknown user)
        # Unlike Path's methods, these never raise for text that can't be a name.
        if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112
            return path, text[end + 1 :]
    return None


@dataclass(frozen=True)
class Picked:
    """A table, the column of it that was named if any, and what was assumed in reading it."""

    grid: Grid
    column: str
    notes: tuple[str, ...]

    def has(self, heading: str) -> bool:
        return bool(Columns(self.grid, Stated()).matching(heading))


class Files:
    """Decodes each file once, however many of its parts are named."""

    def __init__(self) -> None:
        self._files: dict[str, File] = {}

    def pick(self, reference: str, option: str, sheet: str | None, options: ReadOptions) -> Picked:
        """A choice of sheet or range is asked as one of references, to be given to `option`."""
        path, part = split_file(reference) or (reference, "")
        with naming(path):
            file = self._files[path] = self._files.get(path) or File(path)
            start = f"{path}:"
            if "!" in part and file.is_workbook:
                sheet, _, part = part.partition("!")
                start, sheet = f"{start}{sheet}!", unquoted(sheet)
            column = ""
            try:
                sheet, area, column = _locate(file, sheet, part, options)
                grid, notes = file.table(sheet, area, options)
            except OpenQuestions as error:
                asked = error.questions[0]
                if asked.option == "sheet":
                    whole = [f"{path}:{it}!{part}" for it in asked.candidates]
                elif asked.option == "range":
                    start = f"{path}:{sheet}!" if sheet and file.is_workbook else start
                    whole = [start + it + (column and f":{column}") for it in asked.candidates]
                else:
                    raise
                titles = dict(zip(whole, asked.titles, strict=True))
                whole.sort(key=lambda it: unlikeliness(titles[it], option))
                raise OpenQuestions(
                    replace(asked, option=option, candidates=tuple(whole), titles=())
                ) from None
            picked = Picked(replace(grid, name=path), column, tuple(notes))
            if column and not picked.has(column):
                names = Columns(grid, Stated()).names[:MOST_HEADINGS_LISTED]
                headings = ", ".join(filter(None, names))
                raise InputError(
                    f'no column "{column}". Its columns are {headings}.{_other_names(file)}'
                )
        return picked


def _locate(
    file: File, sheet: str | None, part: str, options: ReadOptions
) -> tuple[str | None, str | None, str]:
    """The sheet, the range and the column that `part` names. A heading wins."""
    first, _, column = part.partition(":")
    corners = RANGE.match(part)
    if corners and part[corners.end() :][:1] not in ("", ":"):
        corners = None
    names = [it for it in file.names if it.name.casefold() == first.casefold()] if part else []
    if not (corners or names) or _is_heading(file, sheet, part, options):
        return sheet, None, part
    if corners:
        return sheet, corners[0], part[corners.end() + 1 :]
    local = [it for it in names if sheet and (it.scope or "").casefold() == sheet.casefold()]
    names = local or [it for it in names if not it.scope] or names
    if len(names) > 1:
        scopes = listed([it.scope or "" for it in names])
        raise InputError(f'"{first}" is a name on each of {scopes}. Write FILE:Sheet!{first}.')
    on_sheet, area = names[0].place()
    return on_sheet, area, column


def _is_heading(file: File, sheet: str | None, text: str, options: ReadOptions) -> bool:
    try:
        return bool(Columns(file.found(sheet, None, options, []), Stated()).matching(text))
    except XladdinError:
        return False


def _other_names(file: File) -> str:
    if file.names:
        return f" Its defined names and tables are {listed([it.name for it in file.names])}."
    if file.is_workbook and not file.tells_names:
        return " Defined names are not read from xls or xlsb: write FILE:Sheet!B4:L14."
    return ""


def keep_matching(tables: Sequence[Picked], where: Sequence[tuple[str, str]]) -> list[Picked]:
    """Each condition applies to every table that has its column, and one of them must."""
    for name, _ in where:
        if not tables:
            raise InputError("--where keeps rows of a file, and none is given. Leave it out.")
        if not any(it.has(name) for it in tables):
            headings = listed(Columns(tables[0].grid, Stated()).names)
            raise InputError(f'--where: no column "{name}". {tables[0].grid.name} has {headings}.')
    kept = []
    for table in tables:
        notes = list(table.notes)
        with naming(table.grid.name):
            grid = keep_rows(table.grid, [it for it in where if table.has(it[0])], notes)
        kept.append(Picked(grid, table.column, tuple(notes)))
    return kept

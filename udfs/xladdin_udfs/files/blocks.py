"""A sheet that holds several tables, and the range of each."""

from itertools import pairwise

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import Grid
from xladdin.reading import layout
from xladdin.reading.questions import OpenQuestions, Question
from xladdin_udfs.files.ranges import cut

_MOST_OFFERED = 12


def only_table(sheet: Grid, part: Grid, notes: list[str]) -> Grid:
    """The table in `part` of `sheet`. If it holds several, the user is asked which."""
    tables, cause = _side_by_side(sheet, part), "it holds tables side by side."
    if not tables:
        try:
            return layout.find_table(part, notes)
        except OpenQuestions as error:
            tables = [cut(sheet, it) for it in error.questions[0].candidates[:_MOST_OFFERED]]
            cause = error.questions[0].text
    tables = [it for table in tables for it in _within(sheet, table)][:_MOST_OFFERED]
    if not tables:
        raise InputError(f"{cause} Name one as FILE:B4:L14.")
    offered = ", ".join(f"{it.address} ({_title(sheet, it)})" for it in tables)
    text = f"{cause} Name one as FILE:RANGE: {offered}."
    titles = tuple(f"{_title(sheet, it)} {layout.quoted(it[:1].rows[0])}" for it in tables)
    raise OpenQuestions(Question(text, "range", tuple(it.address for it in tables), titles=titles))


def _within(sheet: Grid, part: Grid) -> list[Grid]:
    try:
        table = only_table(sheet, part, [])
    except OpenQuestions as error:
        return [cut(sheet, it) for it in error.questions[0].candidates]
    except InputError:
        return []
    return [table] if len(table) > 1 else []


def _side_by_side(sheet: Grid, part: Grid) -> list[Grid]:
    """Headed tables that blank columns part: on different rows, or each with the same labels."""
    used = np.flatnonzero(part.filled.any(axis=0))
    starts = used[np.diff(used, prepend=-2) > 1].tolist()
    strips, tops, labels = [], set(), []
    for left, right in pairwise([*starts, None]) if len(starts) > 1 else ():
        if not (found := _within(sheet, part[:, left:right])):
            continue
        table = found[0]
        if table.shape[1] > 1 and layout.has_header(table) and not table.words[1:].all():
            strips.append(part[:, left:right])
            tops.add(table.row_places[0])
            labels.append(tuple(table.cells[1:4, 0]))
    return strips if len(tops) > 1 or len(set(labels)) < len(labels) else []


def _title(sheet: Grid, table: Grid) -> str:
    """The lone text just above a table, or else its header."""
    top, columns = int(table.row_places[0]), table.column_places
    for row in reversed(sheet[max(top - 2, 0) : top, columns[0] : columns[-1] + 1].cells):
        cells = layout.filled(row)
        if len(cells) == 1 and isinstance(cells[0], str):
            return layout.quoted(cells)
    return layout.quoted(table[:1].rows[0])

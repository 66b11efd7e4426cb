"""Arguments that are one row or column of data, alone or paired cell by cell with others."""

from __future__ import annotations

import re

import numpy as np

from xladdin.errors import InputError
from xladdin.inputs import quoted
from xladdin.tables import Floats
from xladdin_udfs.cells.grid import NUMBER, Grid, span
from xladdin_udfs.cells.reading import Kind, Reading

# Text that stands for a missing value is never a header, or the value would be skipped in silence.
_MISSING_MARK = re.compile(r"n/?a|n\.a\.?|nan|null|none|nil|missing|tb[acd]|[?.*]+|#\S+[!?A]", re.I)


class Column(Kind):
    """A row or column of numbers, with or without a header. A blank inside it is NaN."""

    def read(self, grid: Grid, reading: Reading) -> Floats:
        data = without_header(grid.line(), reading)
        return reading.floats(data[span(data.filled)])


class Paired(Kind):
    """A row or column of numbers that lines up with the formula's other paired arguments."""

    def read(self, grid: Grid, reading: Reading) -> object:
        return reading.floats(self.aligned(grid, reading))

    def aligned(self, grid: Grid, reading: Reading) -> Grid:
        """The cells of `grid` that pair with the others', without headers or margins."""
        if not reading.aligned:
            lines, starts = [], []
            for name, whole in reading.grids.items():
                if isinstance(kind := reading.kinds[name], Paired):
                    lines.append(whole.line())
                    starts.append(kind.data_start(lines[-1], reading))
            reading.aligned.update((line.name, line) for line in _align(lines, starts))
        return reading.aligned[grid.name]

    def data_start(self, line: Grid, reading: Reading) -> int:
        """The position after any header."""
        return _data_start(line, reading)


def without_header(line: Grid, reading: Reading) -> Grid:
    return line[_data_start(line, reading) :]


def _data_start(line: Grid, reading: Reading) -> int:
    """The position after the header, or 0. A title may stand above it, with a blank between."""
    line.refuse_errors()
    header = None
    before_numbers = line[: int(np.argmax(np.append(line.contents == NUMBER, True)))]
    for position in np.flatnonzero(before_numbers.filled).tolist():
        cell = line[position : position + 1]
        is_stray = header == position - 1 or _MISSING_MARK.fullmatch(str(cell.cells[0]).strip())
        if is_stray or not cell.words[0]:
            break
        if header is not None or cell.cells[0].strip()[0].isdigit():
            reading.notes.append(f"{line.name}: took {quoted(cell.cells[0])} as the header.")
        header = position
    return 0 if header is None else header + 1


def _align(lines: list[Grid], starts: list[int]) -> list[Grid]:
    if len({len(line) for line in lines}) == 1:
        _refuse_data_beside_header(lines, starts)
        starts = [max(starts)] * len(lines)
    lines = [line[start:] for line, start in zip(lines, starts, strict=True)]
    if len({len(line) for line in lines}) > 1:
        lines = _cut_to_one_length(lines)
    used = span(np.any([line.filled for line in lines], axis=0))
    return [line[used] for line in lines]


def _refuse_data_beside_header(lines: list[Grid], starts: list[int]) -> None:
    last = max(starts)
    headed = lines[starts.index(last)]
    for line, start in zip(lines, starts, strict=True):
        if line.filled[start:last].any():
            raise InputError(
                f"{headed.place(last - 1)} holds the text {quoted(headed.cells[last - 1])} where "
                f"{line.name} has data. Give all the ranges a header, or none."
            )


def _cut_to_one_length(lines: list[Grid]) -> list[Grid]:
    """Ranges of unlike size pair up only where they differ by blank margins, in just one way."""
    spans = [span(line.filled) for line in lines]
    shortest, longest = min(lines, key=len), max(lines, key=len)
    fit_from_top = all(used.stop <= len(shortest) for used in spans)
    fit_without_margins = len({used.stop - used.start for used in spans}) == 1
    start_together = len({used.start for used in spans}) == 1
    if fit_from_top and (start_together or not fit_without_margins):
        return [line[: len(shortest)] for line in lines]
    if fit_without_margins and not fit_from_top:
        return [line[used] for line, used in zip(lines, spans, strict=True)]
    raise InputError(
        f"{longest.name} has {len(longest):,} cells of data and {shortest.name} has "
        f"{len(shortest):,}. Give ranges of equal length."
    )

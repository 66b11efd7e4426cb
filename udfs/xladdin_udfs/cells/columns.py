"""Arguments that are one row or column of data, alone or paired cell by cell with others."""

from __future__ import annotations

from xladdin.grid import Grid
from xladdin.reading.book import LineColumn
from xladdin.reading.costs import read_costs
from xladdin.reading.entries import Entries, as_entries
from xladdin.reading.labels import numbers_in
from xladdin.reading.lines import data_start, read_line, read_lines, times_start
from xladdin.tables import Floats
from xladdin_udfs.cells.options import Number
from xladdin_udfs.cells.reading import Kind, Reading


class Column(Kind):
    """A row or column of numbers, with or without a header. A blank inside it is NaN."""

    def read(self, grid: Grid, reading: Reading) -> Floats:
        return read_line(grid.line(), reading.notes)


class Paired(Kind):
    """A row or column of numbers that lines up with the formula's other paired arguments."""

    def read(self, grid: Grid, reading: Reading) -> object:
        return numbers_in(self.aligned(grid, reading), reading.notes)

    def aligned(self, grid: Grid, reading: Reading) -> Grid:
        """The cells of `grid` that pair with the others', without headers or margins."""
        if not reading.aligned:
            lines, starts = [], []
            for name, whole in reading.grids.items():
                if isinstance(kind := reading.kinds[name], Paired) and kind.pairs(whole):
                    lines.append(whole.line())
                    starts.append(kind.data_start(lines[-1], reading))
            reading.aligned.update((it.name, it) for it in read_lines(lines, starts, reading.notes))
        return reading.aligned[grid.name]

    def data_start(self, line: Grid, reading: Reading) -> int:
        """The position after any header."""
        return data_start(line, reading.notes)

    def pairs(self, grid: Grid) -> bool:
        return True


class NumberOrPaired(Paired):
    """One number for every row, or a paired row or column with one each."""

    def read(self, grid: Grid, reading: Reading) -> object:
        return super().read(grid, reading) if self.pairs(grid) else Number().read(grid, reading)

    def pairs(self, grid: Grid) -> bool:
        return grid.shape != (1, 1)


class PairedCosts(Paired):
    """Costs, among which "TBD" and the like are not known."""

    def read(self, grid: Grid, reading: Reading) -> Floats:
        return read_costs(self.aligned(grid, reading), reading.notes)


class PairedTimes(Paired):
    """Dates, periods or ages. Text at the top is a header unless it is one of those."""

    def read(self, grid: Grid, reading: Reading) -> Entries:
        return as_entries(grid.name, self.aligned(grid, reading))

    def data_start(self, line: Grid, reading: Reading) -> int:
        return times_start(line, reading.notes)


class PairedNames(PairedTimes):
    """Names, such as perils. They have a header if the dates in the argument `beside` do."""

    def __init__(self, beside: str) -> None:
        self.beside = beside

    def data_start(self, line: Grid, reading: Reading) -> int:
        line.refuse_errors()
        return times_start(reading.grids[self.beside].line(), reading.notes)


class PairedLines(PairedNames):
    """Lines of business. A command line's valuation, year end and grain travel with them."""

    def read(self, grid: Grid, reading: Reading) -> LineColumn:  # type: ignore[override]
        return LineColumn(super().read(grid, reading), reading.options)

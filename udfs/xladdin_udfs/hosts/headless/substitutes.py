"""Built-in functions that the engine gets wrong, done as Excel does them."""

from collections.abc import Callable

from xladdin_udfs import CellError
from xladdin_udfs.hosts.headless.values import Grid, Value, as_grid


def stretched(grid: Grid, height: int, width: int) -> Grid:
    """An array in a range of another size: one row or column repeats, and the rest is #N/A."""
    missing: list[Value] = [
        CellError("#N/A", "The array formula's range is larger than its result.")
    ]
    rows = grid * height if len(grid) == 1 else grid[:height] + [missing] * (height - len(grid))
    return [
        row * width if len(row) == 1 else row[:width] + missing * (width - len(row)) for row in rows
    ]


def _elementwise(function: Callable[..., Value]) -> Callable[..., Grid]:
    def lifted(*arguments: Value | Grid) -> Grid:
        grids = [as_grid(argument) for argument in arguments]
        height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
        return [
            [_first_error(cells) or function(*cells) for cells in zip(*rows, strict=True)]
            for rows in zip(*(stretched(grid, height, width) for grid in grids), strict=True)
        ]

    return lifted


def _first_error(cells: tuple[Value, ...]) -> CellError | None:
    return next((cell for cell in cells if isinstance(cell, CellError)), None)


def _index(array: Value | Grid, *positions: Value | Grid) -> Value | Grid:
    if isinstance(array, CellError):
        return array
    grid = as_grid(array)
    if len(positions) == 1:
        positions = (1.0, positions[0]) if len(grid) == 1 else (positions[0], 0.0)

    def pick(row: Value, column: Value) -> Grid:
        try:
            down, across = (
                int(float(str(p) if isinstance(p, CellError) else p or 0)) for p in (row, column)
            )
        except ValueError:
            return [[_first_error((row, column)) or CellError("#VALUE!")]]
        if min(down, across) < 0:
            return [[CellError("#VALUE!")]]
        if down > len(grid) or across > len(grid[0]):
            return [[CellError("#REF!")]]
        rows = [grid[down - 1]] if down else grid
        return [[cells[across - 1]] for cells in rows] if across else rows

    rows, columns = map(as_grid, positions)
    if len(rows) == len(rows[0]) == len(columns) == len(columns[0]) == 1:
        return pick(rows[0][0], columns[0][0])
    return _elementwise(lambda row, column: pick(row or 1.0, column or 1.0)[0][0])(rows, columns)


SUBSTITUTES: dict[str, Callable[..., Value | Grid]] = {"INDEX": _index}

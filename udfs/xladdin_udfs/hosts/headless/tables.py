"""References to a table's parts, such as `Claims[[#This Row],[Paid]]`, as plain ranges."""

import re

from xladdin_udfs.hosts.headless.addresses import Area, Position, quoted
from xladdin_udfs.hosts.headless.model import Book, Table
from xladdin_udfs.hosts.headless.syntax import Token, UnsupportedError

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]|(@)|((?:'.|[^\[\]',:@\s])(?:'.|[^\[\]',:])*)")


def table_reference(book: Book, text: str, sheet: str, at: Position) -> Token:
    name, _, inside = text.removesuffix("]").partition("[")
    table = book.tables.get(name.lower()) if name else _table_at(book, sheet, at)
    if table is None:
        raise UnsupportedError("it refers to a table that is not in the workbook")
    if "[" in inside:
        items = ["".join(groups).lower() for groups in _ITEM.findall(inside)]
    else:
        items = [item.lower() for item in re.split(r"^(@)", inside) if item]
    rows = [row for item in items if item[:1] in "#@" for row in _rows(table, item, at)]
    titles = [re.sub(r"'(.)", r"\1", item) for item in items if item[:1] not in "#@"]
    if not set(titles) <= set(table.columns):
        raise UnsupportedError("it refers to a column that is not in its table")
    columns = [table.area.left + table.columns.index(title) for title in titles]
    columns = columns or [table.area.left, table.area.right]
    if not any(item[:1] in "#@" for item in items):
        rows = _rows(table, "#data", at)
    if not rows:
        return Token("#REF!")
    area = Area(min(rows), min(columns), max(rows), max(columns))
    return Token(f"{quoted(table.sheet)}!{area}", is_reference=True)


def _table_at(book: Book, sheet: str, at: Position) -> Table | None:
    tables = book.tables.values()
    return next((t for t in tables if t.sheet == sheet and t.area.overlaps(Area.at(at))), None)


def _rows(table: Table, item: str, at: Position) -> list[int]:
    top, bottom = table.area.top, table.area.bottom
    data = [top + table.header_rows, bottom - table.total_rows]
    if item in ("@", "#this row"):
        return [at[0]] if data[0] <= at[0] <= data[1] else []
    return {
        "#all": [top, bottom],
        "#data": data,
        "#headers": [top] * table.header_rows,
        "#totals": [bottom] * table.total_rows,
    }.get(item, [])

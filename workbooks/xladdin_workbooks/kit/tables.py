"""Blocks whose contents change size: paste areas and live tables.

Each has a fixed room. What it does not need is blank or "", which our formulas read as blank.
A source's errors become text, as Calc never calls a function whose argument holds an error.
"""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from xladdin_workbooks.kit import styles
from xladdin_workbooks.kit.canvas import Area, Canvas, Constant, used
from xladdin_workbooks.kit.expressions import fits_an_array, likely_text, or_none, quoted, sentence
from xladdin_workbooks.kit.inputs import Allowed
from xladdin_workbooks.kit.running import if_running
from xladdin_workbooks.kit.styles import Style
from xladdin_workbooks.kit.text import NO_CAUSE_GIVEN

SUM = "sum"
_WORDS: Style = {"align": "left", "indent": 1}
_SAME_ROW = re.compile(r"\[(\w+|#)\]")


@dataclass(frozen=True)
class Paste:
    """A named area for the user's table, labels included, with room for `rows` by `columns`.

    Its first row, past the corner, is `name_headers`, and the cells under those `name_body`.
    `whole_rows` also names them with the first column, as `name_top` and `name_rows`.
    `column_keys` name the columns under the first row, as `name_key`.
    Anything pasted past its edge raises a warning on every sheet.
    """

    name: str
    label: str
    grid: Sequence[Sequence[Constant]]
    _: KW_ONLY
    rows: int
    columns: int
    format: str = styles.AS_TYPED
    whole_rows: bool = False
    column_keys: Sequence[str] = ()

    def draw(self, canvas: Canvas, line: Area) -> Area:
        if len(self.grid) > self.rows or any(len(row) > self.columns for row in self.grid):
            raise ValueError(f"{self.name} starts with more than it has room for")
        room = f"{self.rows:,} rows by {self.columns:,} columns"
        caption = line.part(width=min(line.width, self.columns))
        canvas.text(caption, f"{self.label}: up to {room}, labels included.", styles.ASIDE)
        area = line.part(1, 0, self.rows, self.columns)
        for down in range(self.rows):
            row = self.grid[down] if down < len(self.grid) else ()
            for across in range(self.columns):
                look = {"num_format": self.format} if down and across else {"bold": True}
                value = row[across] if across < len(row) else None
                canvas.constant(area.part(down, across), value, styles.INPUT | look)
        canvas.define(self.name, area)
        if self.columns > 1:
            canvas.define(f"{self.name}_headers", area.part(0, 1, width=self.columns - 1))
            canvas.define(f"{self.name}_body", area.part(1, 1, self.rows - 1, self.columns - 1))
        if self.whole_rows:
            canvas.define(f"{self.name}_top", area.part(width=self.columns))
            canvas.define(f"{self.name}_rows", area.part(1, 0, self.rows - 1, self.columns))
        for across, key in enumerate(self.column_keys):
            canvas.define(f"{self.name}_{key}", area.part(1, across, height=self.rows - 1))
        below = area.part(self.rows, 0, width=self.columns).reference
        beside = area.part(0, self.columns, height=self.rows).reference
        # In a column that has never been used, Calc 7.4 counts the last used one instead.
        canvas.constant(area.part(0, self.columns), None, styles.NUMBER)
        warning = f"{self.label} runs past its {room}, so the results leave part of it out. "
        canvas.alarms.append(f'IF(COUNTA({below},{beside})>0,{quoted(warning)},"")')
        # The row below and the column beside stay empty, for that check.
        return used(line, self.rows + 2, self.columns + 1)


@dataclass(frozen=True)
class Column:
    """A table's column: the source's column headed `key`, or else a `formula` for each row.

    In a formula, `[key]` is that column's cell in the same row, and `[#]` the row's number from 1.
    A `typed` column holds inputs. `total` is `SUM`, or a formula of the other columns' totals.
    A table's last column may be words that `span` several of the sheet's.
    A `whole` column is one array formula with no fields, which is quicker than one to a row.
    """

    key: str
    header: str
    format: str = styles.DECIMAL
    formula: str | None = None
    _: KW_ONLY
    typed: Allowed | None = None
    total: str | None = None
    span: int = 1
    whole: bool = False


@dataclass(frozen=True)
class Table:
    """A table with room for `rows` rows. Each column is named `name_key`.

    `source` is a formula that gives a table with a header row, and its columns come first.
    If it fails, the table is empty and the cause stands above it. A row whose first cell is ""
    is empty throughout. A header may hold `{formula}` fields.

    A source too long for an array formula that also lists the keys needs `source_columns`: it then
    goes whole to the Workings sheet first. Leave room for columns that a later version may add.

    Totals stand under the header, where they stay beside a short table, as `name_key_total`.
    Unless `when` holds, the source is not asked and the table is empty.
    """

    name: str
    columns: Sequence[Column]
    _: KW_ONLY
    rows: int
    source: str | None = None
    source_columns: int = 0
    when: str = ""

    def draw(self, canvas: Canvas, line: Area) -> Area:
        taken = [column for column in self.columns if not (column.formula or column.typed)]
        if list(self.columns[: len(taken)]) != taken or bool(taken) != bool(self.source):
            raise ValueError(f"{self.name}: a source needs columns, and they come first")
        top = 2 + any(column.total for column in self.columns)
        body = line.part(top, 0, self.rows, sum(column.span for column in self.columns))
        looks = [
            styles.NUMBER | {"num_format": canvas.even(body.part(0, at, self.rows), it.format)}
            for at, it in enumerate(self.columns)
        ]
        if self.source:
            _explain_failure(canvas, line, self.source, body, self.when)
            picked = body.part(0, 0, self.rows, len(taken))
            keys = [column.key for column in taken]
            table = self._table(canvas, self.source)
            _pick(canvas, picked, table, keys, looks[: len(taken)], self.when)
        for across, column in enumerate(self.columns):
            header = line.part(1, across, width=column.span)
            words = _WORDS if column.span > 1 else {}
            if "{" in column.header:
                canvas.formula(header, sentence(column.header), styles.HEADER | words)
            else:
                canvas.constant(header, column.header, styles.HEADER | words)
            canvas.fit(header, likely_text(column.header), styles.HEADER)
            canvas.define(f"{self.name}_{column.key}", body.part(0, across, height=self.rows))
            if column.formula and column.whole:
                canvas.array(body.part(0, across, self.rows), column.formula, [looks[across]])
            elif column.formula:
                self._fill(canvas, body, across, column.formula, looks[across] | words)
            if column.typed:
                room = body.part(0, across, self.rows, column.span)
                column.typed.write(canvas, room, column.format)
            if top > 2:
                self._total(canvas, body, across, looks[across] | styles.TOTAL)
        canvas.highlight(body, f'${body.cell()}<>""', styles.RULED)
        return used(line, self.rows + top, body.width)

    def _total(self, canvas: Canvas, body: Area, across: int, look: Style) -> None:
        """A sum is "n/a" if any row is, or if there is no row."""
        column = self.columns[across]
        cell, name = body.part(-1, across, width=column.span), f"{self.name}_{column.key}"
        if not column.total:
            canvas.constant(cell, None if across else "Total", look)
            return
        whole = f'IF(OR(COUNT({name})=0,COUNTIF({name},"n/a")>0),"n/a",SUM({name}))'
        formula = whole if column.total == SUM else self._in_row(column.total, body, -1)
        canvas.formula(cell, or_none(formula), look)
        canvas.define(f"{name}_total", cell.part())

    def _table(self, canvas: Canvas, source: str) -> str:
        """What the columns are picked from."""
        if not self.source_columns:
            return or_none(source)
        name = f"{self.name}_whole"

        def write() -> None:
            area = canvas.workings(self.rows + 1, self.source_columns)
            formula = f"PADTABLE({or_none(source)},{area.height},{area.width})"
            canvas.array(area, formula, [{}] * area.width)
            canvas.define(name, area)

        canvas.deferred.append(write)
        return name

    def _fill(self, canvas: Canvas, body: Area, across: int, formula: str, look: Style) -> None:
        for down in range(self.rows):
            text = self._in_row(formula, body, down)
            guarded = f'IF({body.cell(down)}="","",{text})' if across else text
            canvas.formula(body.part(down, across, width=self.columns[across].span), guarded, look)

    def _in_row(self, formula: str, body: Area, down: int) -> str:
        cells = {column.key: body.cell(down, at) for at, column in enumerate(self.columns)}
        cells["#"] = str(down + 1)
        return _SAME_ROW.sub(lambda field: cells[field[1]], formula)


@dataclass(frozen=True)
class Grid:
    """A named matrix, triangle or sample from the formula `source`, in the layout it comes in.

    Cells that are empty in the grid named `shade_beyond` are shaded: a forecast, say.
    With `parts`, it names `name_labels`, `name_headers` and `name_body` too.
    Unless `when` holds, the source is not asked and the grid is empty.
    """

    name: str
    source: str
    _: KW_ONLY
    rows: int
    columns: int
    format: str = styles.DECIMAL
    labelled: bool = True
    shade_beyond: str | None = None
    parts: bool = False
    when: str = ""

    def draw(self, canvas: Canvas, line: Area) -> Area:
        area = line.part(1, 0, self.rows, self.columns)
        _explain_failure(canvas, line, self.source, area, self.when)
        body = area.part(1, 1, self.rows - 1, self.columns - 1)
        number_format = canvas.even(body if self.labelled else area, self.format)
        look = styles.NUMBER | {"num_format": number_format}
        formula = f"PADTABLE({or_none(self.source)},{self.rows},{self.columns})"
        label = styles.NUMBER | {"bold": True} if self.labelled else look
        first = label | {"num_format": styles.ORIGIN} if self.parts else label
        looks = [first, *[look] * (self.columns - 1)]
        canvas.array(area, _only(self.when, formula), looks, top_style=label)
        canvas.define(self.name, area)
        if self.parts:
            canvas.define(f"{self.name}_labels", area.part(1, 0, height=self.rows - 1))
            canvas.define(f"{self.name}_headers", area.part(0, 1, width=self.columns - 1))
            canvas.define(f"{self.name}_body", body)
        if self.labelled:
            # Conditional, so that the header is only as wide as what it heads.
            filled = f'{area.cell()}&{area.cell(1)}<>""'
            canvas.highlight(area.part(width=self.columns), filled, styles.HEADED)
        if self.shade_beyond:
            known = f"INDEX({self.shade_beyond},ROW()-{area.row},COLUMN()-{area.column})"
            shaded = {"bg_color": styles.FINDING["bg_color"], "italic": True}
            canvas.highlight(body, f'AND({body.cell()}<>"",{known}="")', shaded)
        return used(line, self.rows + 1, self.columns)


def _pick(
    canvas: Canvas, area: Area, table: str, keys: list[str], looks: list[Style], when: str
) -> None:
    """Fill the area with the table's columns, in as few array formulas as their length allows."""
    formula = _only(when, f"PADTABLE({table},{area.height},{quoted(','.join(keys))})")
    if fits_an_array(formula) or len(keys) == 1:
        canvas.array(area, formula, looks)
        return
    half = len(keys) // 2
    for start, end in ((0, half), (half, len(keys))):
        part = area.part(0, start, area.height, end - start)
        _pick(canvas, part, table, keys[start:end], looks[start:end], when)


def _only(when: str, formula: str) -> str:
    return f'IF({when},{formula},"")' if when else formula


def _explain_failure(canvas: Canvas, line: Area, source: str, body: Area, when: str) -> None:
    cause = f"IFERROR(INDEX({source},1,2),{NO_CAUSE_GIVEN})"
    too_large = if_running(quoted("This result is too large for its room."))
    formula = f'IF(ISERROR(INDEX({source},1,1)),{cause},IF(ISERROR({body.cell()}),{too_large},""))'
    canvas.formula(line, _only(when, formula), styles.ALERT_LINE)

"""Native charts of named columns, whose length may change."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal

from xladdin_workbooks.kit import styles
from xladdin_workbooks.kit.canvas import Area, Canvas, used
from xladdin_workbooks.kit.expressions import places, sentence

_ROWS = 14
_FONT = {"name": "Arial", "size": 9, "color": styles.GREY, "bold": False}
# Points of a plot's width for each sheet column, less the gaps between bars.
_BAR_POINTS_PER_COLUMN = 40
# XlsxWriter would take uncalculated cells for text, and write strRef. Recalculating fills in the
# real values, and turns categories that are words back to strRef.
_NUMERIC_X = {"categories_data": [0]}


@dataclass(frozen=True)
class Series:
    """Two named columns, drawn as points, a line or bars.

    Rows without two numbers are left out. A series with no row at all is `#N/A`,
    unless it is an `optional` line, which then shrinks out of sight on the chart's first series.
    If that is itself optional, it hides left of the x axis's `low`, or else at the origin.
    Bars are for values of 0 or more, on an axis with `low=0`.
    A `full` series always has two numbers in every row, so it is drawn without a copy.
    """

    x: str
    y: str
    label: str = ""
    mark: Literal["points", "line", "dashes", "bars"] = "points"
    optional: bool = False
    full: bool = False


@dataclass(frozen=True)
class Axis:
    """An axis that needs more than a title. A title may hold `{formula}` fields."""

    title: str
    format: str = styles.GENERAL
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    step: float | None = None
    log: bool = False


@dataclass(frozen=True)
class Chart:
    """Series against a numeric x axis."""

    title: str
    x: Axis | str
    y: Axis | str
    series: Sequence[Series]

    def draw(self, canvas: Canvas, line: Area) -> Area:
        chart = _insert(canvas, line, "scatter", self.title, self.x, self.y, len(self.series))
        canvas.deferred.append(lambda: self._add_series(canvas, chart, line.width))
        return used(line, _ROWS + 1)

    def _add_series(self, canvas: Canvas, chart: Any, width: int) -> None:
        x_axis, y_axis = (Axis(it) if isinstance(it, str) else it for it in (self.x, self.y))
        left = 0 if x_axis.low is None else x_axis.low - 1
        if x_axis.log:
            left = (x_axis.low or 2) / 2
        hidden = f"{left:g}", "1" if y_axis.log else "0"
        for index, series in enumerate(self.series):
            drawn = replace(series, label=""), hidden if series.optional else None
            if drawn not in canvas.drawn:
                canvas.drawn[drawn] = _without_padding(canvas, *drawn)
            x, y = canvas.drawn[drawn]
            hidden = hidden if index else (x.cell(), y.cell())
            colour = styles.SERIES[index % len(styles.SERIES)]
            bar_points = max(1.0, min(14.0, width * _BAR_POINTS_PER_COLUMN / x.height))
            data = {"name": series.label, "categories": x.reference, "values": y.reference}
            chart.add_series(data | _NUMERIC_X | _look(series.mark, colour, bar_points))


@dataclass(frozen=True)
class ColumnChart:
    """Columns over named categories. An empty row leaves an empty slot, so keep the table full."""

    title: str
    x: str
    y: Axis | str
    series: Sequence[Series]

    def draw(self, canvas: Canvas, line: Area) -> Area:
        chart = _insert(canvas, line, "column", self.title, self.x, self.y, len(self.series))
        canvas.deferred.append(lambda: self._add_series(canvas, chart))
        return used(line, _ROWS + 1)

    def _add_series(self, canvas: Canvas, chart: Any) -> None:
        for index, series in enumerate(self.series):
            chart.add_series(
                {
                    "name": series.label,
                    "categories": canvas.names[series.x].reference,
                    "values": canvas.names[series.y].reference,
                    "fill": {"color": styles.SERIES[index % len(styles.SERIES)]},
                    "gap": 60,
                    **_NUMERIC_X,
                }
            )


def _insert(
    canvas: Canvas, line: Area, kind: str, title: str, x: Axis | str, y: Axis | str, series: int
) -> Any:
    chart = canvas.workbook.add_chart({"type": kind})
    title_font = _FONT | {"size": 11, "bold": True, "color": styles.NAVY}
    chart.set_title({"name": title, "name_font": title_font})
    canvas.deferred.append(lambda: chart.set_x_axis(_axis(canvas, x, gridlines=False)))
    canvas.deferred.append(lambda: chart.set_y_axis(_axis(canvas, y, gridlines=True)))
    chart.set_legend({"position": "bottom", "font": _FONT} if series > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": styles.RULE}})
    height = (_ROWS + 0.5) * styles.ROW_POINTS * 4 / 3
    chart.set_size({"width": canvas.pixels(line) - 6, "height": height})
    place = {"x_offset": 2, "y_offset": 8, "description": title}
    canvas.worksheet(line).insert_chart(line.row, line.column, chart, place)
    return chart


def _axis(canvas: Canvas, axis: Axis | str, *, gridlines: bool) -> dict[str, Any]:
    axis = Axis(axis) if isinstance(axis, str) else axis
    title = axis.title
    if "{" in title:
        cell = canvas.workings(1, 1)
        canvas.formula(cell, f'IFERROR({sentence(title)},"")', {})
        title = f"={cell.reference}"
    return {
        "name": title,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": axis.format,
        "min": axis.low,
        "max": axis.high,
        "major_unit": axis.step,
        "log_base": 10 if axis.log else None,
        "label_position": "low",
        "line": {"color": "#AAB2BD"},
        "major_gridlines": {"visible": gridlines, "line": {"color": "#E8ECF1"}},
    }


def _look(mark: str, colour: str, bar_points: float) -> dict[str, Any]:
    if mark == "points":
        dot = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
        return {"marker": dot, "line": {"none": True}}
    if mark == "bars":
        # A column chart would keep a slot for each empty row; thick error bars down to 0 don't.
        # Calc caps them whatever the file says, unless they end just past an axis fixed at 0.
        bars = {"type": "percentage", "value": 100.1, "direction": "minus", "end_style": 0}
        stroke = {"line": {"color": colour, "width": bar_points}}
        return {"marker": {"type": "none"}, "line": {"none": True}, "y_error_bars": bars | stroke}
    dashes = "dash" if mark == "dashes" else "solid"
    return {"marker": {"type": "none"}, "line": {"color": colour, "width": 2, "dash_type": dashes}}


def _without_padding(
    canvas: Canvas, series: Series, fallback: tuple[str, str] | None
) -> tuple[Area, Area]:
    """Copies of two columns: the rows that have two numbers, and then the last of those again.

    Charts draw "" as zero, and `#N/A` would litter the workbook. A repeated point is invisible.
    """
    x, y = canvas.names[series.x], canvas.names[series.y]
    if x.height != y.height:
        raise ValueError(f"{x.reference} and {y.reference} differ in length")
    if series.full:
        return x, y
    if series.mark == "points" and not fallback:
        return _points_without_padding(canvas, x, y)
    copy = canvas.workings(x.height, 3)
    rows, *columns = (copy.part(0, at, height=x.height) for at in range(3))
    row = places(y.reference)
    if series.mark == "bars":
        # Calc draws a stub for a bar of no height, so one is kept only where all are such.
        row = f'IF(({y.reference}<>0)+(COUNTIF({y.reference},">0")=0),{row},"")'
    canvas.array(rows, f'IF(ISNUMBER({x.reference})*ISNUMBER({y.reference})=1,{row},"")', [{}])
    # The Workings sheet's columns start at row 1.
    drawn = f"IFERROR(SMALL({rows.reference},ROW({rows.reference})),LARGE({rows.reference},1))"
    for column, source, hidden in zip(columns, (x, y), fallback or ("NA()", "NA()"), strict=True):
        canvas.array(column, f"IFERROR(INDEX({source.reference},{drawn}),{hidden})", [{}])
    return columns[0], columns[1]


def _points_without_padding(canvas: Canvas, x: Area, y: Area) -> tuple[Area, Area]:
    """No line joins points, so padding may repeat the first: two formulas, however many rows."""
    copy = canvas.workings(x.height, 2)
    drawn = f"ISNUMBER({x.reference})*ISNUMBER({y.reference})"
    columns = copy.part(height=x.height), copy.part(0, 1, height=x.height)
    for column, source in zip(columns, (x.reference, y.reference), strict=True):
        canvas.array(column, f"IF({drawn}=1,{source},INDEX({source},MATCH(1,{drawn},0)))", [{}])
    return columns

"""Refreshing the copies of their data that charts carry, which previews and viewers draw."""

import re
from collections.abc import Callable
from html import unescape

from xladdin_udfs import CellError
from xladdin_udfs.hosts.headless.markup import attribute, element, rebuilt, tag
from xladdin_udfs.hosts.headless.syntax import Call, UnsupportedError, parse, render
from xladdin_udfs.hosts.headless.values import Grid, Value, displayed, number_text, stored_text
from xladdin_udfs.hosts.package import Parts, part_text, relationships, set_part_text

Evaluate = Callable[[str], Grid]


def chart_parts(parts: Parts) -> list[str]:
    drawings = [
        re.sub(r"_rels/(.*)\.rels$", r"\1", name) for name in parts if "drawings/_rels/" in name
    ]
    links = [link for drawing in drawings for link in relationships(parts, drawing)]
    return sorted({r.target for r in links if r.kind in ("chart", "chartEx") and r.target in parts})


def refresh_charts(parts: Parts, evaluate: Evaluate) -> None:
    for name in chart_parts(parts):
        pattern = element("numRef|strRef|multiLvlStrRef|numDim|strDim|txData|datalabelsRange")
        text = pattern.sub(lambda match: _refreshed(match, evaluate), part_text(parts, name))
        set_part_text(parts, name, text)


def _refreshed(reference: re.Match[str], evaluate: Evaluate) -> str:
    body = reference["body"] or ""
    formula = element("f").search(body)
    grid = _read(unescape(formula["body"] or ""), evaluate) if formula else None
    if formula is None or grid is None:
        return reference[0]
    prefix, kind = reference["prefix"], reference["tag"]
    values = [value for row in grid for value in row]
    if kind == "txData":
        return rebuilt(reference, formula[0] + tag(prefix + "v", _text(values[0])))
    if kind.endswith("Dim"):
        return _dimension(reference, grid, values)
    # A writer that saw only placeholders has taken text categories for numbers.
    before = reference.string[max(0, reference.start() - 60) : reference.start()]
    has_text = any(isinstance(value, str) and value for value in values)
    if kind == "numRef" and has_text and re.search(r"[<:]cat>\s*$", before):
        kind = "strRef"
    old = element("numCache|strCache|multiLvlStrCache|dlblRangeCache").search(body)
    if kind == "datalabelsRange":
        cache = tag(prefix + "dlblRangeCache", _points("c:", values, _text))
    else:
        cache = _cache(prefix, kind, grid, old[0] if old else "")
    start, end = old.span() if old else (formula.end(), formula.end())
    return tag(prefix + kind, body[:start] + cache + body[end:], reference["attributes"])


def _read(formula: str, evaluate: Evaluate) -> Grid | None:
    """None if the reference leads nowhere that can be calculated: its saved cache then stays."""
    try:
        expression = parse(formula)
        first = expression[0] if len(expression) == 1 else None
        pieces = [formula]
        if isinstance(first, Call) and not first.name:
            pieces = re.findall(r"(?:'[^']*'|[^,'])+", ",".join(map(render, first.arguments)))
        grids = [evaluate(piece) for piece in pieces]
    except UnsupportedError:
        return None
    if len(grids) > 1:
        return [[value] for grid in grids for row in grid for value in row]
    return grids[0] if grids else None


def _cache(prefix: str, kind: str, grid: Grid, old: str) -> str:
    values = [value for row in grid for value in row]
    if kind == "strRef":
        return tag(prefix + "strCache", _points(prefix, values, _text))
    if kind == "numRef":
        stated = element("formatCode").search(old)
        code = stated[0] if stated else tag(prefix + "formatCode", "General")
        return tag(prefix + "numCache", code + _points(prefix, values, _number))
    levels = _levels(grid, old)
    count = tag(prefix + "ptCount", attributes=f' val="{len(levels[0])}"')
    inner = (tag(prefix + "lvl", _points(prefix, level, _text, counted=False)) for level in levels)
    return tag(prefix + "multiLvlStrCache", count + "".join(inner))


def _levels(grid: Grid, old: str) -> Grid:
    """Levels of categories, innermost first. They run down columns unless the cache says not."""
    depth = len(element("lvl").findall(old))
    in_rows = len(grid) == depth != len(grid[0]) if depth else len(grid) < len(grid[0])
    return (grid if in_rows else [list(column) for column in zip(*grid, strict=True)])[::-1]


def _dimension(reference: re.Match[str], grid: Grid, values: list[Value]) -> str:
    """The data of a histogram, waterfall or other chart of Excel 2016."""
    prefix, body = reference["prefix"], reference["body"]
    old = element("lvl").search(body)
    code = attribute(old["attributes"], "formatCode") if old else None
    spell = _number if reference["tag"] == "numDim" else _text
    levels = ""
    for level in [values] if 1 in (len(grid), len(grid[0])) else _levels(grid, body):
        texts = enumerate(map(spell, level))
        points = "".join(tag(prefix + "pt", text, f' idx="{i}"') for i, text in texts if text)
        count = str(len(level))
        levels += (
            rebuilt(old, points, ptCount=count)
            if old and code
            else tag(prefix + "lvl", points, f' ptCount="{count}"')
        )
    return rebuilt(reference, element("lvl").sub("", body) + levels)


def _points(
    prefix: str, values: list[Value], spell: Callable[[Value], str], *, counted: bool = True
) -> str:
    count = tag(prefix + "ptCount", attributes=f' val="{len(values)}"') if counted else ""
    return count + "".join(
        tag(prefix + "pt", tag(prefix + "v", text), f' idx="{index}"')
        for index, text in enumerate(map(spell, values))
        if text
    )


def _number(value: Value) -> str:
    """Anything but a number is left out, so that it is a gap and never a zero."""
    return number_text(value) if isinstance(value, float) else ""


def _text(value: Value) -> str:
    return "" if isinstance(value, CellError) else stored_text(displayed(value))

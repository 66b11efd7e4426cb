"""What a values-only copy needs beyond its cells: nothing left that points at a formula."""

import re
from html import unescape
from xml.sax.saxutils import escape

from xladdin_udfs.formulas import FORMULAS
from xladdin_udfs.hosts.headless.addresses import position
from xladdin_udfs.hosts.headless.calculation import Calculation
from xladdin_udfs.hosts.headless.charts import chart_parts
from xladdin_udfs.hosts.headless.markup import attribute, element, rebuilt
from xladdin_udfs.hosts.headless.structure import remove_part
from xladdin_udfs.hosts.headless.syntax import (
    Call,
    UnsupportedError,
    function_name,
    parse,
    split_sheet,
    walk,
)
from xladdin_udfs.hosts.headless.values import Value, displayed, number_text
from xladdin_udfs.hosts.package import Parts, part_text, relationships, set_part_text

_LONGEST_FORMULA = 8192
_SPILL_REFERENCE = re.compile(r"_xlfn\.ANCHORARRAY\(((?:'[^']*'|[^()'])*?\$?[A-Z]+\$?\d+)\)")


def freeze(parts: Parts, calculation: Calculation) -> None:
    book = calculation.book
    names = element("definedName").sub(
        lambda name: _frozen_name(name, calculation), part_text(parts, book.part)
    )
    set_part_text(parts, book.part, names)
    owners = {book.part: ""} | {sheet.part: sheet.name for sheet in book.sheets.values()}
    for part, sheet in owners.items():
        set_part_text(
            parts, part, _without_spill_references(part_text(parts, part), sheet, calculation)
        )
        for link in relationships(parts, part):
            if link.kind == "table":
                table = element("calculatedColumnFormula|totalsRowFormula").sub(
                    "", part_text(parts, link.target)
                )
                set_part_text(parts, link.target, re.sub(r' totalsRowFunction="\w+"', "", table))
    _remove_unused_parts(parts, book.part, [*owners, *chart_parts(parts)])


def _frozen_name(name: re.Match[str], calculation: Calculation) -> str:
    """A name that calls one of our formulas becomes its value."""
    text = unescape(name["body"] or "")
    scope = attribute(name["attributes"], "localSheetId")
    try:
        calls = {function_name(node.name) for node in walk(parse(text)) if isinstance(node, Call)}
    except UnsupportedError:
        return name[0]
    if calls.isdisjoint(FORMULAS):
        return name[0]
    try:
        grid = calculation.evaluate(text, calculation.book.scopes[int(scope)] if scope else "")
    except UnsupportedError:
        return rebuilt(name, "#N/A")
    constant = ";".join(",".join(map(_literal, row)) for row in grid)
    if len(grid) * len(grid[0]) > 1:
        constant = "{" + constant + "}"
    return rebuilt(name, escape(constant) if len(constant) <= _LONGEST_FORMULA else "#N/A")


def _literal(value: Value) -> str:
    if value is None or isinstance(value, str):
        return '"' + (value or "")[:255].replace('"', '""') + '"'
    return number_text(value) if isinstance(value, float) else displayed(value)


def _without_spill_references(xml: str, own_sheet: str, calculation: Calculation) -> str:
    """`A1#` in a name, a validation or a conditional format becomes the range that it fills."""

    def fixed(match: re.Match[str]) -> str:
        sheet_name, cell = split_sheet(unescape(match[1]))
        sheet = calculation.book.sheets.get((sheet_name or own_sheet).lower())
        area = calculation.layouts[sheet].spill_area(position(cell)) if sheet else None
        if area is None:
            return "#REF!"
        return match[1].removesuffix(cell) + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", str(area))

    return element("definedName|formula[12]?|f").sub(
        lambda f: _SPILL_REFERENCE.sub(fixed, f[0]), xml
    )


def _remove_unused_parts(parts: Parts, workbook: str, users: list[str]) -> None:
    texts = [part_text(parts, name) for name in users]
    unused = {"calcChain"}
    if not any(re.search(r"<(\w+:)?c\s[^>]*\b[cv]m=", text) for text in texts) and not any(
        "richData" in name for name in parts
    ):
        unused.add("sheetMetadata")
    formulas = (f for text in texts for f in element("definedName|formula[12]?|f").finditer(text))
    # Links are known by their place in a list, so they go together or not at all.
    if not any(re.search(r"\[[1-9]\d*\]", formula[0]) for formula in formulas):
        unused.add("externalLink")
        set_part_text(parts, workbook, element("externalReferences").sub("", texts[0]))
    for link in relationships(parts, workbook):
        if link.kind in unused:
            remove_part(parts, workbook, link)

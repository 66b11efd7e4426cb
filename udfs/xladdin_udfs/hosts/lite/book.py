"""Fitting a workbook for xlwings Lite: the add-in's parts, and our formulas as it stores them."""

import json
import re
from html import unescape
from xml.sax.saxutils import escape

from xladdin_udfs.formulas import FORMULAS
from xladdin_udfs.hosts.files import FileError
from xladdin_udfs.hosts.headless.markup import element, rebuilt
from xladdin_udfs.hosts.lite.script import filled_template, main_script
from xladdin_udfs.hosts.package import (
    Parts,
    part_text,
    read_package,
    relationships_part,
    set_part_text,
    write_package,
)

_PREFIX = "_xldudf_"
_FOLDER = "xl/webextensions/"
_EXTENSION, _TASKPANES = f"{_FOLDER}webextension1.xml", f"{_FOLDER}taskpanes.xml"
_CONTENT_TYPES = {
    _EXTENSION: "application/vnd.ms-office.webextension+xml",
    _TASKPANES: "application/vnd.ms-office.webextensiontaskpanes+xml",
}
_TASKPANES_LINK = (
    f'<Relationship Id="rIdTaskpanes" Target="{_TASKPANES}" '
    'Type="http://schemas.microsoft.com/office/2011/relationships/webextensiontaskpanes"/>'
)

_PART_WITH_FORMULAS = re.compile(r"xl/(workbook|(worksheets|tables)/[^/]+)\.xml")
_FORMULA_TAGS = "f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula"
# Text, a sheet's name and a table's column are matched only so as to be passed over.
_TEXT_OR_CALL = re.compile(
    r""" "[^"]*" | '[^']*' | \[(?:'.|[^'\[\]])*\] | (?<![\w.!])(?P<name>\w+)(?=\() """, re.X
)


def as_lite_book(book: bytes) -> bytes:
    """A copy that calculates through xlwings Lite. Its stored values are left as they are."""
    parts = read_package(book)
    if any(name.startswith(_FOLDER) for name in parts):
        raise FileError(
            "The workbook already holds an Office add-in, whose settings would be lost. "
            "Start from a copy without it."
        )
    for name in filter(_PART_WITH_FORMULAS.fullmatch, list(parts)):
        set_part_text(parts, name, element(_FORMULA_TAGS).sub(_renamed, part_text(parts, name)))
    _add_extension(parts)
    return write_package(parts)


def _renamed(formula: re.Match[str]) -> str:
    text = unescape(formula["body"] or "")
    stored = _TEXT_OR_CALL.sub(_stored_name, text)
    return formula[0] if stored == text else rebuilt(formula, escape(stored))


def _stored_name(token: re.Match[str]) -> str:
    name = (token["name"] or "").upper()
    return _PREFIX + name if name in FORMULAS else token[0]


def _add_extension(parts: Parts) -> None:
    ids = (f"<we:customFunctionIds>{_PREFIX}{name}</we:customFunctionIds>" for name in FORMULAS)
    parts[_EXTENSION] = filled_template(
        "webextension.xml",
        script=_as_setting(main_script()),
        requirements=_as_setting(filled_template("requirements.txt")),
        functions="".join(ids),
    ).encode()
    parts[_TASKPANES] = filled_template("taskpanes.xml").encode()
    parts[relationships_part(_TASKPANES)] = filled_template("taskpanes.xml.rels").encode()
    _append(parts, relationships_part(""), _TASKPANES_LINK)
    for name, kind in _CONTENT_TYPES.items():
        override = f'<Override PartName="/{name}" ContentType="{kind}"/>'
        _append(parts, "[Content_Types].xml", override)


def _as_setting(text: str) -> str:
    """Office keeps an add-in's setting as JSON in an attribute."""
    return escape(json.dumps(text), {'"': "&quot;"})


def _append(parts: Parts, name: str, child: str) -> None:
    before, closing, after = part_text(parts, name).rpartition("</")
    set_part_text(parts, name, before + child + closing + after)

"""Which cell styles show a number as a date."""

import re
from xml.etree.ElementTree import Element

# ECMA-376 part 1, 18.8.30, with the East Asian formats.
_BUILT_IN = {*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59)}
_NOT_A_FIELD = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]')


def date_styles(styles: Element) -> set[int]:
    """As a cell's `s` attribute counts them."""
    custom = {
        int(it.attrib["numFmtId"]): _shows_a_date(it.get("formatCode", ""))
        for it in styles.iterfind("{*}numFmts/*")
    }
    formats = (int(it.get("numFmtId", 0)) for it in styles.iterfind("{*}cellXfs/*"))
    return {index for index, it in enumerate(formats) if custom.get(it, it in _BUILT_IN)}


def _shows_a_date(code: str) -> bool:
    fields = set(_NOT_A_FIELD.sub("", code.lower()))
    # Beside hours or seconds, m means minutes.
    return bool(fields & {"d", "y"}) or ("m" in fields and not fields & {"h", "s"})

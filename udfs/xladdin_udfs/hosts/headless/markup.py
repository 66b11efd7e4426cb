"""Edits to XML as text. A parser would rename prefixes and drop namespaces that Excel needs."""

import re
from functools import cache, lru_cache
from html import unescape

_ATTRIBUTE = re.compile(r"""\s+([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


@cache
def element(tags: str) -> re.Pattern[str]:
    """Matches an element that does not nest in itself, as `prefix`, `tag`, `attributes`, `body`."""
    return re.compile(
        rf"<(?P<prefix>(?:[\w.-]+:)?)(?P<tag>{tags})(?=[\s/>])"
        r"""(?P<attributes>(?:[^>"'/]++|"[^"]*+"|'[^']*+')*+)"""
        r"(?:/>|>(?P<body>[^<]*+(?:<[^<]*+)*?)</(?P=prefix)(?P=tag)\s*>)"
    )


def attribute(attributes: str, name: str) -> str | None:
    start = 0
    while match := _ATTRIBUTE.search(attributes, start):
        if match[1] == name:
            return unescape(match[2] or match[3] or "")
        start = match.end()
    return None


@lru_cache(1024)
def with_attributes(attributes: str, **changes: str | None) -> str:
    """Set attributes where they stand, or add them at the end. None removes one."""

    def change(match: re.Match[str]) -> str:
        if match[1] not in changes:
            return match[0]
        value = changes.pop(match[1])
        return "" if value is None else f' {match[1]}="{value}"'

    changed = _ATTRIBUTE.sub(change, attributes).rstrip()
    return changed + "".join(f' {k}="{v}"' for k, v in changes.items() if v is not None)


def tag(name: str, body: str = "", attributes: str = "") -> str:
    return f"<{name}{attributes}>{body}</{name}>" if body else f"<{name}{attributes}/>"


def rebuilt(match: re.Match[str], body: str | None = None, **changes: str | None) -> str:
    """A matched element with another body, or other attributes."""
    body = (match["body"] or "") if body is None else body
    return tag(
        match["prefix"] + match["tag"], body, with_attributes(match["attributes"], **changes)
    )

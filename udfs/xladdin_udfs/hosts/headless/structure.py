"""Adding and removing a workbook's parts, with the entries that list them."""

import re
from importlib.resources import files

from xladdin_udfs.hosts.headless.markup import attribute, element, rebuilt, tag
from xladdin_udfs.hosts.package import (
    Parts,
    Relationship,
    parse_part,
    part_text,
    relationships,
    relationships_part,
    set_part_text,
)

_CONTENT_TYPES = "[Content_Types].xml"
_METADATA = "xl/metadata.xml"
_METADATA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"
_METADATA_LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/sheetMetadata"


def dynamic_array_mark(parts: Parts, workbook: str) -> str | None:
    """The `cm` value of a dynamic array, after adding the metadata it points to if there is none.

    None where the metadata is there for another purpose: the array is then a fixed one.
    """
    for link in relationships(parts, workbook):
        if link.kind == "sheetMetadata":
            root = parse_part(parts, link.target)
            kinds = [kind.get("name") for kind in root.iterfind("{*}metadataTypes/*")]
            wanted = str(kinds.index("XLDAPR") + 1) if "XLDAPR" in kinds else None
            records = enumerate(root.iterfind("{*}cellMetadata/{*}bk/{*}rc"), start=1)
            return next((str(mark) for mark, record in records if record.get("t") == wanted), None)
    parts[_METADATA] = files(__package__).joinpath("dynamic_arrays.xml").read_bytes()
    _append(
        parts,
        _CONTENT_TYPES,
        "Override",
        f' PartName="/{_METADATA}" ContentType="{_METADATA_TYPE}"',
    )
    attributes = f' Id="rIdDynamicArrays" Type="{_METADATA_LINK}" Target="/{_METADATA}"'
    _append(parts, relationships_part(workbook), "Relationship", attributes)
    return "1"


def remove_part(parts: Parts, owner: str, link: Relationship) -> None:
    parts.pop(link.target, None)
    parts.pop(relationships_part(link.target), None)
    _remove(parts, relationships_part(owner), "Relationship", "Id", link.id)
    _remove(parts, _CONTENT_TYPES, "Override", "PartName", "/" + link.target)


def _append(parts: Parts, name: str, child: str, attributes: str) -> None:
    def extended(root: re.Match[str]) -> str:
        return rebuilt(root, root["body"] + tag(root["prefix"] + child, attributes=attributes))

    set_part_text(parts, name, element("Types|Relationships").sub(extended, part_text(parts, name)))


def _remove(parts: Parts, name: str, child: str, key: str, value: str) -> None:
    def unless_chosen(entry: re.Match[str]) -> str:
        return "" if attribute(entry["attributes"], key) == value else entry[0]

    set_part_text(parts, name, element(child).sub(unless_chosen, part_text(parts, name)))

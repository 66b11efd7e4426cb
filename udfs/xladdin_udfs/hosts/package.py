"""Opening and saving the zip of XML parts that an .xlsx or .xlsm file is."""

import codecs
import copy
import io
import posixpath
import re
import zipfile
import zlib
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from xladdin_udfs.hosts.files import FileError

Parts = dict[str, bytes]

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_PARTS = 50_000
# Past this size, a workbook may unpack to only so many times its file's size. Real sheets
# reach about 20; those of an .ods, whose cells carry no address, a few hundred.
_HARMLESS_BYTES = 20_000_000
_MAX_RATIO, _MAX_ODS_RATIO = 100, 500

_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_EBCDIC_XML = "<?xm".encode("cp037")
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([^"']*)""")
# Encodings in which markup can't be disguised.
_PLAIN_ENCODING = re.compile(rb"utf-?(8|16)(-?[bl]e)?|(us-)?ascii|iso-8859-\d+|windows-125\d", re.I)
_DOCTYPE = re.compile(rb"(?:\s|<\?.*?\?>|<!--.*?-->)*+<!(?:DOCTYPE|ENTITY)", re.S | re.I)


class Relationship(NamedTuple):
    id: str
    kind: str  # the last word of its type, such as "worksheet"
    target: str  # a part's name, or an address outside the package


def read_package(data: bytes) -> Parts:
    """Every part by name, in order. Refuses a zip bomb, and XML that declares entities."""
    if data.startswith(_OLE_SIGNATURE):
        raise FileError(
            "The workbook has a password, or is in the old .xls format. "
            "Save it from Excel as .xlsx, without a password."
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            _check_entries(entries, len(data))
            return {entry.filename: _unpack(archive, entry) for entry in entries}
    except FileError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise FileError(
            f"The file is not a workbook, or is damaged ({error}). Save it from Excel as .xlsx."
        ) from error


def write_package(parts: Parts) -> bytes:
    """The same parts always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def parse_part(parts: Parts, name: str) -> ElementTree.Element:
    if name not in parts:
        raise FileError(f"The workbook has no {name}. Open it in Excel and save it as .xlsx.")
    try:
        return ElementTree.fromstring(parts[name])
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise FileError(
            f"The workbook is damaged in {name} ({error}). Let Excel repair it, and save it again."
        ) from error


def part_text(parts: Parts, name: str) -> str:
    """An XML part as text, for edits that leave the rest of it exactly as it was."""
    return parts[name].decode(_encoding(parts[name]))


def set_part_text(parts: Parts, name: str, text: str) -> None:
    parts[name] = text.encode(_encoding(parts[name]), "xmlcharrefreplace")


def relationships_part(name: str) -> str:
    folder, base = posixpath.split(name)
    return posixpath.join(folder, "_rels", f"{base}.rels")


def relationships(parts: Parts, name: str) -> list[Relationship]:
    """What a part points to. The name "" is the package itself."""
    if relationships_part(name) not in parts:
        return []
    found = []
    for link in parse_part(parts, relationships_part(name)):
        target = link.get("Target", "")
        if link.get("TargetMode") != "External":
            target = posixpath.join(posixpath.dirname(name), target)
            target = posixpath.normpath(target).lstrip("/")
            target = target if target in parts else unquote(target)
        kind = link.get("Type", "").rpartition("/")[2]
        found.append(Relationship(link.get("Id", ""), kind, target))
    return found


def _check_entries(entries: list[zipfile.ZipInfo], packed: int) -> None:
    size = sum(entry.file_size for entry in entries)
    if size > MAX_UNPACKED_BYTES or len(entries) > MAX_PARTS:
        raise FileError(
            f"The workbook unpacks to {size / 1e6:,.0f} MB in {len(entries):,} parts; the limits "
            f"are {MAX_UNPACKED_BYTES / 1e6:,.0f} MB and {MAX_PARTS:,} parts. "
            "Copy the sheets you need to a smaller workbook."
        )
    names = {entry.filename for entry in entries}
    ratio = _MAX_ODS_RATIO if "content.xml" in names else _MAX_RATIO
    if size > max(_HARMLESS_BYTES, ratio * packed):
        raise FileError(
            f"The workbook unpacks to {size / 1e6:,.0f} MB, over {ratio} times its size, as a zip "
            "bomb does. Copy the sheets you need to a new workbook, or save them as CSV."
        )
    if len(names) < len(entries):
        raise zipfile.BadZipFile("two parts have one name")
    if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
        raise zipfile.BadZipFile("it is compressed in a way that Excel does not use")


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # One byte more than the stated size shows a lie, which other readers would follow to its end.
    longer = copy.copy(entry)
    longer.file_size += 1
    with archive.open(longer) as file:
        content = file.read(longer.file_size + 1)
    if len(content) != entry.file_size:
        raise zipfile.BadZipFile(f"{entry.filename} is not the size that it states")
    # Pictures in SVG often carry a DOCTYPE. Nothing parses them unless they pose as a sheet.
    is_picture = re.fullmatch(r"xl/media/[^/]+\.svg", entry.filename) and b"<!ENTITY" not in content
    if not (is_picture and b"\0" not in content) and _may_declare_entities(content):
        raise FileError(
            f"The workbook's part {entry.filename} has a DOCTYPE, XML entities or an encoding that "
            "can hide them. Excel never writes these, so it was not opened. Ask for a clean copy."
        )
    return content


def _may_declare_entities(content: bytes) -> bool:
    if content.startswith(_EBCDIC_XML):
        return True
    # Without zeros and byte-order marks, UTF-16 and UTF-32 markup reads as ASCII.
    narrow = content.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    declared = _DECLARED_ENCODING.match(narrow)
    if declared and not _PLAIN_ENCODING.fullmatch(declared[1]):
        return True
    return _DOCTYPE.match(narrow) is not None


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, b"<\0")):
        return "utf-16-le"
    if content.startswith((codecs.BOM_UTF16_BE, b"\0<")):
        return "utf-16-be"
    declared = _DECLARED_ENCODING.match(content)
    return declared[1].decode() if declared else "utf-8"

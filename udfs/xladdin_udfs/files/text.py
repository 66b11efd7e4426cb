"""Delimited text: its encoding, its delimiter and its fields."""

import codecs
import csv
import io
import re
from itertools import islice

from xladdin.errors import InputError
from xladdin.grid import Row
from xladdin.limits import MAX_CELLS, check_size
from xladdin.reading.words import is_value
from xladdin.spelling import is_number
from xladdin_udfs.files.cells import text_cell

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1255", "cp1256", "cp874"]
_CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950", "cp850", "mac_roman"]
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_LINES = 200


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _marked_encoding(data)
    if encoding is None:
        try:
            return _checked(data.decode())
        except UnicodeDecodeError:
            if mended := _mostly_utf8(data):
                notes.append("Some bytes are not UTF-8, and were read as cp1252.")
                return _checked(mended)
            encoding = _code_page(data)
            name = _foreign_words(data)[0].decode(encoding, "replace")[:30]
            notes.append(f'Read as {encoding}. If "{name}" looks wrong, give --encoding.')
    try:
        return _checked(data.decode(encoding))
    except UnicodeError:
        raise InputError(f"it is not {encoding} text. Name its encoding with --encoding.") from None


def _mostly_utf8(data: bytes) -> str | None:
    """UTF-8 text into which a few characters were pasted from elsewhere."""
    text = data.decode(errors="surrogateescape")
    if 3 * len(_STRAY_BYTE.findall(text)) > len(re.findall(r"[^\0-\x7f]", text)):
        return None
    return _STRAY_BYTE.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _checked(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("it is neither text nor a workbook. Save it as CSV or xlsx.")
    if re.match(
        r"\s*((?i:<(!doctype|\?xml|html|table|meta|head))|%PDF|\{\s*\"|\[\s*[\[{])", text[:500]
    ):
        raise InputError("it holds HTML, XML, JSON or PDF, not a table. Save it as CSV or xlsx.")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:1000]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4 > 4 * head[1 - start :: 2].count(0):
            return encoding
    return None


def _code_page(data: bytes) -> str:
    # A few accents or currency signs are too little for detection, and nearly always Western.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"
    words = b" ".join(_foreign_words(data))
    if encoding := _korean_or_chinese(words):
        return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _foreign_words(data: bytes) -> list[bytes]:
    """The first fields that are not ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 100, 0) if first else 0
    fields = re.split(rb"[,;\t\r\n]", data[start : start + 100_000])
    return [field for field in fields if not field.isascii()]


def _korean_or_chinese(words: bytes) -> str | None:
    """The two share their commonest codes, and a header is too short to tell them by frequency.

    Chinese read as Korean has Chinese characters among its syllables, or syllables seldom used.
    """
    runs = re.findall(rb"[\x80-\xff]+", words)
    in_pairs = all(re.fullmatch(rb"(?:[\xa1-\xf7][\xa1-\xfe])+", run) for run in runs)
    codes = b"".join(runs)
    leads = [lead for lead in codes[::2] if lead >= 0xB0]
    # Cyrillic and Greek capitals can pair up too, but lie within C0 to DF.
    if not in_pairs or not leads or all(0xC0 <= code <= 0xDF for code in codes):
        return None
    if sum(lead <= 0xD7 for lead in leads) < 0.8 * len(leads):
        return None
    korean = codes.decode("cp949", "replace")
    usual = sum(map(_is_usual_syllable, korean))
    return "cp949" if usual >= 0.8 * len(leads) and max(leads) <= 0xC8 else "gb18030"


def _is_usual_syllable(letter: str) -> bool:
    """Hangul with no doubled first consonant, and one of the endings that nouns have."""
    # Unicode orders the syllables by 19 first consonants, 21 vowels and 28 endings.
    initial, rest = divmod(ord(letter) - 0xAC00, 21 * 28)
    is_plain = 0 <= initial < 19 and initial not in (1, 4, 8, 10, 13)
    vowel, ending = divmod(rest, 28)
    # These compound vowels seldom have a consonant after them.
    endings = (0,) if vowel in (3, 7, 10, 11, 15, 16, 19) else (0, 1, 4, 8, 16, 17, 21)
    return is_plain and ending in endings


def split(text: str, delimiter: str | None) -> tuple[list[Row], str | None]:
    """The rows, each as long as its line, and the delimiter: None for a single column."""
    if declared := _SEP_LINE.match(text):
        delimiter = delimiter or declared[1]
        text = text[declared.end() :]
    delimiter = delimiter or _find_delimiter(text)
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    if delimiter not in (None, " "):
        check_size("cells", text.count(str(delimiter)), MAX_CELLS)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter or "\0", skipinitialspace=True
    )
    rows: list[Row] = []
    try:
        for fields in reader:
            if reader.line_num > len(rows) + 1:
                _check_quotes(fields, delimiter, len(rows) + 1)
            rows.append([text_cell(field) for field in fields])
    except csv.Error:
        raise _open_quote(len(rows) + 1) from None
    return rows, delimiter


def _check_quotes(fields: list[str], delimiter: str | None, row: int) -> None:
    """A stray quote swallows the lines after it, which would otherwise vanish into one cell."""
    for field in fields:
        lines = field.splitlines()[1:]
        parts = [line.split(delimiter or "\0") for line in lines]
        whole = [part for part in parts if len(part) >= len(fields) and any(map(is_value, part))]
        if lines and len(whole) > len(lines) / 2:
            raise _open_quote(row)


def _open_quote(row: int) -> InputError:
    return InputError(f'row {row} opens a quote (") that it does not close. Close or remove it.')


def _find_delimiter(text: str) -> str | None:
    lines = list(islice(filter(str.strip, io.StringIO(text, newline=None)), _SAMPLE_LINES))
    lines = [line.rstrip("\n") for line in lines]
    if _is_one_column(lines):
        return None
    splits = {mark: [_fields(line, mark) for line in lines] for mark in "\t;|,"}
    scores = {
        mark: sum(len(row) > 1 and any(map(is_value, row)) for row in rows)
        for mark, rows in splits.items()
    }
    # Commas also split numbers and names, so another mark wins with half their score.
    best = max("\t;|", key=scores.__getitem__)
    if scores[best] and scores[best] >= scores[","] / 2:
        return best
    spaced = [at for at, line in enumerate(lines) if _is_spaced(line)]
    if len(spaced) > len(lines) / 2 and not _has_commas(splits[","], spaced):
        return " "
    if scores[","] and not all(re.fullmatch(r"\w+\(.*\)", line) for line in lines[1:] or lines):
        return ","
    for mark, rows in splits.items():
        if all(len(row) > 1 and "(" not in row[0] for row in rows):
            return mark
    return None


def _fields(line: str, delimiter: str) -> list[str]:
    fields = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
    return [field.strip() for field in fields]


def _has_commas(rows: list[list[str]], spaced: list[int]) -> bool:
    """AY 2020,100 looks spaced, with a decimal comma, until the header shows the same commas."""
    widths = {len(rows[at]) for at in (spaced[0] - 1, *spaced)}
    return spaced[0] > 0 and len(widths) == 1 and widths != {1}


def _is_spaced(line: str) -> bool:
    words = line.split()
    if any(word.endswith(",") for word in words):
        return False
    return len(words) > 1 and all(map(is_number, words[1:])) and not is_value(line.strip())


def _is_one_column(lines: list[str]) -> bool:
    """A lone heading over numbers, whose commas are therefore not delimiters."""
    first = next((i for i, line in enumerate(lines) if is_number(line.strip())), 0)
    if first == 0 or re.search(r"[,;\t|]", lines[first - 1]):
        return False
    rest = [line.strip() for line in lines[first:] if re.search(r"[,;\t|]", line)]
    return sum(map(is_number, rest)) >= 0.9 * len(rest)

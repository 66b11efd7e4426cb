"""Formula text, without its leading "=": calls of our formulas, and sentences."""

import re
import textwrap
from collections.abc import Mapping

from xladdin_udfs.formulas import FORMULAS

_FIELD = re.compile(r"\{([^{}|]+)(?:\|([^{}]+))?\}")
_LONGEST_LITERAL = 255
_TYPICAL_FIELD = "0" * 11
# The most that Excel's FormulaArray takes, through which the add-in enters a call again.
LONGEST_ARRAY_FORMULA = 255
_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_CALLED = re.compile(r"(\w+)\(")
_CELL = re.compile(r"(?<![\w.])\$?[A-Z]{1,3}\$?\d+(?![\w(!])")
_LONGEST_CELL = "R[-1048575]C[-16383]"
_SIZE = re.compile(r"(?<![\w.])(?:[3-9]|\d\d+)(?![\w.])")
_LONGEST_SIZE = "1048576"


def quoted(text: str) -> str:
    """Any text as a formula's constant, in pieces where Excel would find it too long."""
    starts = range(0, len(text) or 1, _LONGEST_LITERAL)
    pieces = (text[start : start + _LONGEST_LITERAL].replace('"', '""') for start in starts)
    return "&".join(f'"{piece}"' for piece in pieces)


def or_none(formula: str) -> str:
    return f'IFERROR({formula},"n/a")'


def places(cells: str, along: str = "ROW") -> str:
    """For an array formula: 1, 2, 3 and so on, one for each row of `cells`, or each COLUMN."""
    return f"({along}({cells})-MIN({along}({cells}))+1)"


class Call:
    """One of our formulas with its arguments, by name, ready to be asked for any result.

    >>> Call("BOOTCORR", x="hail", y="storm", seed="draw")("p_value")
    'BOOTCORR(hail,storm,"p_value","","","","",draw)'
    """

    def __init__(self, formula: str, /, **arguments: str) -> None:
        self._formula = formula
        self._order = [argument.name for argument in FORMULAS[formula].arguments]
        self._arguments = arguments
        if unknown := sorted(set(arguments) - set(self._order)):
            raise ValueError(f"{formula} has no argument {', '.join(unknown)}")

    def __call__(self, show: str | None = None) -> str:
        given = self._arguments | ({"show": quoted(show)} if show else {})
        last = max((self._order.index(name) for name in given), default=-1)
        # Hosts disagree on what a skipped argument is, but not on "".
        arguments = (given.get(name, '""') for name in self._order[: last + 1])
        return f"{self._formula}({','.join(arguments)})"


def fits_an_array(formula: str) -> bool:
    """Whether the add-in could enter this as an array formula, on data of any size.

    It leaves alone a formula that does not call ours. The others go back with "=" and plain names.
    A whole number over 2 may be a size, and Excel may count a cell in R1C1: each counts as the
    longest there is.
    """
    code = _QUOTED.sub("", formula)
    if FORMULAS.keys().isdisjoint(name.upper() for name in _CALLED.findall(code)):
        return True
    longest = _CELL.sub(_LONGEST_CELL, _SIZE.sub(_LONGEST_SIZE, code))
    return len(f"={formula}") + len(longest) - len(code) <= LONGEST_ARRAY_FORMULA


def sentence(text: str) -> str:
    """Text with `{formula}` or `{formula|format}` fields, as one formula.

    A format is a number of decimals (`2`), the same as a percentage (`1%`), or `amount`.
    """
    parts, end = [], 0
    for field in _FIELD.finditer(text):
        parts += [quoted(text[end : field.start()]), _formatted(field[1], field[2])]
        end = field.end()
    parts.append(quoted(text[end:]))
    return "&".join(part for part in parts if part != '""') or '""'


def cases(text: str, unless: Mapping[str, str]) -> str:
    """The sentence of the first condition that holds, or else `text`."""
    formula = sentence(text)
    for condition, other in reversed(list(unless.items())):
        formula = f"IF({condition},{sentence(other)},{formula})"
    return formula


def likely_text(*sentences: str) -> str:
    """A stand-in for the longest that these sentences will read, to size their row."""
    return max((_FIELD.sub(_TYPICAL_FIELD, text) for text in sentences), key=len)


def line_count(text: str, characters: int) -> int:
    """How many lines the text takes when wrapped."""
    return sum(len(textwrap.wrap(line, characters)) or 1 for line in text.split("\n"))


def _formatted(formula: str, style: str | None) -> str:
    # FIXED, because the format codes of TEXT depend on the reader's language.
    if style is None:
        return f"({formula})"
    if style == "amount":
        return f"FIXED({formula},IF(ABS({formula})<100,2,0))"
    if style.endswith("%"):
        return f'FIXED(100*({formula}),{int(style[:-1])})&"%"'
    return f"FIXED({formula},{int(style)})"

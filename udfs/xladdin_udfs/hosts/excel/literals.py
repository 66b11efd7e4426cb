"""Text and names as VBA's compiler takes them."""

from __future__ import annotations

import re

# Reserved in MS-VBAL 3.3.5.2, with the words that the editor also refuses as a name.
_RESERVED = """
abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate
cdbl cdec cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date
debug decimal declare defbool defbyte defcur defdate defdbl defdec defint deflng deflnglng
deflngptr defobj defsng defstr defvar dim do doevents double each else elseif empty end endif enum
eqv erase error event exit false fix for friend function get global gosub goto if imp implements
in input inputb int integer is lbound len lenb let like line lineinput local lock long longlong
longptr loop lset me mod new next not nothing null object on open option optional or paramarray
preserve print private property pset public put raiseevent redim rem resume return rset scale seek
select set sgn shared single spc static step stop string sub tab then to true type typeof ubound
unlock until variant wend while with withevents write xor
"""
_RESERVED_WORDS = frozenset(_RESERVED.split())
# A line holds 1,023 characters, and a statement 25 lines.
_LINE_LENGTH = 700
_PIECE = re.compile(r"([ -~]{1,100})|(.)", re.S)


def parameter_name(name: str, function: str) -> str:
    """`name`, with an underscore after it if VBA would refuse it in this function."""
    is_taken = name.lower() in _RESERVED_WORDS or name.lower() == function.lower()
    return name + "_" * is_taken


def literal(text: str) -> str:
    """An expression for `text` in ASCII, since modules are stored in a code page."""
    encoded = text.encode("utf-16-le", "surrogatepass")
    units = "".join(map(chr, memoryview(encoded).cast("H")))
    lines = [""]
    for plain, other in _PIECE.findall(units):
        piece = '"' + plain.replace('"', '""') + '"' if plain else f"ChrW({ord(other)})"
        if len(lines[-1]) > _LINE_LENGTH:
            lines.append("")
        lines[-1] += f" & {piece}" if lines[-1] else piece
    return " & _\n        ".join(lines) or '""'

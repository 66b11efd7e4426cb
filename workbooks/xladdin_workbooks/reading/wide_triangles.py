"""A triangle as reports print it, reduced to origins down and ages across."""

import re

from xladdin_workbooks.reading.columns import Rows, heading, listed
from xladdin_workbooks.reading.values import is_words

# Only known headings: "Ultimate" or "Tail" may be a last age, and is left for the user to settle.
_BESIDE_THE_AGES = re.compile(
    r"\b(premiums?|exposures?|volume|latest|to date|diagonal|reserves?|ibnr|outstanding|ratio)\b"
)


def ages_across(rows: Rows, notes: list[str]) -> Rows:
    return _by_age(_without_other_columns(rows, notes), notes)


def _without_other_columns(rows: Rows, notes: list[str]) -> Rows:
    header = rows[0]
    others = [
        j
        for j, cell in enumerate(header)
        if j and is_words(cell) and _BESIDE_THE_AGES.search(heading(cell))
        if not re.search(r"\d", heading(cell))
    ]
    kept = [j for j in range(len(header)) if j not in others]
    if not others or len(kept) < 3:
        return rows
    notes.append(f"Left out {listed(header, others)}, beside the ages.")
    return [[row[j] for j in kept] for row in rows]


def _by_age(rows: Rows, notes: list[str]) -> Rows:
    """Each row moved left to its origin, if the periods across are the origins' own."""
    header, *body = rows
    if len(body) < 3 or [row[0] for row in body] != list(header[1 : len(body) + 1]):
        return rows
    if any(any(row[1 : i + 1]) for i, row in enumerate(body)) or not any(body[-1][1:]):
        return rows
    notes.append("The periods across were taken as calendar periods, and turned into ages from 1.")
    ages = map(float, range(1, len(header)))
    moved = ([row[0], *row[i + 1 :], *[None] * i] for i, row in enumerate(body))
    return [[header[0], *ages], *moved]

"""The columns of a wide triangle: which are its ages, and calendar periods as ages."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import Grid
from xladdin.inputs import quoted
from xladdin.reading.columns import Columns, listed
from xladdin.reading.notes import About
from xladdin.reading.periods import period_readings, read_ages, read_dates, read_short_years
from xladdin.reading.roles import unlikeliness
from xladdin.reading.words import heading, is_words
from xladdin.tables import Label, Labelled, Mask, label_text

_BESIDE_THE_AGES = re.compile(
    r"\b(prem|exposure|volume|latest|to date|diagonal|reserve|ibnr|outstanding|ratio|ult|unpaid"
    r"|case|[lc]df|factor|selected|comment|remark|note)"
)
_AGE_WORD = re.compile(r"(dev|lag|age|period|month|year|quarter|yr|mth|mo|qtr)\w*|d?[mqy]?")


def without_leading_names(table: Columns, role: str, notes: list[str]) -> Grid:
    """Names before the origins, such as of a line or a measure, may part several triangles."""
    has_names = table.grid.shape[1] > 3 and len(table.grid) > 2 and table.holds_names(0)
    origins = table.periods if has_names and table.grid.words[0, 0] else None
    if not origins or not all(map(table.holds_names, range(origins))):
        return table.grid
    for at in range(origins) if len(table.codes(origins)[1]) < len(table.grid) - 1 else ():
        if len(names := table.codes(at)[1]) > 1 and all(names):
            names = sorted(names, key=lambda it: unlikeliness(it, role))
            raise table.which_rows("Several triangles stand one under another", at, names)
    notes.append(About.MARGINS(f"Left out {table.listed(range(origins))}, before the origins."))
    return table.grid[:, origins:]


def age_columns(labels: tuple[Label, ...] | None, filled: Mask, notes: list[str]) -> Mask:
    """Not those beside the ages, such as premium or IBNR. Filled only for the oldest origins,
    "Ultimate" may be a last age, and is left for the user to settle."""
    if not labels or not any(map(is_words, labels)):
        return np.ones(filled.shape[1], dtype=bool)
    is_beside = np.array([bool(_BESIDE_THE_AGES.search(heading(it))) for it in labels])
    # An age is worded as others are, or names its unit. "GWP 000" and "Paid 2024" do neither.
    stems = [re.sub(r"[\W\d]", "", label_text(it)).casefold() for it in labels]
    is_like_age = [stems.count(it) > 1 or bool(_AGE_WORD.fullmatch(it)) for it in stems]
    is_numbered = np.isfinite(read_ages(labels).positions) & is_like_age
    ages = ~is_beside & (is_numbered | ~np.array([*map(is_words, labels)]))
    if ages.sum() < 2:
        if not any(re.search(r"\d", label_text(it)) for it in labels) and filled.all():
            raise InputError(
                "triangle has names across, not ages. Give origins down and ages across, or a "
                "list of origin, period and amount."
            )
        return np.ones(len(labels), dtype=bool)
    is_long = filled.sum(axis=0) > filled[:, np.flatnonzero(ages)[-1]].sum()
    is_known = is_beside & ~np.array([heading(it).startswith("ult") for it in labels])
    others = ~ages & (is_known | is_long | (np.cumsum(ages) == 0))
    # A column with an origin's only amount is an age, whatever became of its label.
    others &= is_beside | ~filled[~filled[:, ages].any(axis=1)].any(axis=0)
    if others.any():
        names = [label_text(it) for it, other in zip(labels, others, strict=True) if other]
        notes.append(About.MARGINS(f"Left out {listed(names)}, beside the ages."))
    return ~others


def by_age(table: Labelled, year_end: int | None, notes: list[str]) -> Labelled:
    """Each row moved left to its origin, if the periods across are the origins' own."""
    if not (table.rows and table.columns and len(table.rows) > 2):
        return table
    dated, across = read_dates(table.rows), read_dates(table.columns)
    down = dated or read_short_years(table.rows)
    if not (dated or across) and table.columns[0] in table.rows:
        across = read_short_years(table.columns)
    if not across or np.isnan(down.positions).all():
        return table
    origins, periods = down.positions, across.positions
    # FY22 and 2021/22 may end in either of two years, so the first valuation places them.
    if (down.financial or not dated) and 0 < (gap := np.nanmin(periods) - np.nanmin(origins)) < 24:
        origins = origins + gap // 12 * 12
    rows, columns = np.flatnonzero(np.isfinite(origins)), np.flatnonzero(np.isfinite(periods))
    columns = columns[np.argsort(periods[columns])]
    is_before = periods[columns] < origins[rows, None]
    amounts, spacing = table.values[np.ix_(rows, columns)], np.unique(np.diff(periods[columns]))
    if len(spacing) > 1 and spacing[0] and is_before.any():
        odd = columns[int(np.diff(periods[columns]).argmin()) + 1]
        raise InputError(
            f"triangle's periods across are uneven at {quoted(table.column_names[odd])}. Give "
            "valuations evenly spaced, as at each 30 June, or leave out the odd one."
        )
    if (
        len(spacing) != 1
        or (abs(amounts[is_before]) > 0).any()
        or origins[rows].min() + 12 <= periods[columns[0]]
    ):
        return table
    values = np.full((len(table.values), len(columns)), np.nan)
    for row, line, shift in zip(rows, amounts, is_before.sum(axis=1), strict=True):
        values[row, : len(line) - shift] = line[shift:]
    notes.append(
        About.LABELS("Took the periods across as calendar periods, and turned them into ages.")
    )
    step = 1 if spacing[0] == np.diff(np.sort(origins[rows])).min() else int(spacing[0])
    kinds = period_readings(label_text(table.column_names[columns[0]]))
    length = 3 if "quarter" in kinds else 6 if "half-year" in kinds else 1
    first, month = step, int(periods[columns[0]] % 12) + length
    # Plain years valued each 30 June are 6, 18, 30 months old, as in a list. January names a year.
    is_plain = re.fullmatch(r"(AY ?)?\d{4}", label_text(table.rows[rows[0]]), re.IGNORECASE)
    if spacing[0] == 12 and 1 < month != (year_end or 12) and is_plain:
        first, step = (month - (year_end or 12)) % 12, 12
    return replace(
        table, values=values, columns=tuple(first + step * it for it in range(len(columns)))
    )

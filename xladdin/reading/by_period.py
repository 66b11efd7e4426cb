"""Premium, exposure or prices: one value for each origin or calendar period."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import Grid, span
from xladdin.inputs import as_labelled, as_vector, quoted
from xladdin.reading.columns import Columns
from xladdin.reading.labels import numbers_in
from xladdin.reading.lines import data_start
from xladdin.reading.lists import as_listing
from xladdin.reading.notes import About
from xladdin.reading.periods import Scale, read_dates, read_origins, read_short_years
from xladdin.reading.questions import Stated
from xladdin.reading.roles import HEADINGS
from xladdin.reading.tables import as_cells, find_cells, read_labels
from xladdin.reading.totals import without_total_rows
from xladdin.tables import Floats, Label, Labelled


def read_by_period(name: str, given: Any, notes: list[str]) -> Labelled:
    """One column, from a row, a column or a Series; or from two, of labels and values."""
    if type(given).__name__ == "DataFrame" and given.shape[1] == 2 and len(given) > 1:
        given = as_cells(name, given.reset_index(drop=True))
    if isinstance(given, Grid):
        given = _from_cells(given.trimmed(), notes)
    if hasattr(given, "to_frame") and not isinstance(given, Labelled):
        given = given.to_frame()
    if not (isinstance(given, Labelled) or hasattr(given, "columns")):
        return Labelled(without_trailing_blanks(as_vector(name, given))[:, None])
    table = as_labelled(name, given)
    values = without_trailing_blanks(as_vector(name, table.values))
    labels = table.rows if table.values.shape[1] == 1 else table.columns
    return Labelled(values[:, None], labels and labels[: len(values)])


def read_premium(grid: Grid, stated: Stated, notes: list[str]) -> Labelled | None:
    """Each origin's premium, from a column of a list or one beside a triangle's ages."""
    cells = find_cells(grid, stated, [])
    listing = as_listing(cells, stated, [])
    table = listing.table if listing else Columns(without_total_rows(cells, []), stated)
    found = table.said("premium") or table.headed(table.every[1:], HEADINGS["premium"])
    if not (found := listing.candidates("premium") if listing else found):
        return None
    at, origin = table.choose("premium", found), listing.origin if listing else 0
    notes.append(About.ROLES(f"Took {table.listed([at])} as the premium."))
    premium = _from_cells(table.grid[:, [origin, at]], notes)
    labels = tuple(dict.fromkeys(premium.row_names))
    values = by_label("premium", premium.values[:, 0], premium.row_names, labels)
    return None if values is None else Labelled(values[:, None], labels)


def _from_cells(table: Grid, notes: list[str]) -> Labelled:
    height, width = table.shape
    if min(height, width) == 1:
        line = table.line()
        # A blank just under the header is a missing first value, and must not shift the rest.
        data = line[data_start(line, notes) :]
        return Labelled(numbers_in(data[: span(data.filled).stop], notes)[:, None])
    if 2 not in (height, width):
        raise InputError(
            f"{table.name} is {height:,} x {width:,}. Give one row or column of values, or two "
            "with the labels first."
        )
    labels, values = (table[:, 0], table[:, 1]) if width == 2 else (table[0], table[1])
    start = data_start(values, notes)
    return Labelled(numbers_in(values[start:], notes)[:, None], read_labels(labels[start:]))


def without_trailing_blanks(values: Floats) -> Floats:
    return values[: np.flatnonzero(~np.isnan(values)).max(initial=-1) + 1]


def oldest_first(values: Floats, labels: Sequence[Label] | None) -> Floats | None:
    """Values in the order of their labels, if all of those are dates or periods."""
    dates = (read_dates(labels) or read_short_years(labels)) if labels else None
    if dates is None or np.isnan(dates.positions).any():
        return None
    return values[np.argsort(dates.positions, kind="stable")]


def on_one_scale(labels: Sequence[Label], wanted: Sequence[Label]) -> tuple[Scale, Scale]:
    """FY22 is 2022 beside years that it meets. Beside 2021/22, a date in July, or as many years
    that start one sooner or later, it could be either of two."""
    given, needed = read_origins(labels), read_origins(wanted)
    if given.in_months and needed.in_months:
        return given, needed
    ours = given if given.in_months else read_short_years(labels)
    theirs = needed if needed.in_months else read_short_years(wanted)
    is_met = np.isin(theirs.positions // 12, ours.positions // 12)
    do_meet = is_met.all() or (is_met.any() and len(set(labels)) != len(wanted))
    is_read = not np.isnan(theirs.positions).any() and ours.financial == theirs.financial
    is_alike = is_read and not (_is_mid_year(ours) or _is_mid_year(theirs))
    return (ours, theirs) if do_meet and is_alike else (given, needed)


def _is_mid_year(scale: Scale) -> bool:
    return bool(np.isin(scale.positions % 12, range(1, 11)).any())


def years_before(labels: Sequence[Label], origins: Sequence[Label]) -> int:
    """How many labels come before origins such as FY22, which may itself be called 2021."""
    dated, first = read_dates(labels), read_short_years(origins).positions[0]
    positions = (dated or read_short_years(labels)).positions
    is_plain = first - positions.min() - (12 if dated else 0) > 0 and first <= positions.max()
    return int((positions < first).sum()) if is_plain else 0


def pairing_doubts(name: str, labels: Sequence[Label], origins: Sequence[Label]) -> list[str]:
    """Which label goes with the oldest origin, where their spellings leave room for doubt."""
    places, first = np.arange(len(labels), dtype=float), None
    given, needed = on_one_scale(labels, origins)
    is_fiscal = str(origins[0]).upper().startswith("FY") and not _is_mid_year(needed)
    is_unlike = given.financial != needed.financial or (is_fiscal and _is_mid_year(given))
    if given.in_months and needed.in_months and is_unlike:
        first = places[given.positions // 12 == needed.positions[0] // 12]
    elif len(set(labels)) == len(labels) and by_label(name, places, labels, origins) is None:
        first = oldest_first(places, labels)
    if first is None or not len(first):
        return []
    taken = f"took {quoted(labels[int(first[0])])} as {quoted(origins[0])}, and so on"
    return [
        About.DOUBTED_LABELS(f"{name} is labelled unlike the origins: {taken}. Label both alike.")
    ]


def by_label(
    name: str, values: Floats, labels: Sequence[Label] | None, wanted: Sequence[Label]
) -> Floats | None:
    """The value for each wanted label, NaN if it has none; None if the labels don't compare."""
    if not labels:
        return None
    given, needed = on_one_scale(labels, wanted)
    keys: Sequence[Label] = given.positions.tolist()
    wanted_keys: Sequence[Label] = needed.positions.tolist()
    if np.isnan(needed.positions).any():
        keys, wanted_keys = labels, wanted
        if not set(keys) & set(wanted_keys):
            return None
    elif given.in_months != needed.in_months or np.isnan(given.positions).all():
        return None
    elif needed.in_months:
        # Any date in a period stands for it: 31 December 2019 for 2019.
        length = np.diff(np.unique(needed.positions)).min(initial=12)
        keys, wanted_keys = (np.floor(it.positions / length).tolist() for it in (given, needed))
    found: dict[Label, float] = {}
    for key, label, value in zip(keys, labels, values, strict=True):
        # A list repeats an origin's premium on each of its rows.
        if np.isnan(value):
            continue
        if found.get(key, value) != value and key in wanted_keys:
            raise InputError(f"{name} has a second value for {quoted(label)}. Give one per period.")
        found[key] = value
    return np.array([found.get(key, np.nan) for key in wanted_keys])

"""Exposure, premium and price index, lined up with a triangle.

Each is one row or column, a pandas Series, or a `Labelled` column. Labels decide the order where
they and the triangle's are of one kind, such as years. Otherwise dated values go oldest first.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from xladdin.errors import InputError, NoAnswerError
from xladdin.inputs import TableLike, counted, quoted
from xladdin.reading.by_period import (
    by_label,
    oldest_first,
    read_by_period,
    without_trailing_blanks,
    years_before,
)
from xladdin.reading.notes import About
from xladdin.reading.periods import read_dates
from xladdin.reserving.triangle import Triangle
from xladdin.tables import Floats, Label, label_text


def per_origin(triangle: Triangle, name: str, given: TableLike) -> Floats:
    """One value for each origin, oldest first, from values in the order the origins came in."""
    values, labels = _column(name, given)
    origins, rows = triangle.origins, triangle.origin_axis.kept
    matched = by_label(name, values, labels, origins) if triangle.table.rows else None
    if matched is None:
        if len(values) == len(rows):
            dated = oldest_first(values, labels)
            matched = values[np.argsort(np.argsort(rows))] if dated is None else dated
        elif rows.max() < len(values) <= len(triangle.table.values):
            matched = values[rows]  # beside a range with totals or empty origins
        else:
            raise InputError(
                f"{name} has {counted(len(values), 'value')} and triangle has "
                f"{counted(len(rows), 'origin')}. Give one value for each origin."
            )
    if np.isnan(matched).any():
        origin = quoted(origins[int(np.isnan(matched).argmax())])
        raise InputError(f"{name} has no value for origin {origin}. Give one for each origin.")
    return matched


def relative_exposure(triangle: Triangle, exposure: TableLike | None) -> Floats:
    """Each origin's exposure over the oldest's; ones if there is none."""
    if exposure is None:
        return np.ones(len(triangle.origins))
    volumes = per_origin(triangle, "exposure", exposure)
    _require_positive("exposure", volumes, "origin", triangle.origins)
    return _relative("exposure", volumes, 0)


def price_levels(
    triangle: Triangle, price_index: TableLike | None
) -> tuple[Floats, tuple[str, ...]]:
    """Prices in each calendar period, past and future, over those of the latest; and notes.

    The index runs from the oldest period. Prices stay level after its end.
    """
    periods, latest = triangle.calendar_labels, triangle.latest_period
    if price_index is None:
        return np.ones(len(periods)), ()
    values, labels = _column("price_index", price_index)
    # Undated periods are numbered from 0, and labels may count from anywhere: only dates match.
    matched = by_label("price_index", values, labels, periods) if read_dates(periods) else None
    if (dated := oldest_first(values, labels)) is not None:
        values = dated[years_before(labels or (), triangle.origins) :]
    if matched is None and len(values) <= latest:
        raise InputError(
            f"price_index has {counted(len(values), 'value')} and triangle has {latest + 1} "
            "calendar periods so far. Give one value for each, oldest first."
        )
    index = without_trailing_blanks(values[: len(periods)] if matched is None else matched)
    missing = np.flatnonzero(np.isnan(np.append(index, np.nan)))[0]
    if missing < max(len(index), latest + 1):
        raise InputError(
            f"price_index has no value for calendar period {quoted(periods[missing])}. "
            "Give one for each period."
        )
    _require_positive("price_index", index, "calendar period", periods)
    levels = _relative("price_index", index, latest)
    notes = _index_notes(levels, periods, latest, by_position=matched is None)
    return np.pad(levels, (0, len(periods) - len(levels)), mode="edge"), notes


def _index_notes(
    levels: Floats, periods: Sequence[Label], latest: int, *, by_position: bool
) -> tuple[str, ...]:
    notes = []
    if levels[0] > 1:
        notes.append("price_index falls: it should rise with prices, oldest first.")
    if np.abs(np.diff(np.log(levels))).max(initial=0) > np.log(1.5):
        notes.append("price_index jumps by over half in one period: give levels, not rates.")
    last = f"calendar period {label_text(periods[len(levels) - 1])}"
    if len(levels) > latest + 1:
        start = f", read from {label_text(periods[0])}," if by_position else ""
        rest = ", and no more after it" if len(levels) < len(periods) else ""
        text = f"Forecasts include the inflation in price_index{start} up to {last}{rest}."
        notes.append(About.FUTURE_PRICES(text))
    elif len(levels) < len(periods):
        text = "Forecasts are in the latest diagonal's money: price_index ends there."
        notes.append(About.FUTURE_PRICES(text))
    return tuple(notes)


def _column(name: str, given: TableLike) -> tuple[Floats, tuple[Label, ...] | None]:
    table = read_by_period(name, given, [])
    return table.values[:, 0], table.rows


def _require_positive(name: str, values: Floats, noun: str, labels: Sequence[Label]) -> None:
    if (values <= 0).any():
        at = int((values <= 0).argmax())
        raise NoAnswerError(
            f"{name} is {values[at]:,.15g} for {noun} {quoted(labels[at])}. Amounts are divided "
            "by it, so give values above 0."
        )


def _relative(name: str, values: Floats, base: int) -> Floats:
    if np.ptp(np.log10(values)) > 100:
        raise NoAnswerError(f"{name} spans over 100 powers of ten. Give values in one unit.")
    return values / values[base]

"""Origins that have premium or exposure, but no amount yet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from xladdin.grid import Serial
from xladdin.inputs import TableLike
from xladdin.reading.axes import Axis
from xladdin.reading.by_period import (
    by_label,
    oldest_first,
    on_one_scale,
    pairing_doubts,
    read_by_period,
)
from xladdin.reading.dates import serial_of
from xladdin.reading.diagonal import Diagonal
from xladdin.reading.notes import About, kinds_of
from xladdin.reading.periods import later_ages, period_label, read_ages, read_origins
from xladdin.reading.triangles import Settled
from xladdin.reserving.triangle import Triangle
from xladdin.tables import Floats, Label, Labelled, label_text


def with_written_origins(triangle: Triangle, name: str, given: TableLike | None) -> Triangle:
    """`triangle` with zeros for each origin that has premium or exposure, but no amount yet.

    An origin that can't be added, as it starts after the valuation, is named in the notes.
    """
    if given is None:
        return triangle
    column = read_by_period(name, given, [])
    values, labels = column.values[:, 0], column.rows
    height, width = triangle.cumulative.shape
    later = _later_origins(triangle, min(triangle.origins_to_come, len(values)))
    origins = (*triangle.origins, *later)
    volumes = by_label(name, values, labels, origins) if triangle.table.rows else None
    notes = [] if volumes is None else _on_other_origins(name, values, labels or (), origins)
    # Against origins that are only counted, the order is all there is to go by.
    if labels and triangle.origins[0] not in (0, 1):
        notes += pairing_doubts(name, labels, origins)
    if volumes is None and (dated := oldest_first(values, labels)) is not None:
        values = dated
    is_in_order = triangle.origin_axis.kept.tolist() == list(range(height))
    is_beside_totals = About.TOTALS in kinds_of(triangle.notes)
    if volumes is None and is_in_order and not is_beside_totals and len(values) >= height:
        volumes = np.append(values, np.zeros(len(origins)))[: len(origins)]
        if np.abs(values[len(origins) :]).any():
            notes.append(_left_out(name, "an origin after the latest diagonal"))
    amounts = triangle.cumulative if triangle.basis == "cumulative" else triangle.incremental
    amounts = np.pad(amounts, ((0, len(origins) - height), (0, 0)), constant_values=np.nan)
    is_new = np.isnan(amounts).all(axis=1) & (np.abs(0 if volumes is None else volumes) > 0)
    if not is_new.any():
        return replace(triangle, notes=(*notes, *triangle.notes)) if notes else triangle
    count = max(height, int(np.flatnonzero(is_new)[-1]) + 1)
    origin, age = np.indices((len(origins), width))
    is_past = triangle.ages_per_origin * origin + age <= triangle.latest_period
    amounts[(is_new | (np.arange(len(origins)) >= height))[:, None] & is_past] = 0
    added = ", ".join(label_text(it) for it, new in zip(origins, is_new, strict=True) if new)
    notes.append(About.UNKNOWN(f"Took nothing as paid so far for {added}, which has {name}."))
    rows, ages = triangle.table.rows and origins[:count], triangle.table.columns and triangle.ages
    table = Labelled(amounts[:count], rows, ages, triangle.table.corner)
    basis = "cumulative" if triangle.basis == "cumulative" else "incremental"
    origin_axis, age_axis = (
        Axis.in_order(size, axis.scale and read(names))
        for size, axis, read, names in (
            (count, triangle.origin_axis, read_origins, origins[:count]),
            (width, triangle.age_axis, read_ages, triangle.ages),
        )
    )
    diagonal = Diagonal(triangle.ages_per_origin, triangle.latest_period)
    layout = table, origin_axis, age_axis
    return Triangle.of(Settled(table.values, basis, diagonal, *layout, (*notes, *triangle.notes)))


def _later_origins(triangle: Triangle, count: int) -> tuple[Label, ...]:
    axis = triangle.origin_axis
    if axis.scale is None or not axis.scale.in_months or not axis.step:
        return later_ages(triangle.origins, count)
    last, length = int(axis.scale.positions[axis.kept[-1]]), round(axis.step)
    spare = [(triangle.table.rows or ())[line] for line in axis.later.tolist()]
    months = [last + length * ahead for ahead in range(1, count + 1)]
    if isinstance(newest := triangle.origins[-1], Serial):
        named: list[Label] = [
            # Every month has a 28th.
            Serial(serial_of(date(month // 12, month % 12 + 1, min(newest.date.day, 28))))
            for month in months
        ]
    else:
        named = [period_label(month, length, axis.scale.financial) for month in months]
    return (*spare, *named[len(spare) :])[:count]


def _on_other_origins(
    name: str, values: Floats, labels: Sequence[Label], origins: Sequence[Label]
) -> list[str]:
    """A note of the periods that have a value, but are none of `origins`."""
    given, known = (it.positions for it in on_one_scale(labels, origins))
    step = np.diff(known).min(initial=np.inf)
    is_other = ((given < known[0] - step / 2) | (given >= known[-1] + step)) & (abs(values) > 0)
    others = dict.fromkeys(
        label_text(it) for it, other in zip(labels, is_other, strict=True) if other
    )
    return [_left_out(name, ", ".join(others))] if others else []


def _left_out(name: str, origins: str) -> str:
    return About.ORIGIN_LEFT_OUT(
        f"{name} has a value for {origins}, outside the triangle's origins: "
        "no reserve is set for it."
    )

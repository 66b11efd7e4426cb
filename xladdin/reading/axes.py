"""Which rows and columns of a table are a triangle's origins and ages, and in what order."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xladdin.errors import InputError
from xladdin.inputs import counted, quoted
from xladdin.limits import MAX_TRIANGLE_SIZE, check_size
from xladdin.reading.diagonal import is_calendar_aligned
from xladdin.reading.labels import are_ages
from xladdin.reading.notes import HOW_TO_TRANSPOSE, About
from xladdin.reading.orientation import is_newest_first
from xladdin.reading.periods import MONTHLY_STEPS, Scale, read_ages, read_dates, read_origins
from xladdin.reading.totals import NO, ends_in_total, named_totals
from xladdin.tables import Floats, Ints, Label, Labelled, Mask

_PRIOR = re.compile(r"prior|earlier|before|older|[<≤]=? ?\w* ?\d", re.IGNORECASE)
_LONG_FORM = "If it lists one payment to a row, make a triangle of it with MAKETRIANGLE."
_CALENDAR_ALIGNED = (
    "triangle has calendar periods across, not ages. Move each row left, so that every origin "
    "starts in the first column, and label the columns with ages."
)


@dataclass(frozen=True, eq=False)
class Axis:
    """The origins or the ages of a table."""

    # The table's rows or columns in order of time, with any empty ones at the ends.
    lines: Ints
    # Which of `lines` the triangle is made of.
    used: slice
    # Where each of the table's rows or columns lies, if the labels say.
    scale: Scale | None

    @classmethod
    def in_order(cls, count: int, scale: Scale | None) -> Axis:
        return cls(np.arange(count), slice(0, count), scale)

    @property
    def kept(self) -> Ints:
        return self.lines[self.used]

    @property
    def step(self) -> float | None:
        """The distance between neighbours, on the scale."""
        if self.scale is None or len(self.kept) < 2:
            return None
        return round(float(np.diff(self.scale.positions[self.kept]).min()), 9)

    @property
    def step_in_months(self) -> float | None:
        """For ages: their step, if they name a unit or are spaced as only months are."""
        is_months = self.scale and (self.scale.in_months or self.step in MONTHLY_STEPS)
        return self.step if is_months else None

    @property
    def later(self) -> Ints:
        """The empty lines after the last that is used."""
        return self.lines[self.used.stop :]

    def names(self, labels: tuple[Label, ...] | None) -> tuple[Label, ...]:
        """The labels in order of time, or positions from 1."""
        if labels is None:
            return tuple(range(1, len(self.kept) + 1))
        return tuple(labels[line] for line in self.kept.tolist())

    def first(self, count: int) -> Axis:
        return Axis(self.lines, slice(self.used.start, self.used.start + count), self.scale)

    def reversed(self) -> Axis:
        size = len(self.lines)
        return Axis(self.lines[::-1], slice(size - self.used.stop, size - self.used.start), None)


def read_axes(table: Labelled) -> tuple[Axis, Axis, list[str]]:
    """The origins, the ages, and notes on what was left out or put in order."""
    values = table.values
    filled = ~np.isnan(values)
    if not filled.any():
        raise InputError("triangle holds no numbers. Give origins down and ages across.")
    _refuse_long_form(table)
    total_rows, total_columns = _totals(values, table.rows), _totals(values.T, table.columns)
    filled &= ~total_rows[:, None] & ~total_columns
    if not filled.any():
        raise InputError("triangle holds only totals. Give origins down and ages across.")
    check_size("origins in triangle", int(filled.any(axis=1).sum()), MAX_TRIANGLE_SIZE)
    check_size("ages in triangle", int(filled.any(axis=0).sum()), MAX_TRIANGLE_SIZE)
    _refuse_other_layouts(table)
    origins = _axis("origin", table.rows, np.any(filled, axis=1), total_rows)
    ages = _axis("age", table.columns, np.any(filled, axis=0), total_columns)
    body = values[origins.kept[:, None], ages.kept]
    if is_calendar_aligned(body, has_ages=ages.scale is not None):
        raise InputError(_CALENDAR_ALIGNED)
    if is_newest_first(body, labelled=origins.scale is not None):
        if origins.scale is not None:
            raise InputError(
                "triangle has more ages for its newer origins than for its older ones. "
                "Check the origins' labels."
            )
        origins = origins.reversed()
    notes: list[str] = []
    for noun, totals in (("row", total_rows), ("column", total_columns)):
        if totals.any():
            notes.append(About.TOTALS(f"Left out a {noun} of totals or averages."))
    notes += map(About.SHAPE, _order_notes("origin", origins) + _order_notes("age", ages))
    return origins, ages, notes


def _order_notes(noun: str, axis: Axis) -> list[str]:
    steps = axis.kept[1:] - axis.kept[:-1]
    if (steps > 0).all():
        return []
    if noun == "origin" and (steps < 0).all():
        return ["Read the origins as newest first."]
    return [f"Put the {noun}s in order of their labels."]


def _totals(values: Floats, labels: Sequence[Label] | None) -> Mask:
    """Rows labelled as totals, or an unlabelled last row that is exactly the sum of the others."""
    if labels is not None:
        return named_totals(values, labels, of_periods=True)
    totals, amounts = np.zeros(len(values), dtype=bool), np.nan_to_num(values)
    if len(active := np.flatnonzero(amounts.any(axis=1))) > 3:
        totals[active[-1]] = ends_in_total(amounts[active], within=1e-9) != NO
    return totals


def _refuse_long_form(table: Labelled) -> None:
    count, width = table.values.shape
    if table.rows is not None:
        named = [label for label in table.rows if label != ""]
        repeats = width <= 5 and len(named) >= 6 and len(set(named)) <= len(named) / 2
    else:
        keys = table.values[:, :2]
        repeats = 3 <= width <= 5 and count >= 6 and not (keys % 1 != 0).any()
        repeats = repeats and all(2 < len(np.unique(key)) <= count / 2 for key in keys.T)
        # Small claim counts repeat too, but one of a list's keys runs through its periods.
        repeats = repeats and any((np.diff(np.unique(key)) == 1).all() for key in keys.T)
    if repeats:
        raise InputError(f"triangle repeats its origins down the rows. {_LONG_FORM}")


def _refuse_other_layouts(table: Labelled) -> None:
    rows = (table.rows or ())[: 2 * MAX_TRIANGLE_SIZE]
    dates_down = read_dates(rows) is not None
    dates_across = read_dates(table.columns or ()) is not None
    if dates_across and (dates_down or is_calendar_aligned(table.values)):
        raise InputError(_CALENDAR_ALIGNED)
    down = read_ages(rows).positions
    months_down = not dates_down and are_ages(down) and down[1] - down[0] > 1
    if months_down and any(re.search(r"[qy]", str(label), re.IGNORECASE) for label in rows):
        months_down = False  # "Year 1" and "Q1" name origins as well as ages
    if dates_across or months_down:
        raise InputError(
            f"triangle has its origins across and its ages down: {HOW_TO_TRANSPOSE.get()}."
        )


def _axis(noun: str, labels: Sequence[Label] | None, filled: Mask, totals: Mask) -> Axis:
    lines = np.flatnonzero(~totals)
    scale = None
    if labels is not None:
        lines = lines[[filled[line] or labels[line] != "" for line in lines.tolist()]]
        scale = _scale(noun, labels, lines, filled)
    if scale is not None:
        lines = lines[np.isfinite(scale.positions[lines])]
        lines = lines[np.argsort(scale.positions[lines], kind="stable")]
    with_data = np.flatnonzero(filled[lines])
    axis = Axis(lines, slice(int(with_data[0]), int(with_data[-1]) + 1), scale)
    check_size(f"{noun}s in triangle", len(axis.kept), MAX_TRIANGLE_SIZE)
    if labels is not None and scale is not None:
        _require_even(
            noun, [labels[line] for line in axis.kept.tolist()], scale.positions[axis.kept]
        )
    return axis


def _scale(noun: str, labels: Sequence[Label], lines: Ints, filled: Mask) -> Scale | None:
    """Where the labels lie in time, or None if they are only names."""
    read = read_origins if noun == "origin" else read_ages
    scale = read([labels[line] for line in lines.tolist()])
    positions = np.full(len(labels), np.nan)
    positions[lines] = scale.positions
    with_data = np.flatnonzero(filled)
    line_noun = "row" if noun == "origin" else "column"
    for line in with_data.tolist():
        if noun == "origin" and isinstance(label := labels[line], str) and _PRIOR.search(label):
            raise InputError(
                f"triangle: {quoted(labels[line])} holds several origins, which are of different "
                "ages. Leave that row out."
            )
    unread = with_data[np.isnan(positions[with_data])]
    if 2 * len(unread) > len(with_data):
        return None
    if len(unread):
        raise InputError(
            f"triangle: {line_noun} {unread[0] + 1} is labelled {quoted(labels[unread[0]])}, which "
            f"is not an {noun} like the others. Correct the label or leave the {line_noun} out."
        )
    return replace(scale, positions=positions)


def _require_even(noun: str, labels: Sequence[Label], positions: Floats) -> None:
    steps = np.diff(positions).round(9)
    if len(steps) == 0:
        return
    if steps.min() == 0:
        twice = quoted(labels[int(steps.argmin()) + 1])
        advice = _LONG_FORM if noun == "origin" else ""
        raise InputError(f"triangle has {noun} {twice} twice. Give each once. {advice}".strip())
    # Twelfths of a year are often typed to two decimals.
    uneven = np.flatnonzero(steps > 1.15 * steps.min() if steps.min() < 1 else steps > steps.min())
    if len(uneven):
        before, after = (quoted(label) for label in labels[uneven[0] : uneven[0] + 2])
        raise InputError(
            f"triangle jumps from {noun} {before} to {after}, further than between its other "
            f"{noun}s. Give evenly spaced {noun}s: insert any that are missing, empty if unknown."
        )


def possible_ages_per_origin(origins: Axis, ages: Axis) -> tuple[int, ...]:
    """How many ages may pass between one origin and the next, as far as the labels say."""
    if not (origins.scale and origins.scale.in_months and origins.step):
        return (1, 2, 3, 4, 12)
    origin_months = round(origins.step)
    age_months = _months_per_age(ages)
    if age_months is None:
        lengths = [months for months in (12, 6, 3, 1) if origin_months % months == 0]
        return tuple(dict.fromkeys([1, *(origin_months // months for months in lengths)]))
    if origin_months % age_months:
        raise InputError(
            f"triangle has origins {counted(origin_months, 'month')} apart and ages {age_months} "
            "months apart. Sum the origins into periods as long as the ages."
        )
    return (origin_months // age_months,)


def _months_per_age(ages: Axis) -> int | None:
    if ages.scale is None or ages.step is None:
        return None
    if ages.step_in_months is not None:
        return max(round(ages.step), 1)
    return max(round(12 * ages.step), 1) if ages.step < 1 else None


def calendar_months(origins: Axis, ages: Axis, step: int) -> tuple[int, int, float] | None:
    """For dated origins with `step` ages to each: the month in which calendar period 0 starts, the
    length of a period, and how long before its end the diagonals are cut (6 for ages 6, 18, 30)."""
    if origins.scale is None or not origins.scale.in_months:
        return None
    origin_length = round(origins.step or 12)
    length, early = origin_length // step, 0.0
    first = int(origins.scale.positions[origins.kept[0]]) // origin_length * origin_length
    if ages.scale is not None and ages.step:
        # A triangle that starts at 24 months starts a year after its first origin.
        first_age = ages.scale.positions[ages.kept[0]] / ages.step
        from_zero = ages.scale.positions[ages.lines[0]] == 0
        first += length * max(math.ceil(first_age - 0.1) - (not from_zero), 0)
        early = round(length * (-first_age % 1), 2) if _months_per_age(ages) else 0.0
    return first, length, early if early < length and (ages.step or 1) >= 1 else 0.0

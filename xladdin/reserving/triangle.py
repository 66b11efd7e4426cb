"""The run-off triangle that every reserving method receives."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xladdin.errors import InputError, NoAnswerError
from xladdin.grid import Grid
from xladdin.inputs import TableLike, as_whole, quoted
from xladdin.reading.axes import Axis, calendar_months
from xladdin.reading.notes import is_doubt
from xladdin.reading.periods import is_year, later_ages, period_label, read_dates
from xladdin.reading.questions import Stated
from xladdin.reading.triangles import Settled, read_triangle
from xladdin.tables import Floats, Ints, Label, Labelled, Mask, label_text


@dataclass(frozen=True, eq=False)
class Triangle:
    """Amounts by origin (oldest first) and age, with NaN where unknown. Made by `as_triangle`."""

    cumulative: Floats
    incremental: Floats
    # The calendar period of the latest diagonal, from 0 and in periods of the ages.
    latest_period: int
    ages_per_origin: int
    notes: tuple[str, ...]
    # The table as it came in, and where the triangle lies in it.
    table: Labelled = field(repr=False)
    origin_axis: Axis = field(repr=False)
    age_axis: Axis = field(repr=False)
    # What `table` holds.
    basis: str = "cumulative"

    @classmethod
    def of(cls, read: Settled) -> Triangle:
        cumulative, incremental = both_forms(read.values, read.basis)
        period, step = read.diagonal.period, read.diagonal.step
        layout = read.table, read.origins, read.ages
        return cls(cumulative, incremental, period, step, read.notes, *layout, basis=read.basis)

    def _repr_html_(self) -> str:
        return Labelled(self.cumulative, self.origins, self.ages)._repr_html_()

    @property
    def doubts(self) -> tuple[str, ...]:
        """Those of `notes` which say that the table may have been misread."""
        return tuple(filter(is_doubt, self.notes))

    @cached_property
    def calendar(self) -> Ints:
        """The calendar period of each cell."""
        origins, ages = (np.arange(size, dtype=np.int64) for size in self.cumulative.shape)
        return np.add.outer(self.ages_per_origin * origins, ages)

    @cached_property
    def future(self) -> Mask:
        """The cells beyond the latest diagonal, less those of an origin known further than it."""
        unknown = np.isnan(self.cumulative) & np.isnan(self.incremental)
        return (self.calendar > self.latest_period) & unknown

    @property
    def origins(self) -> tuple[Label, ...]:
        """The origins' labels, oldest first, or their positions from 1."""
        return self.origin_axis.names(self.table.rows)

    @property
    def ages(self) -> tuple[Label, ...]:
        """The ages' labels, youngest first, or their positions from 1."""
        return self.age_axis.names(self.table.columns)

    @cached_property
    def calendar_labels(self) -> tuple[Label, ...]:
        """A label for each calendar period, past and future."""
        return tuple(map(self.calendar_label, range(int(self.calendar.max()) + 1)))

    def calendar_label(self, period: int, *, whole_year: bool = False) -> Label:
        """The year, quarter or month of any period, or its number if the origins have no dates."""
        scale, months = self.origin_axis.scale, self._calendar_months
        if scale is None or months is None:
            return period
        first, length = months
        return period_label(first + length * period, 12 if whole_year else length, scale.financial)

    @property
    def origins_to_come(self) -> int:
        """How many origins after the newest have begun by the latest diagonal."""
        return max(self.latest_period // self.ages_per_origin + 1 - len(self.origins), 0)

    @property
    def ages_per_year(self) -> int:
        """How many ages make a year. Origins without dates are taken as years."""
        months = self._calendar_months
        return max(12 // months[1], 1) if months and months[1] else self.ages_per_origin

    @cached_property
    def _calendar_months(self) -> tuple[int, int] | None:
        """The month in which calendar period 0 starts, and the length of a period."""
        months = calendar_months(self.origin_axis, self.age_axis, self.ages_per_origin)
        return months and months[:2]

    def period_of(self, name: str, year_or_period: Label, axis: str) -> int:
        """A break as a period from 0. `axis` is "origin" or "calendar".

        A year stands for its first period, and a label such as "2019Q3" for its own.
        """
        labels = self.origins if axis == "origin" else self.calendar_labels
        if isinstance(year_or_period, str) and year_or_period in labels:
            return labels.index(year_or_period)
        if not isinstance(year_or_period, str) and year_or_period < len(labels):
            return as_whole(name, year_or_period)
        wanted, dates = read_dates([year_or_period]), read_dates(labels)
        if wanted is not None and dates is not None:
            by_year = np.ptp(dates.positions % 12) == 0 or (
                not isinstance(year_or_period, str) and is_year(year_or_period)
            )
            unit = 12 if by_year else 1
            matches = np.flatnonzero(dates.positions // unit == wanted.positions[0] // unit)
            if len(matches):
                return int(matches[0])
        span = f", or one of {label_text(labels[0])} to {label_text(labels[-1])}" if dates else ""
        raise InputError(
            f"{name}: {quoted(year_or_period)} is not among the triangle's {axis} periods. "
            f"Give a period from 0 to {len(labels) - 1}{span}."
        )

    def like(self, values: Floats) -> Labelled:
        """Origins x ages, with the labels and in the order that the triangle came in."""
        width = len(self.age_axis.kept)
        rows = np.argsort(self.origin_axis.kept)
        columns = [*np.argsort(self.age_axis.kept), *range(width, values.shape[1])]
        origins, ages = self.origins, self.ages + later_ages(self.ages, values.shape[1] - width)
        return Labelled(
            values[np.ix_(rows, columns)],
            self.table.rows and tuple(origins[row] for row in rows),
            self.table.columns and tuple(ages[column] for column in columns),
            self.table.corner,
        )


def as_triangle(triangle: TableLike | Grid | Triangle, basis: str | None = None) -> Triangle:
    """Read origins down and ages across, or a list of origins, periods and amounts.

    `basis` is cumulative, incremental or log. A wide table is cumulative unless it says otherwise.

    >>> as_triangle([[100, 150, 160], [110, 170, 0], [120, 0, 0]]).incremental[1].tolist()
    [110.0, 60.0, nan]
    """
    if isinstance(triangle, Triangle):
        return triangle
    return Triangle.of(read_triangle(triangle, Stated(basis)))


def both_forms(values: Floats, basis: str) -> tuple[Floats, Floats]:
    """Cumulative amounts and increments. What depends on a hole is unknown too."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        if basis == "cumulative":
            cumulative = values
            incremental = _changes(np.hstack([np.zeros((len(values), 1)), values]))
        else:
            incremental = np.exp(values) if basis == "log" else values
            cumulative = np.cumsum(incremental, axis=1)
    if np.isinf(cumulative).any() or np.isinf(incremental).any():
        raise NoAnswerError("triangle has amounts too large to add up. Use larger units.")
    return cumulative, incremental


def _changes(values: Floats) -> Floats:
    """Steps along the rows. Rounding dust is zero: its log would swamp a regression."""
    # On Windows, the spacing of a blank cell's NaN is an invalid operation.
    with np.errstate(over="ignore", invalid="ignore"):
        changes = values[:, 1:] - values[:, :-1]
        return np.where(np.abs(changes) <= 4 * np.spacing(np.abs(values[:, 1:])), 0.0, changes)

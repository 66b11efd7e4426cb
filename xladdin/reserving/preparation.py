"""From a triangle to a regression's data: differences, division by volume, and logs."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from xladdin.docstrings import documented
from xladdin.errors import NoAnswerError
from xladdin.inputs import TableLike, counted
from xladdin.reading.newest_origin import months_run
from xladdin.reading.notes import About, kinds_of
from xladdin.reserving.adjustments import price_levels, relative_exposure
from xladdin.reserving.triangle import Triangle, as_triangle
from xladdin.results import Result
from xladdin.tables import Labelled, Table


@dataclass(frozen=True, eq=False)
class TrianglePrep(Result):
    """A triangle at each step of its preparation, in the layout that came in.

    Attributes
    ----------
    n : int
        Rows of the design.
    dropped : int
        Increments of zero or less, which have no log.
    earned : float
        The share of the newest origin that has run: 0.5 for a year at 6 months.
    design : Table
        A row per positive increment: calendar, development and log_amount.
    incremental : Labelled
        Step 1: the payments of each period.
    adjusted : Labelled
        Step 2: at the oldest origin's exposure and the latest diagonal's prices.
    log : Labelled
        Step 3: the natural logs of those, empty where there is none.
    cumulative : Labelled
        The triangle as it was read: running totals, oldest origin first, labelled.
    """

    n: int
    dropped: int
    design: Table
    incremental: Labelled
    adjusted: Labelled
    log: Labelled
    _notes: tuple[str, ...] = field(repr=False)
    _triangle: Triangle = field(repr=False)

    @property
    def cumulative(self) -> Labelled:
        """The triangle as it was read: oldest and youngest first, and always labelled."""
        read = self._triangle
        return Labelled(read.cumulative, read.origins, read.ages, "origin")

    @property
    def earned(self) -> float:
        """The share of the newest origin that has run, by its labels: 0.5 for a year at age 6."""
        read, step = self._triangle, self._triangle.ages_per_origin
        newest_age = read.latest_period - step * (len(read.cumulative) - 1)
        run, whole = months_run(read.origin_axis, read.age_axis, step, newest_age) or (1, 1)
        return run / whole

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes


@documented
def triangle_prep(
    triangle: TableLike | Triangle,
    *,
    exposure: TableLike | None = None,
    basis: str | None = None,
    price_index: TableLike | None = None,
) -> TrianglePrep:
    """Prepares a triangle for regression: takes increments, divides by exposure, takes logs.

    Parameters
    ----------
    exposure : default equal volumes
        One volume per origin, in real terms: deflate premium first.
    price_index : default none
        One value per calendar period, rising with prices.

    References
    ----------
    Project

    Examples
    --------
    >>> steps = triangle_prep([[100, 180], [220, 396]], exposure=[10, 20])
    >>> steps.adjusted.values.tolist()
    [[100.0, 80.0], [110.0, 88.0]]
    """
    losses = as_triangle(triangle, basis)
    prices, price_notes = price_levels(losses, price_index)
    volumes = relative_exposure(losses, exposure)
    paid = losses.incremental
    with np.errstate(over="ignore", under="ignore"):
        adjusted = paid / prices[losses.calendar] / volumes[:, None]
    if np.isinf(adjusted).any() or ((adjusted == 0) & (paid != 0)).any():
        raise NoAnswerError(
            "triangle has amounts too large or small to divide by exposure and price_index. "
            "Use other units."
        )
    used = adjusted > 0
    logs = np.log(np.where(used, adjusted, np.nan))
    design = {
        "calendar": losses.calendar[used],
        "development": np.nonzero(used)[1],
        "log_amount": logs[used],
    }
    notes = [note for note in price_notes if About.FUTURE_PRICES not in kinds_of([note])]
    if dropped := int((adjusted <= 0).sum()):
        notes.insert(
            0,
            f"Left {counted(dropped, 'increment')} of zero or less out of log and design: "
            "a fit to the rest overstates payments.",
        )
    if price_index is not None:
        notes.append("Adjusted amounts are in the latest diagonal's money.")
    incremental, divided, log = map(losses.like, (paid, adjusted, logs))
    tables = Table(design), incremental, divided, log
    return TrianglePrep(int(used.sum()), dropped, *tables, (*notes, *losses.notes), losses)

"""The increments that a regression sees, and those it has to leave out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xladdin.errors import NoAnswerError
from xladdin.inputs import counted
from xladdin.reserving.regression.design import Axis, Cells, Grid
from xladdin.reserving.triangle import Triangle
from xladdin.tables import Floats, Mask, label_text

ERRORS = ("lognormal", "odp", "gamma")
# Relative error of amounts that were kept to 15 digits, with a margin.
_ROUNDING = 1e-14
_MOST_ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Observations:
    """Arrays have the shape of the completed triangle, extra ages included."""

    triangle: Triangle
    grid: Grid
    errors: str
    paid: Floats
    exposure: Floats
    prices: Floats
    # The cells of ages and origins that have a level of their own, and paid nothing.
    nil: Mask
    nil_names: tuple[str, ...]

    @cached_property
    def known(self) -> Mask:
        return ~np.isnan(self.paid)

    @cached_property
    def used(self) -> Mask:
        return _usable(self.paid, self.errors) & ~self.nil

    @cached_property
    def future(self) -> Mask:
        return (self.grid.periods[Axis.CALENDAR] > self.triangle.latest_period) & ~self.known

    @cached_property
    def cells(self) -> Cells:
        return self.grid.cells(self.used)

    @property
    def n(self) -> int:
        return self.cells.shape[1]

    @property
    def dropped(self) -> int:
        return int(self.known.sum()) - self.n

    @property
    def total_paid(self) -> float:
        """The size of all payments and recoveries, in the latest diagonal's money."""
        with np.errstate(over="ignore"):
            return float(np.nansum(abs(self.paid) / self.prices))

    @cached_property
    def amounts(self) -> Floats:
        """The increments used, per unit of exposure and in the latest diagonal's money."""
        return self.paid[self.used] / self.prices[self.used] / self.exposure[self.used]

    @cached_property
    def logs(self) -> Floats:
        """Only odp errors keep amounts with no logarithm, and there these just start the fit."""
        positive = self.amounts > 0
        logs = np.log(np.where(positive, self.amounts, 1))
        return np.where(positive, logs, np.median(logs[positive]))

    @cached_property
    def rounding(self) -> float:
        """The typical residual that rounding alone leaves, as when cumulatives are differenced."""
        size = abs(self.paid)
        with np.errstate(all="ignore"):
            cancellation = np.nancumsum(size, axis=1)[self.used] / size[self.used]
            noise = np.fmin(_ROUNDING * (cancellation + abs(self.logs)), _MOST_ROUNDING)
        return float(np.sqrt(np.mean(noise**2)))

    def periods(self, axis: Axis) -> Cells:
        """The period on `axis` of each increment used."""
        return self.grid.periods[axis][self.used]


def observe(
    triangle: Triangle,
    grid: Grid,
    errors: str,
    exposure: Floats,
    prices: Floats,
    level_axes: tuple[Axis, ...],
) -> Observations:
    """`exposure` is by origin, `prices` by calendar period; `level_axes` have a level a period."""
    origin, _, calendar = grid.periods
    paid = np.full(origin.shape, np.nan)
    paid[:, : triangle.incremental.shape[1]] = triangle.incremental
    if not (paid > 0).any():
        raise NoAnswerError("triangle has no positive increment, so there is nothing to fit.")
    nil, nil_levels = np.zeros(paid.shape, dtype=bool), []
    for axis in level_axes:
        for period in grid.span(axis):
            level, name = grid.periods[axis] == period, level_name(triangle, axis, period)
            values = paid[level] / prices[calendar[level]]
            if _pays_nothing(name, values[~np.isnan(values)], errors):
                nil |= level
                nil_levels.append((name, level))
    if len(level_axes) > 1:
        _require_evidence(paid, nil_levels)
    names = tuple(name for name, _ in nil_levels)
    return Observations(
        triangle, grid, errors, paid, exposure[origin], prices[calendar], nil, names
    )


def level_name(triangle: Triangle, axis: Axis, period: int) -> str:
    if axis == Axis.ORIGIN:
        return f"origin {label_text(triangle.origins[period])}"
    return f"development period {period}"


def _usable(paid: Floats, errors: str) -> Mask:
    return ~np.isnan(paid) if errors == "odp" else paid > 0


def _pays_nothing(name: str, values: Floats, errors: str) -> bool:
    """Whether a level is zero. One that is neither zero nor positive has no logarithm."""
    if not values.size:
        raise NoAnswerError(
            f"triangle has no increment in {name}, so its level is unknown. Use the trend model."
        )
    if not values.any():
        return True
    if errors == "odp" and values.sum() <= 1e-12 * abs(values).max():
        raise NoAnswerError(
            f"triangle: the increments of {name} sum to {values.sum():.6g}, and its level must "
            "be positive. Use the trend model, or CHAINLADDER."
        )
    if values.max() <= 0:
        raise NoAnswerError(
            f"triangle: {name} has {counted(int((values < 0).sum()), 'negative increment')} and "
            "no positive one, so it has no level. Use the trend model, or CHAINLADDER."
        )
    return False


def _require_evidence(paid: Floats, nil_levels: list[tuple[str, Mask]]) -> None:
    """An age seen only in origins that paid nothing is 0/0, not 0. So is the converse."""
    times_nil = sum(level.astype(int) for _, level in nil_levels)
    for name, level in nil_levels:
        if not (level & ~np.isnan(paid) & (times_nil == 1)).any():
            raise NoAnswerError(
                f"triangle: {name} is seen only where a whole origin and a whole age paid "
                "nothing, so its level is unknown. Leave out the empty origins and ages, or use "
                "the trend model."
            )

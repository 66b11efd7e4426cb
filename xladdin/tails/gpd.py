"""GPDFIT: a generalised Pareto tail above a threshold, by maximum likelihood."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xladdin.distributions import Empirical
from xladdin.errors import NoAnswerError, NotAvailableError
from xladdin.inputs import as_number, counted
from xladdin.results import Result
from xladdin.tables import Floats, Table
from xladdin.tails.gpd_likelihood import LEAST_EXCESSES, Likelihood, excesses_over
from xladdin.tails.return_levels import SCORE_95, LevelIntervals, excess_at
from xladdin.tails.thinning import tail_positions
from xladdin.tails.value_at_risk import representable

_FEW_EXCEEDANCES = 30


@dataclass(frozen=True, eq=False)
class GpdFit(Result):
    shape: float
    exceedances: int
    threshold: float
    level: float
    _sample: Empirical
    _likelihood: Likelihood
    # The likelihood's unit is the largest excess.
    _unit_scale: float
    _half_unit: float

    @property
    def n(self) -> int:
        return self._sample.n

    @property
    def scale(self) -> float:
        return representable("scale", self._unit_scale * self._half_unit * 2)

    @property
    def shape_se(self) -> float:
        return self._errors[0]

    @property
    def scale_se(self) -> float:
        return representable("scale_se", self.scale * self._errors[1])

    @property
    def shape_low(self) -> float:
        return self._shape_interval[0]

    @property
    def shape_high(self) -> float:
        return self._shape_interval[1]

    @property
    def loglik(self) -> float:
        return -self.exceedances * (math.log(self.scale) + self.shape + 1)

    @property
    def var(self) -> float:
        return representable("var", float(self._in_units(self._var_excess)))

    @property
    def es(self) -> float:
        if self.shape >= 1:
            raise NoAnswerError(
                f"The fitted shape is {self.shape:.3g}. At 1 or more the tail has no mean, so no "
                "expected shortfall. Use var."
            )
        excess = (self._var_excess + self._unit_scale) / (1 - self.shape)
        return representable("es", float(self._in_units(excess)))

    @cached_property
    def return_levels(self) -> Table:
        intervals = LevelIntervals(self._likelihood, self.n)
        periods = intervals.periods
        hazards = np.log(periods * self.exceedances / self.n)
        low, high = np.array([intervals.bounds(period) for period in periods]).T
        return Table(
            {
                "period": periods,
                "level": self._in_units(excess_at(self.shape, self._unit_scale, hazards)),
                "low": self._in_units(low),
                "high": self._in_units(high),
                "extrapolated": np.where(periods > self.n, "yes", "no"),
            }
        )

    @cached_property
    def qq(self) -> Table:
        from_top = tail_positions(self.exceedances)[::-1]
        hazards = np.log((self.exceedances + 1) / (from_top + 1))
        model = self._in_units(excess_at(self.shape, self._unit_scale, hazards))
        return Table({"model": model, "observed": self._sample.values[-1 - from_top]})

    @property
    def notes(self) -> tuple[str, ...]:
        notes, count, y = [], self.exceedances, self._likelihood.y
        if (at_top := int((y == 1).sum())) > 2:
            notes.append(
                f"{at_top:,} values tie for the largest. If that is a cap, the fit understates "
                "the uncapped tail."
            )
        if np.count_nonzero(np.diff(y)) + 1 <= count / 2:
            notes.append("Most exceedances are tied, and the fit takes them as continuous.")
        if count < _FEW_EXCEEDANCES:
            notes.append(f"Only {count} exceedances: trust the intervals, not the estimates.")
        if self.shape < 1 <= self.shape_high:
            notes.append("The shape's 95% interval reaches 1, so es may not exist.")
        if self.shape < 0:
            end = float(self._in_units(-self._unit_scale / self.shape))
            if math.isfinite(end):
                doubt = ", though the data allow a tail with no end" * (self.shape_high >= 0)
                notes.append(f"The fitted tail ends at {end:.6g}{doubt}.")
        beyond = "var, es and periods" if self.n * (1 - self.level) < 1 - 1e-9 else "Periods"
        notes.append(
            f"{beyond} beyond the {self.n:,} observations are extrapolation: the intervals assume "
            "that the fitted law holds there."
        )
        return (*notes, *self._sample.notes)

    @property
    def _var_excess(self) -> float:
        rate = self.exceedances / self.n
        if self.level < 1 - rate - 1e-15:
            raise NotAvailableError(
                f"level is {self.level:g}, but the fitted tail starts at {1 - rate:.6g}. Raise "
                "level, lower threshold, or use VALUEATRISK on the data."
            )
        hazard = max(math.log(rate / (1 - self.level)), 0)
        return float(excess_at(self.shape, self._unit_scale, hazard))

    @cached_property
    def _shape_interval(self) -> tuple[float, float]:
        return self._likelihood.shape_interval(SCORE_95)

    @cached_property
    def _errors(self) -> tuple[float, float]:
        if self.shape > -0.5:
            (first, cross), (_, second) = self._likelihood.information(self.shape, self._unit_scale)
            if (determinant := first * second - cross**2) > 0:
                return math.sqrt(second / determinant), math.sqrt(first / determinant)
        raise NotAvailableError(
            "Standard errors hold only at a clear maximum with a shape above -0.5. "
            "Use shape_low and shape_high."
        )

    def _in_units(self, excess: float | Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(2 * (self.threshold / 2 + np.asarray(excess) * self._half_unit))


def gpd_fit(x: ArrayLike, threshold: float, *, level: float = 0.995) -> GpdFit:
    """Fit the values strictly above `threshold`. `level` and periods refer to all of x.

    >>> round(gpd_fit([1, 2, 3, 5, 8, 13, 21, 55, 144], 0).shape, 2)
    0.86
    """
    sample, threshold = Empirical(x, "x"), as_number("threshold", threshold)
    level = as_number("level", level, above=0, below=1)
    halves = excesses_over(sample.values, threshold)
    if len(halves) < LEAST_EXCESSES:
        raise NoAnswerError(
            f"x has {counted(len(halves), 'value')} above the threshold of {threshold:.15g}. "
            f"At least {LEAST_EXCESSES} are needed: lower threshold."
        )
    likelihood = Likelihood(halves)
    if (peak := likelihood.peak) is None:
        raise NoAnswerError(
            f"The likelihood of the {len(halves):,} values above {threshold:.15g} has no maximum "
            "at a shape above -1: they are too few, tied, capped or evenly spread. "
            "Try another threshold."
        )
    shape, scale = float(peak.shape[0]), float(peak.scale[0])
    return GpdFit(
        shape, len(halves), threshold, level, sample, likelihood, scale, float(halves[-1])
    )

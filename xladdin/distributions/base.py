"""What every distribution offers. Each tail is worked out from its own end, to keep its digits."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import ClassVar

import numpy as np
import scipy
from numpy.typing import ArrayLike

from xladdin.errors import InputError
from xladdin.tables import Floats

TINY = float(np.finfo(float).tiny)
# Levels such as 0.9 are not exact in binary, and must not tip a quantile over to the next atom.
_LEVEL_ROUNDING = 2.0**-53


class Distribution(ABC):
    """The law of one risk. Methods keep the shape they are given, and NaN stays NaN.

    A moment that diverges is infinite, or NaN if it has no sign. So is one that overflows:
    `has_mean` and `has_variance` tell the two apart.
    """

    family: ClassVar[str]

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def sd(self) -> float: ...

    @property
    def variance(self) -> float:
        return self.sd * self.sd

    @property
    def tail_index(self) -> float:
        """Moments exist below this order."""
        return math.inf

    @property
    def has_mean(self) -> bool:
        return self.tail_index > 1

    @property
    def has_variance(self) -> bool:
        return self.tail_index > 2

    @property
    def notes(self) -> tuple[str, ...]:
        return ()

    def quantile(self, p: ArrayLike) -> Floats:
        """The least x with P(X <= x) >= p."""
        return _elementwise(lambda p: self._from_tails(p, self._complement(p)), _as_levels(p))

    def upper_quantile(self, q: ArrayLike) -> Floats:
        """The quantile at 1 - q, accurate however small q is."""
        return _elementwise(lambda q: self._from_tails(1 - q, q), _as_levels(q))

    def expected_shortfall(self, p: ArrayLike) -> Floats:
        """The mean of the quantiles above level p, which splits an atom. Infinite with no mean."""
        return _elementwise(self._expected_shortfall, _as_levels(p))

    def at_score(self, z: ArrayLike) -> Floats:
        """The quantile at the level of the standard normal score z."""
        return _elementwise(self._at_score, z)

    def cdf(self, x: ArrayLike) -> Floats:
        """P(X <= x)."""
        return _elementwise(self._cdf, x)

    def survival(self, x: ArrayLike) -> Floats:
        """P(X > x)."""
        return _elementwise(self._survival, x)

    def __str__(self) -> str:
        """Text that reads back exactly. The space keeps a separator from being a decimal comma."""
        values = (getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]
        numbers = (repr(float(value) + 0.0).removesuffix(".0") for value in values)
        return f"{self.family}({', '.join(numbers)})"

    def _expected_shortfall(self, p: Floats) -> Floats:
        if not self.has_mean:
            return np.full(p.shape, np.inf)
        var = self.quantile(p)
        result, inside = np.where(p > 0, var, self.mean), (p > 0) & np.isfinite(var) & (p < 1)
        result[inside] = np.maximum(self._shortfall(p[inside], var[inside]), var[inside])
        return result

    def _shortfall_from_share(self, p: Floats, var: Floats, share: Floats) -> Floats:
        """The expected shortfall, from the share of the mean that lies strictly above `var`."""
        return var + (self.mean * share - var * self._survival(var)) / (1 - p)

    def _complement(self, p: Floats) -> Floats:
        return 1 - p

    def _at_score(self, z: Floats) -> Floats:
        below, above = (np.maximum(scipy.special.ndtr(score), TINY) for score in (z, -z))
        return self._from_tails(below, above)

    def _from_tails(self, below: Floats, above: Floats) -> Floats:
        values, low = np.empty(below.shape), below <= above
        for side, inverse, levels in ((low, self._lower, below), (~low, self._upper, above)):
            if side.any():
                values[side] = inverse(levels[side])
        return values

    @abstractmethod
    def _lower(self, p: Floats) -> Floats:
        """The quantile at p, for p up to a half."""

    @abstractmethod
    def _upper(self, q: Floats) -> Floats:
        """The quantile at 1 - q, for q up to a half."""

    @abstractmethod
    def _shortfall(self, p: Floats, var: Floats) -> Floats:
        """The expected shortfall at p, strictly between 0 and 1, whose quantile is `var`."""

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _survival(self, x: Floats) -> Floats: ...


class Continuous(Distribution):
    """A law without atoms."""

    @property
    def score_reach(self) -> float:
        """A normal score beyond which none of the variance lies."""
        return 1e6

    def weighted_score(self, z: ArrayLike) -> Floats:
        """(at_score(z) - mean) / sd, times the root of the normal density. Needs a variance.

        Its square integrates to 1, and it stays in range where its factors do not: half the
        variance of t(2.001) lies at probabilities below 1e-600.
        """
        return _elementwise(self._weighted_score, z)

    @abstractmethod
    def _weighted_score(self, z: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Atoms:
    """Rising values, with P(X <= value) in `below` and P(X > value) in `above`."""

    values: Floats
    below: Floats
    above: Floats

    @property
    def masses(self) -> Floats:
        from_below, from_above = np.diff(self.below, prepend=0), -np.diff(self.above, prepend=1)
        return np.where(self.below <= self.above, from_below, from_above)

    @property
    def scores(self) -> Floats:
        """The normal scores at which each value gives way to the next."""
        tail = np.minimum(self.below, self.above)[:-1]
        return np.copysign(scipy.special.ndtri(tail), (self.below - self.above)[:-1])


class Discrete(Distribution):
    """A law that is all atoms."""

    @property
    @abstractmethod
    def atoms(self) -> Atoms: ...

    @property
    @abstractmethod
    def is_constant(self) -> bool: ...

    @property
    def standard_values(self) -> Floats:
        """The atoms' values, less the mean, over the standard deviation."""
        return (self.atoms.values - self.mean) / self.sd

    def _complement(self, p: Floats) -> Floats:
        return np.where(p < 1, 1 - p + _LEVEL_ROUNDING, 0)


def log_root_density(z: Floats) -> Floats:
    """The log of the square root of the standard normal density."""
    return -(z * z + math.log(2 * math.pi)) / 4


def _as_levels(levels: ArrayLike) -> Floats:
    array = np.asarray(levels, dtype=float)
    outside = array[(array < 0) | (array > 1)]
    if outside.size:
        raise InputError(f"A probability is {outside[0]:.15g}. It must be from 0 to 1.")
    return array


def _elementwise(function: Callable[[Floats], Floats], values: ArrayLike) -> Floats:
    array = np.asarray(values, dtype=float)
    result, known = np.full(array.shape, np.nan), ~np.isnan(array)
    # The ends of a distribution are rightly infinite, and far tails rightly underflow.
    with np.errstate(all="ignore"):
        result[known] = function(array[known])
    return result[()]

"""The maximum of each family's pseudo-likelihood, or the reason that it has none."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.polynomial import Chebyshev

from xladdin.copulas.families import Family, Normal, Student, as_family
from xladdin.distributions.symmetric import StudentT
from xladdin.tables import Floats

_MOST_TAU = 0.99999
_LEAST_DF, _MOST_DF = 1.0, 1000.0
# Below this, a Clayton density is infinite along the edge of its empty corner.
_LEAST_CLAYTON = -0.5
_IMPOSSIBLE = -1e30
_QUANTILE_DEGREE = 24
_PERFECT = "the likelihood rises all the way to perfect dependence"


@dataclass(frozen=True, eq=False)
class Fit:
    """Where a search ended. With a `failure` that is a bound, and no estimate."""

    family: Family
    parameter: float
    loglik: float
    failure: str = ""
    df: float = math.nan
    remark: str = ""

    @property
    def aic(self) -> float:
        return 2 * (1 + isinstance(self.family, Student)) - 2 * self.loglik

    @property
    def tails(self) -> tuple[float, float]:
        return (Normal() if math.isinf(self.df) else self.family).tails(self.parameter)


def fit_family(name: str, u: Floats, v: Floats) -> Fit:
    return _fit_student(u, v) if name == "t" else _fit_one_parameter(as_family(name), u, v)


def _fit_one_parameter(family: Family, u: Floats, v: Floats) -> Fit:
    def loglik(stretched: float) -> float:
        parameter = family.from_kendall(math.tanh(stretched))
        total = float(family.log_density(u, v, parameter).sum())
        # The slope leads the search out of parameters under which some row is impossible.
        return total if total > _IMPOSSIBLE else _IMPOSSIBLE * (1 + abs(stretched))

    least_tau, at_least = -_MOST_TAU, _PERFECT
    if family.name.endswith("gumbel"):
        least_tau, at_least = 0, "it has positive dependence only, and these data show it none"
    elif family.name.endswith("clayton"):
        least_tau = family.kendall(_LEAST_CLAYTON)
        at_least = "the likelihood still rises at -0.5, below which it is unbounded"
    low, high = math.atanh(least_tau), math.atanh(_MOST_TAU)
    best, value = _maximise(loglik, low, high, 1e-8)
    failure = {low: at_least, high: _PERFECT}.get(best, "")
    return Fit(family, family.from_kendall(math.tanh(best)), value, failure)


def _fit_student(u: Floats, v: Floats) -> Fit:
    """The profile likelihood of 1 / df, in which the normal copula is no distant limit."""
    quantiles = _student_quantiles(np.stack([u, v]))
    most_rho = Normal().from_kendall(_MOST_TAU)

    @cache
    def profile(inverse_df: float) -> tuple[float, float]:
        family = Student(1 / inverse_df)
        both = quantiles(family.df)
        rho = _student_rho(both[0], both[1], family.df, most_rho)
        joint = family.log_joint(both[0], both[1], rho).sum()
        return float(joint - family.log_margin(both).sum()), rho

    low, high = 1 / _MOST_DF, 1 / _LEAST_DF
    best, value = _maximise(lambda it: profile(it)[0], low, high, 1e-6)
    family, rho = Student(1 / best), profile(best)[1]
    if abs(rho) == most_rho:
        return Fit(family, rho, value, _PERFECT)
    if best == high:
        return Fit(family, rho, value, f"the likelihood still rises as df falls to {_LEAST_DF:g}")
    if best == low:
        normal = _fit_one_parameter(Normal(), u, v)
        remark = f"the likelihood still rises at df {_MOST_DF:,g}, so this is the normal copula"
        return Fit(family, normal.parameter, normal.loglik, normal.failure, math.inf, remark)
    return Fit(family, rho, value, df=family.df)


def _maximise(
    function: Callable[[float], float], low: float, high: float, tolerance: float
) -> tuple[float, float]:
    """The best point and its value. It is exactly `low` or `high` unless it beats both."""
    found = scipy.optimize.minimize_scalar(
        lambda it: -function(it), bounds=(low, high), method="bounded", options={"xatol": tolerance}
    )
    best, value = float(found.x), -float(found.fun)
    end_value, end = max((function(end), end) for end in (low, high))
    is_at_end = end_value >= value or abs(best - end) < 100 * tolerance
    return (end, end_value) if is_at_end else (best, value)


def _student_rho(x: Floats, y: Floats, df: float, most: float) -> float:
    product, size = x * y, df + x * x

    def slope(rho: float) -> float:
        """The derivative of the mean log density, times 1 - rho², which keeps it bounded."""
        spread = 1 - rho * rho
        terms = (df * rho + product) / (size * spread + (y - rho * x) ** 2)
        return (df + 2) * spread * float(terms.sum()) / len(x) - (df + 1) * rho

    for end in (most, -most):
        if slope(end) * end >= 0:
            return end
    return float(scipy.optimize.brentq(slope, -most, most, xtol=1e-14))


def _student_quantiles(levels: Floats) -> Callable[[float], Floats]:
    """The t quantiles for any df. Their log ratio to the normal's is smooth, so it is fitted."""
    scores = scipy.special.ndtri(levels)
    sizes, places = np.unique(abs(scores).round(13), return_inverse=True)

    def quantiles(df: float) -> Floats:
        def log_ratio(square: Floats) -> Floats:
            return np.asarray(np.log(StudentT(df).at_score(np.sqrt(square)) / np.sqrt(square)))

        curve = Chebyshev.interpolate(log_ratio, _QUANTILE_DEGREE, domain=[0, sizes[-1] ** 2])
        return np.asarray(scores * np.exp(curve(sizes**2))[places].reshape(scores.shape))

    return quantiles

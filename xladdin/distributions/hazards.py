"""Families with a simple cumulative hazard, -log P(X > x): Weibull, GPD, Pareto, exponential."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from xladdin.distributions import special
from xladdin.distributions.base import Continuous
from xladdin.distributions.skewed import weighted_from_logs
from xladdin.inputs import as_number
from xladdin.tables import Floats


class _ByHazard(Continuous):
    @abstractmethod
    def _hazard(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _at_hazard(self, hazard: Floats) -> Floats: ...

    def _lower(self, p: Floats) -> Floats:
        return self._at_hazard(-np.log1p(-p))

    def _upper(self, q: Floats) -> Floats:
        return self._at_hazard(-np.log(q))

    def _at_score(self, z: Floats) -> Floats:
        return self._at_hazard(-scipy.special.log_ndtr(-z))

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-self._hazard(np.maximum(x, 0)))

    def _survival(self, x: Floats) -> Floats:
        return np.exp(-self._hazard(np.maximum(x, 0)))


@dataclass(frozen=True)
class Weibull(_ByHazard):
    family = "weibull"
    shape: float
    scale: float

    def __post_init__(self) -> None:
        as_number("shape", self.shape, above=0)
        as_number("scale", self.scale, above=0)

    @property
    def mean(self) -> float:
        return self.scale * special.exp(self._log_unit_mean)

    @property
    def sd(self) -> float:
        return self.scale * special.exp(self._log_unit_mean + self._log_cv)

    @property
    def _log_unit_mean(self) -> float:
        return float(scipy.special.gammaln(1 + 1 / self.shape))

    @property
    def _log_cv(self) -> float:
        return float(special.log_abs_expm1(special.log_gamma_ratio(1 / self.shape))) / 2

    def _hazard(self, x: Floats) -> Floats:
        return (x / self.scale) ** self.shape

    def _at_hazard(self, hazard: Floats) -> Floats:
        return self.scale * hazard ** (1 / self.shape)

    def _shortfall(self, p: Floats, var: Floats) -> Floats:
        share = scipy.special.gammaincc(1 + 1 / self.shape, -np.log1p(-p))
        return np.asarray(self.mean * share / (1 - p))

    def _weighted_score(self, z: Floats) -> Floats:
        log_value = np.log(-scipy.special.log_ndtr(-z)) / self.shape
        return weighted_from_logs(log_value - self._log_unit_mean, self._log_cv, z)


class _ParetoType(_ByHazard):
    """Survival (1 + xi x / beta)^(-1/xi), which is exponential at xi = 0."""

    @property
    @abstractmethod
    def _xi_beta(self) -> tuple[float, float]: ...

    @property
    def tail_index(self) -> float:
        xi, _ = self._xi_beta
        return 1 / xi if xi > 0 else math.inf

    @property
    def mean(self) -> float:
        xi, beta = self._xi_beta
        return beta / (1 - xi) if self.has_mean else math.inf

    @property
    def sd(self) -> float:
        xi, _ = self._xi_beta
        return self.mean / math.sqrt(1 - 2 * xi) if self.has_variance else math.inf

    def _hazard(self, x: Floats) -> Floats:
        xi, beta = self._xi_beta
        return np.log1p(np.maximum(xi * (x / beta), -1)) / xi if xi else x / beta

    def _at_hazard(self, hazard: Floats) -> Floats:
        xi, beta = self._xi_beta
        return beta * (np.expm1(xi * hazard) / xi if xi else hazard)

    def _shortfall(self, p: Floats, var: Floats) -> Floats:
        xi, beta = self._xi_beta
        return var / (1 - xi) + beta / (1 - xi)

    def _weighted_score(self, z: Floats) -> Floats:
        xi, _ = self._xi_beta
        hazard = -scipy.special.log_ndtr(-z)
        log_value = special.log_abs_expm1(xi * hazard) - math.log(abs(xi)) if xi else np.log(hazard)
        return weighted_from_logs(log_value + math.log1p(-xi), -math.log1p(-2 * xi) / 2, z)


@dataclass(frozen=True)
class GeneralisedPareto(_ParetoType):
    family = "gpd"
    shape: float
    scale: float

    def __post_init__(self) -> None:
        as_number("shape", self.shape)
        as_number("scale", self.scale, above=0)

    @property
    def _xi_beta(self) -> tuple[float, float]:
        return self.shape, self.scale


@dataclass(frozen=True)
class Pareto(_ParetoType):
    """Starts at 0: the survival function is (1 + x / scale)^-shape."""

    family = "pareto"
    shape: float
    scale: float = 1.0

    def __post_init__(self) -> None:
        as_number("shape", self.shape, above=0)
        as_number("scale", self.scale, above=0)

    @property
    def _xi_beta(self) -> tuple[float, float]:
        return 1 / self.shape, self.scale / self.shape


@dataclass(frozen=True)
class Exponential(_ParetoType):
    family = "exponential"
    mean_: float

    def __post_init__(self) -> None:
        as_number("mean", self.mean_, above=0)

    @property
    def _xi_beta(self) -> tuple[float, float]:
        return 0.0, self.mean_

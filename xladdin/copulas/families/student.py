"""The t copula, which has dependence in both tails even where its parameter is 0."""

from __future__ import annotations

import math

import numpy as np
import scipy

from xladdin.copulas.families.base import bounded
from xladdin.copulas.families.elliptical import Elliptical, correlated_normals
from xladdin.distributions.symmetric import StudentT
from xladdin.tables import Floats

# Over asinh(t), as far as a normal score stays finite whatever the df.
_KNOTS = np.linspace(-4, 4, 2_001)


class Student(Elliptical):
    name = "t"

    def __init__(self, df: float) -> None:
        self.df = df

    def tails(self, parameter: float) -> tuple[float, float]:
        if parameter == -1:
            return 0.0, 0.0
        distance = math.sqrt((self.df + 1) * (1 - parameter) / (1 + parameter))
        both = 2 * float(scipy.special.stdtr(self.df + 1, -distance))
        return both, both

    def limit(self, parameter: float) -> int | None:
        return super().limit(parameter) or None

    def log_density(self, u: Floats, v: Floats, parameter: float) -> Floats:
        x, y = StudentT(self.df).quantile(u), StudentT(self.df).quantile(v)
        return self.log_joint(x, y, parameter) - self.log_margin(x) - self.log_margin(y)

    def log_joint(self, x: Floats, y: Floats, parameter: float) -> Floats:
        """The log density of the bivariate t distribution."""
        spread = 1 - parameter**2
        form = (x * x + (y - parameter * x) ** 2 / spread) / self.df
        constant = math.log(2 * math.pi * math.sqrt(spread))
        return np.asarray(-constant - (self.df / 2 + 1) * np.log1p(form))

    def log_margin(self, x: Floats) -> Floats:
        constant = math.log(self.df) / 2 + scipy.special.betaln(self.df / 2, 0.5)
        return np.asarray(-constant - (self.df + 1) / 2 * np.log1p(x * x / self.df))

    def sample(self, rng: np.random.Generator, n: int, matrix: Floats) -> Floats:
        normals = correlated_normals(rng, n, matrix)
        scale = np.sqrt(rng.chisquare(self.df, (n, 1)) / self.df)
        return bounded(_score_of(normals / scale, self.df))

    def _conditional(self, given: Floats, score: Floats, parameter: float) -> Floats:
        x, y = StudentT(self.df).at_score(given), StudentT(self.df).at_score(score)
        return _quick_score((y - parameter * x) / self._scale(x, parameter), self.df + 1)

    def _conditional_inverse(self, given: Floats, noise: Floats, parameter: float) -> Floats:
        x, shock = StudentT(self.df).at_score(given), StudentT(self.df + 1).at_score(noise)
        return _quick_score(parameter * x + self._scale(x, parameter) * shock, self.df)

    def _scale(self, x: Floats, parameter: float) -> Floats:
        share = math.sqrt((1 - parameter**2) / (self.df + 1))
        return np.asarray(share * np.hypot(math.sqrt(self.df), x))


def _quick_score(values: Floats, df: float) -> Floats:
    """`_score_of` to about 1e-11. Quadrature asks for millions, which a spline gives far sooner."""
    if values.size < 10 * len(_KNOTS):
        return _score_of(values, df)
    places = np.arcsinh(values)
    scores = scipy.interpolate.CubicSpline(_KNOTS, _score_of(np.sinh(_KNOTS), df))(places)
    beyond = abs(places) > _KNOTS[-1]
    scores[beyond] = _score_of(values[beyond], df)
    return np.asarray(scores)


def _score_of(values: Floats, df: float) -> Floats:
    return np.asarray(np.copysign(scipy.special.ndtri(StudentT(df).survival(abs(values))), values))

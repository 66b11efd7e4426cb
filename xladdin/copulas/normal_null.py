"""The normal copula that a sample is compared with: same size, same ties, same Spearman."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, islice

import numpy as np
import scipy
from numpy.typing import NDArray

from xladdin.correlation.coefficients import pearson
from xladdin.randomness import batches
from xladdin.tables import Floats

# The work of simulating one row, in the units of `limits.check_work`.
COST_PER_ROW = 5

_ROUNDING = 1e-13
_SPEARMAN_ERROR = 1e-10
_MOST_TERMS = 2**14
_STEPS_PER_UNIT = 1024


def matched_rho(x_ranks: Floats, y_ranks: Floats) -> float:
    """The parameter of the normal copula whose Spearman, after these ties, is the data's.

    Takes average ranks. Gives ±1 where the data are as concordant or discordant as ties allow.
    """
    spearman = float(pearson(x_ranks, y_ranks))
    sign = math.copysign(1.0, spearman)
    first, second = np.sort(x_ranks), np.sort(sign * y_ranks)
    attainable = float(pearson(first, second))
    if abs(spearman) >= attainable - _ROUNDING:
        return sign
    if np.diff(first).all() and np.diff(second).all():
        return 2 * math.sin(math.pi * spearman / 6)
    return sign * _solve_series(first, second, abs(spearman), attainable)


def normal_pairings(
    rho: float, n: int, rng: np.random.Generator, sims: int
) -> Iterator[NDArray[np.intp]]:
    """Batches of samples from a normal copula, as pairings that fit any margins and ties.

    With x and y sorted, each row `pairing` stands for the sample `x[pairing], y`.
    """
    for size in batches(sims, n):
        normals = rng.standard_normal((size, 2, n))
        latent_y = rho * np.sort(normals[:, 0], axis=1) + math.sqrt(1 - rho**2) * normals[:, 1]
        yield np.argsort(latent_y, axis=1)


def _solve_series(first: Floats, second: Floats, spearman: float, attainable: float) -> float:
    """Solve Mehler's series, spearman = Σ aₖ bₖ rhoᵏ, taking terms until the rest can't matter."""
    terms = zip(_hermite_coefficients(first), _hermite_coefficients(second), strict=True)
    found = list(islice(terms, 32))
    while True:
        a, b = np.array(found).T
        # One high power stands for the remaining terms, so that the series is exact at rho = 1.
        weights = np.append(a * b, attainable - a @ b)
        powers = np.append(np.arange(1, len(a) + 1), 2 * len(a))
        rho = scipy.optimize.brentq(_gap, 0, 1, args=(weights, powers, spearman), xtol=1e-14)
        # Each set of coefficients has unit length, so Cauchy-Schwarz bounds the remaining terms.
        remainder = rho ** len(a) * math.sqrt(abs((1 - a @ a) * (1 - b @ b)))
        if remainder < _SPEARMAN_ERROR or len(a) >= _MOST_TERMS:
            return float(rho)
        found += islice(terms, len(a))


def _gap(rho: float, weights: Floats, powers: Floats, spearman: float) -> float:
    return float(weights @ rho**powers) - spearman


def _hermite_coefficients(sorted_ranks: Floats) -> Iterator[float]:
    """The standardised rank, a step function of a normal variable, in orthonormal Hermite terms."""
    places, heights = _steps(sorted_ranks)
    previous, current = np.zeros_like(places), np.exp(-(places**2) / 2) / math.sqrt(2 * math.pi)
    for degree in count(1):
        root = math.sqrt(degree)
        yield float(heights @ current) / root
        previous, current = current, (places * current - math.sqrt(degree - 1) * previous) / root


def _steps(sorted_ranks: Floats) -> tuple[Floats, Floats]:
    """Where on the normal scale the rank steps up, and by how many standard deviations."""
    rises = np.diff(sorted_ranks) / sorted_ranks.std()
    before = np.flatnonzero(rises)
    places, heights = scipy.special.ndtri((before + 1) / len(sorted_ranks)), rises[before]
    # Steps within a thousandth of each other are merged, so the work is bounded for any n.
    starts = np.unique(np.round(places * _STEPS_PER_UNIT), return_index=True)[1]
    merged = np.add.reduceat(heights, starts)
    return np.add.reduceat(places * heights, starts) / merged, merged

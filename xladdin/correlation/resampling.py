"""Random draws from a sample, and what a test reads from them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xladdin.randomness import batches
from xladdin.tables import Floats, Mask, Table

ALTERNATIVES = ("two-sided", "greater", "less")
LEVEL = 0.05
# With fewer draws, 2.5% of them is less than one.
FEWEST_DRAWS = 39

_ARITHMETIC_ROUNDING = 1e-13
_WIDEST_TIE = 1e-6
_HISTOGRAM_BINS = 40


def shuffles(values: NDArray[Any], rng: np.random.Generator, draws: int) -> Iterator[NDArray[Any]]:
    """Batches whose rows are independent, uniformly random orderings of `values`."""
    for size in batches(draws, len(values)):
        batch = np.tile(values, (size, 1))
        yield rng.permuted(batch, axis=1, out=batch)


def picks(n: int, rng: np.random.Generator, draws: int) -> Iterator[NDArray[np.intp]]:
    """Batches whose rows are `n` positions drawn with replacement."""
    for size in batches(draws, n):
        # A stated width gives the same draws on 32-bit and 64-bit systems.
        yield rng.integers(n, size=(size, n), dtype=np.int32).astype(np.intp)


def tie_tolerance(*samples: Floats) -> float:
    """How far rounding can part two equal correlations of these samples."""
    return min(relative_rounding(*samples), _WIDEST_TIE)


def relative_rounding(*samples: Floats) -> float:
    """The rounding in these samples and in sums over them, as a share of their spread.

    Values such as 1000000.1 are themselves rounded, by more the larger they are for their spread.
    """
    scaled = (sample / np.abs(sample).max() for sample in samples)
    stored = sum(math.ulp(1.0) / float(sample.std()) for sample in scaled)
    return _ARITHMETIC_ROUNDING + stored


def resampled_p(
    draws: NDArray[Any], observed: float, alternative: str, tolerance: float = _ARITHMETIC_ROUNDING
) -> float:
    """(b + 1) / (B + 1), where b of the B draws are as extreme as `observed`, within `tolerance`.

    The data count as one more draw, which keeps the test valid and p above 0.
    """
    extreme = as_extreme(draws, observed, alternative, tolerance)
    return (int(np.count_nonzero(extreme)) + 1) / (len(draws) + 1)


def as_extreme(
    draws: NDArray[Any], observed: float | Floats, alternative: str, tolerance: float
) -> Mask:
    """Which draws are at least as extreme as `observed`, within `tolerance`. NaN is not."""
    if alternative == "two-sided":
        draws, observed = np.abs(draws), np.abs(observed)
    elif alternative == "less":
        draws, observed = -draws, -observed
    return draws >= observed - tolerance


def equal_tailed_p(draws: Floats, observed: float, tolerance: float) -> float:
    """Twice the smaller one-sided p, at most 1."""
    sides = (resampled_p(draws, observed, side, tolerance) for side in ("greater", "less"))
    return min(1.0, 2 * min(sides))


def p_standard_error(p_value: float, draws: int) -> float:
    """The simulation error of a p-value."""
    return math.sqrt(p_value * (1 - p_value) / draws)


def few_points_notes(n: int) -> Iterator[str]:
    if n == 2:
        yield "Two points always lie on a line: the correlation is 1 or -1, and means nothing."
    elif n == 3:
        yield "Three points have only six pairings, so no correlation can be significant."


def few_draws_notes(draws: int) -> Iterator[str]:
    if draws < FEWEST_DRAWS:
        yield f"Too few draws ({draws}) for a test at 5%. Raise resamples."


def correlation_histogram(correlations: Floats) -> Table:
    """Forty equal bins about 0, just wide enough for the values: midpoint, count and share."""
    largest = float(np.abs(correlations).max())
    reach = next(it for it in (0.01, 0.02, 0.04, 0.1, 0.2, 0.4, 0.8, 1.0) if largest <= it)
    width = 2 * reach / _HISTOGRAM_BINS
    # Rounding first keeps equal values that lie on an edge in one bin.
    bins = np.floor(np.round((correlations + reach) / width, 9)).astype(np.intp)
    counts = np.bincount(np.minimum(bins, _HISTOGRAM_BINS - 1), minlength=_HISTOGRAM_BINS)
    midpoints = np.round((np.arange(_HISTOGRAM_BINS) + 0.5) * width - reach, 9)
    return Table({"correlation": midpoints, "count": counts, "share": counts / len(correlations)})

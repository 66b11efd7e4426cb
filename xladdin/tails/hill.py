"""Hill's estimator of a tail index. Moments of that order and above are infinite."""

from __future__ import annotations

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike

from xladdin.tables import Floats


def default_k(positives: int) -> int:
    """How many of the largest values to use: a tenth of the positive ones, at most 4√n."""
    return max(1, min(positives // 10, int(4 * math.sqrt(positives))))


def hill_indices(descending: Floats) -> Floats:
    """The index for k = 1, 2, ... n - 1, with the (k + 1)th largest value as threshold.

    Takes positive values, largest first. The standard error is the index over √k. NaN where the
    k + 1 largest are all equal.
    """
    k = np.arange(1, len(descending))
    # Summing gaps, none of them negative, keeps ties at exactly 0.
    log_excess = np.cumsum(k * -np.diff(np.log(descending)))
    return k / np.where(log_excess > 0, log_excess, np.nan)


def interval_factors(k: ArrayLike) -> tuple[Floats, Floats]:
    """Under a Pareto tail, k times the true index over the estimate is gamma(k): a 95% interval."""
    return scipy.special.gammaincinv(k, 0.025) / k, scipy.special.gammaincinv(k, 0.975) / k

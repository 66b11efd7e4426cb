"""Pearson, Spearman and Kendall behind one interface, for formulas that take a `method`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xladdin.correlation.coefficients import (
    average_ranks,
    order_codes,
    pearson,
    spearman_of_codes,
    standardise,
)
from xladdin.correlation.kendall import kendall_of_codes
from xladdin.correlation.resampling import shuffles
from xladdin.tables import Floats


@dataclass(frozen=True)
class Method:
    """A coefficient in two steps: `encode` a sample once, then `correlate` any resamples of it.

    The costs are per value drawn, in the units of `limits.check_work`. That of a resample
    leaves room for the test, which a summary runs as well as the interval.
    """

    encode: Callable[[Floats], NDArray[Any]]
    correlate: Callable[[Any, Any], Any]
    # Where the coefficient is Pearson's of some scores, a shuffle takes one dot product.
    scores: Callable[[Floats], Floats] | None
    shuffle_cost: float
    resample_cost: float

    def coefficient(self, x: Floats, y: Floats) -> float:
        return float(self.correlate(self.encode(x), self.encode(y)))

    def attainable(self, x: Floats, y: Floats) -> tuple[float, float]:
        """The least and greatest coefficient over every pairing of the two samples."""
        first, second = self.encode(np.sort(x)), self.encode(np.sort(y))
        return float(self.correlate(first, second[::-1])), float(self.correlate(first, second))

    def shuffled(
        self, x: Floats, y: Floats, rng: np.random.Generator, draws: int
    ) -> Iterator[Floats]:
        """Batches of the coefficient under random pairings."""
        if self.scores is None:
            fixed = self.encode(x)
            return (self.correlate(fixed, it) for it in shuffles(self.encode(y), rng, draws))
        fixed, moving = standardise(self.scores(x)), standardise(self.scores(y))
        return (np.clip(it @ fixed, -1.0, 1.0) for it in shuffles(moving, rng, draws))


METHODS = {
    "pearson": Method(np.asarray, pearson, np.asarray, shuffle_cost=1, resample_cost=2),
    "spearman": Method(
        order_codes, spearman_of_codes, average_ranks, shuffle_cost=1, resample_cost=3
    ),
    "kendall": Method(order_codes, kendall_of_codes, None, shuffle_cost=12, resample_cost=20),
}

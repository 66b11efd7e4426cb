"""What every check reads, and what it gives back."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from xladdin.correlation.coefficients import average_ranks, pearson, standardise
from xladdin.randomness import stream
from xladdin.scaling import scaled_below_one
from xladdin.tables import Floats

OK, WARN, UNTESTED = "ok", "warn", "untested"

_MOST_SIMULATED_ROWS = 5_000


class Finding(NamedTuple):
    verdict: str
    evidence: str
    advice: str = "Nothing to change."


def too_few(n: int, least: int) -> Finding:
    return Finding(
        UNTESTED,
        f"This check needs {least} pairs, and has {n}.",
        "Find more data. Until then, do not assume that this fault is absent.",
    )


def fixed(value: float) -> str:
    """Two decimals, and never -0.00."""
    return f"{round(value, 2) + 0.0:.2f}"


def p_text(p: float) -> str:
    return "p < 0.01" if p < 0.01 else f"p = {p:.3f}"


def names(columns: list[Column]) -> str:
    return " and ".join(column.name for column in columns)


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: Floats

    @cached_property
    def unit(self) -> Floats:
        """Centred and of unit length, so that a dot product is a correlation."""
        return standardise(self.values)

    @cached_property
    def ranks(self) -> Floats:
        return average_ranks(self.values)

    @cached_property
    def scores(self) -> Floats:
        """The ranks on a normal scale, centred and of unit length."""
        return standardise(scipy.special.ndtri(self.ranks / (len(self.values) + 1)))

    @cached_property
    def levels(self) -> tuple[Floats, Floats]:
        """The distinct values, rising, and how often each occurs."""
        values, counts = np.unique(self.values, return_counts=True)
        return values, counts.astype(float)

    @cached_property
    def deviations(self) -> Floats:
        """Distances from the median, with their signs, on a scale that can't overflow."""
        scaled = scaled_below_one(self.values)
        return scaled - float(np.median(scaled))


@dataclass(frozen=True, eq=False)
class Sample:
    """The complete pairs, and their `positions` from 0 among all the rows given."""

    x: Column
    y: Column
    positions: NDArray[np.intp]
    seed: int

    @property
    def n(self) -> int:
        return len(self.positions)

    @property
    def columns(self) -> tuple[Column, Column]:
        return self.x, self.y

    @cached_property
    def pearson(self) -> float:
        return float(pearson(self.x.values, self.y.values))

    @cached_property
    def spearman(self) -> float:
        return float(pearson(self.x.ranks, self.y.ranks))

    @cached_property
    def thinned(self) -> Sample:
        """Random rows, few enough to simulate and enough to show any effect that matters."""
        if self.n <= _MOST_SIMULATED_ROWS:
            return self
        rows = np.sort(stream(self.seed, "thin").permutation(self.n)[:_MOST_SIMULATED_ROWS])
        x, y = (Column(it.name, it.values[rows]) for it in self.columns)
        return Sample(x, y, self.positions[rows], self.seed)

    @property
    def thinning(self) -> str:
        """What to add to evidence that comes from `thinned`."""
        return "" if self.thinned is self else f" From {self.thinned.n:,} random pairs."

"""The regression matrix, kept as a look-up table.

Every regressor is a function of the origin, the age or the calendar period alone. So a cell is
three positions on one line of all periods, and its row of X is the sum of three rows of a small
table. X itself, 111 MB for a two-way model of 240 x 240, is never formed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from xladdin.tables import Floats, Ints, Mask

# One row per axis and one column per cell: the cell's positions on the line of all periods.
Cells: TypeAlias = NDArray[np.intp]


class Axis(IntEnum):
    ORIGIN = 0
    DEVELOPMENT = 1
    CALENDAR = 2


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of the completed triangle: the period of each on each axis."""

    periods: NDArray[np.intp]

    @classmethod
    def of(cls, calendar: Ints) -> Grid:
        return cls(np.array([*np.indices(calendar.shape), calendar], dtype=np.intp))

    def span(self, axis: Axis) -> NDArray[np.intp]:
        return np.arange(self.periods[axis, -1, -1] + 1)

    @property
    def starts(self) -> NDArray[np.intp]:
        """Where each axis starts on the line of all periods, and where the line ends."""
        return np.cumsum([0, *(self.periods[:, -1, -1] + 1)])

    def cells(self, mask: Mask) -> Cells:
        return np.ascontiguousarray(self.periods[:, mask] + self.starts[:-1, None])


@dataclass(frozen=True, eq=False)
class Term:
    """One regressor: its value in each period of one axis."""

    name: str
    axis: Axis
    values: Floats
    is_trend: bool = False


class Design:
    """Products with X, for any set of cells."""

    def __init__(self, grid: Grid, terms: Sequence[Term]) -> None:
        self.terms = tuple(terms)
        self.starts = starts = grid.starts
        self.table = np.zeros((starts[-1], len(terms)))
        for column, term in enumerate(terms):
            self.table[starts[term.axis] : starts[term.axis + 1], column] = term.values

    def latest_trend(self, axis: Axis) -> int | None:
        """The column of the last segment of the trend along `axis`, if there is one."""
        trends = [i for i, term in enumerate(self.terms) if term.is_trend and term.axis == axis]
        return trends[-1] if trends else None

    def column(self, cells: Cells, index: int) -> Floats:
        return self.table[cells, index].sum(axis=0)

    def predict(self, cells: Cells, coefficients: Floats) -> Floats:
        """X b."""
        return (self.table @ coefficients).take(cells).sum(axis=0)

    def totals(self, cells: Cells, values: Floats) -> Floats:
        """X′ v."""
        by_period = np.bincount(cells.ravel(), np.tile(values, 3), len(self.table))
        return self.table.T @ by_period

    def gram(self, cells: Cells, weights: Floats) -> Floats:
        """X′ W X."""
        return self.table.T @ self.weighted_by_period(cells, weights)

    def squares(self, cells: Cells, weights: Floats) -> Floats:
        """The diagonal of X′ W X."""
        by_period = np.bincount(cells.ravel(), np.tile(weights, 3), len(self.table))
        return np.einsum("i,ij,ij->j", by_period, self.table, self.table)

    def weighted_by_period(self, cells: Cells, weights: Floats) -> Floats:
        """The rows of W X, summed over the cells of each period."""
        sums = np.zeros(self.table.shape)
        periods = cells - self.starts[:-1, None]
        parts = [slice(*ends) for ends in pairwise(self.starts)]
        sizes = np.diff(self.starts)
        for axis, part in enumerate(parts):
            sums[part] += (
                np.bincount(periods[axis], weights, sizes[axis])[:, None] * self.table[part]
            )
            for other in range(axis):
                # Any two of a cell's periods fix the third, so no pair comes twice.
                pairs = np.zeros(sizes[axis] * sizes[other])
                pairs[periods[axis] * sizes[other] + periods[other]] = weights
                block = pairs.reshape(sizes[axis], sizes[other])
                sums[part] += block @ self.table[parts[other]]
                sums[parts[other]] += block.T @ self.table[part]
        return sums

    def between_periods(self, covariance: Floats) -> Floats:
        """The covariance of the periods' effects, from that of the coefficients."""
        return self.table @ covariance @ self.table.T

    def variances(self, cells: Cells, covariance: Floats) -> Floats:
        """The diagonal of X V X′."""
        return self.between_periods(covariance)[cells[:, None], cells].sum(axis=(0, 1))

"""Pearson's coefficient and ranks. Each function works along the last axis, so also on batches."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xladdin.inputs import is_constant
from xladdin.tables import Floats

Codes: TypeAlias = NDArray[np.int64]

# The inverse of a smaller power of two would overflow.
_LEAST_EXPONENT = -1022


def standardise(values: Floats) -> Floats:
    """Centred and of unit length, so that a dot product is a correlation. NaN where constant."""
    # Scaling by a power of two is exact, and keeps the squares from overflowing or vanishing.
    ends = np.array([values.min(axis=-1), values.max(axis=-1)])
    _, exponent = np.frexp(np.abs(ends).max(axis=0))
    scale = np.ldexp(1.0, -np.maximum(exponent, _LEAST_EXPONENT))
    centred, constant = values * scale[..., None], is_constant(ends * scale)
    # The second pass takes out the first mean's rounding, which matters under a large offset.
    centred -= centred.mean(axis=-1, keepdims=True)
    centred -= centred.mean(axis=-1, keepdims=True)
    length = np.where(constant, np.nan, np.sqrt(_dot(centred, centred)))
    return centred / length[..., None]


def pearson(x: Floats, y: Floats) -> Any:
    """Pearson's coefficient, never beyond ±1. NaN where either side is constant."""
    first, second = standardise(x), standardise(y)
    # The lengths are 1 but for rounding; dividing by them makes equal samples give exactly 1.
    lengths = np.sqrt(_dot(first, first) * _dot(second, second))
    return np.clip(_dot(first, second) / lengths, -1.0, 1.0)


def skewness(values: Floats) -> float:
    """The third standardised moment of one sample."""
    unit = standardise(values)
    return float(np.sqrt(len(unit)) * _dot(unit * unit, unit))


def order_codes(values: Floats) -> Codes:
    """One sample as 0 for its smallest value, 1 for the next distinct value, and so on."""
    return np.unique(values, return_inverse=True)[1].astype(np.int64)


def average_ranks(values: Floats) -> Floats:
    """Ranks of one sample from 1, with tied values sharing their mean rank."""
    return ranks_of_codes(order_codes(values))


def ranks_of_codes(codes: Codes) -> Floats:
    """Average ranks by counting, so that a resample of `order_codes` needs no sort."""
    rows = np.atleast_2d(codes)
    levels = int(rows.max()) + 1
    slots = (rows + levels * np.arange(len(rows))[:, None]).astype(np.intp, copy=False)
    counts = np.bincount(slots.ravel(), minlength=levels * len(rows)).reshape(-1, levels)
    ranks = counts.cumsum(axis=1) - (counts - 1) / 2
    return ranks.take(slots).reshape(codes.shape)


def spearman_of_codes(x: Codes, y: Codes) -> Any:
    """Spearman's coefficient of `order_codes`, or of resamples of them. NaN where constant."""
    middle = (x.shape[-1] + 1) / 2
    first, second = ranks_of_codes(x) - middle, ranks_of_codes(y) - middle
    lengths = np.sqrt(_dot(first, first) * _dot(second, second))
    return np.clip(_dot(first, second) / np.where(lengths > 0, lengths, np.nan), -1.0, 1.0)


def _dot(x: Floats, y: Floats) -> Any:
    return np.einsum("...i,...i->...", x, y)

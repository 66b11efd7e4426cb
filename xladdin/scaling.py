"""Scaling by a power of two, which is exact and keeps squares from overflowing or vanishing."""

from __future__ import annotations

import numpy as np

from xladdin.tables import Floats


def largest_exponent(values: Floats) -> int:
    """The power of two that just exceeds the size of every value that is not missing."""
    return int(np.frexp(np.fmax.reduce(abs(values), axis=None))[1])


def scaled_below_one(values: Floats) -> Floats:
    return np.asarray(np.ldexp(values, -largest_exponent(values)))

"""Seeded random streams, drawn in batches that bound memory."""

from __future__ import annotations

import zlib
from collections.abc import Iterator

import numpy as np

# Small enough to stay in the processor's cache.
_BATCH_VALUES = 2**17


def stream(seed: int, purpose: str) -> np.random.Generator:
    """A generator for one part of a result, so that parts agree in whatever order they are read."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


def batches(draws: int, values_per_draw: int) -> Iterator[int]:
    """Batch sizes that add up to `draws`."""
    size = max(1, _BATCH_VALUES // max(1, values_per_draw))
    for start in range(0, draws, size):
        yield min(size, draws - start)

"""Kendall's tau-b in n log n time (Knight's method), for one sample or a batch of resamples."""

from __future__ import annotations

from typing import Any

import numpy as np

from xladdin.correlation.coefficients import Codes

# Within blocks this short, comparing every pair is quicker than merging.
_DIRECT_WIDTH = 32
# The stable sort merges two sorted runs in linear time, but only long runs repay its overhead.
_MERGE_WIDTH = 4096


def kendall_of_codes(x: Codes, y: Codes) -> Any:
    """Tau-b of `order_codes`, or of resamples of them, along the last axis. NaN where constant."""
    shape = np.broadcast_shapes(x.shape, y.shape)
    bits = int(y.max()).bit_length()
    joint = np.sort(np.atleast_2d((x << bits) | y), axis=1)
    pairs = shape[-1] * (shape[-1] - 1) / 2
    untied_x = pairs - _tied_pairs(np.sort(x, axis=-1))
    untied_y = pairs - _tied_pairs(np.sort(y, axis=-1))
    untied = untied_x + untied_y - pairs + _tied_pairs(joint)
    # In order of x and then y, the discordant pairs are exactly the inversions of y.
    surplus = untied - 2 * _inversions(joint & ((1 << bits) - 1))
    scale = np.sqrt(untied_x * untied_y)
    return np.clip(surplus / np.where(scale > 0, scale, np.nan), -1.0, 1.0).reshape(shape[:-1])


def _tied_pairs(ordered: Codes) -> Any:
    """Each value is tied with those between it and the start of its run."""
    positions = np.arange(1, ordered.shape[-1], dtype=np.int32)
    starts = np.maximum.accumulate((ordered[..., 1:] != ordered[..., :-1]) * positions, axis=-1)
    return (positions - starts).sum(axis=-1, dtype=np.int64)


def _inversions(codes: Codes) -> Codes:
    """How many pairs of each row are in falling order, by merging ever longer blocks."""
    rows, n = codes.shape
    merges = ((n - 1) // _DIRECT_WIDTH).bit_length()
    width = -(-n // 2**merges)
    # Padding with the largest value, at the end, adds no inversion.
    keys = np.full((rows, width << merges), codes.max(), dtype=np.int32)
    keys[:, :n] = codes
    count = _inversions_within(keys.reshape(-1, width)).reshape(rows, -1).sum(1, dtype=np.int64)
    keys <<= 1
    for _ in range(merges):
        # The lowest bit marks a block's right half. Sorting moves each marked value one place
        # to the left for every larger value in the left half.
        blocks = keys.reshape(rows, -1, 2 * width)
        blocks &= ~1
        blocks[..., width:] |= 1
        blocks.sort(axis=-1, kind="stable" if width >= _MERGE_WIDTH else None)
        places = np.arange(2 * width, dtype=np.int64)
        count += blocks.shape[1] * places[width:].sum() - ((blocks & 1) @ places).sum(axis=1)
        width *= 2
    return count


def _inversions_within(blocks: Any) -> Any:
    columns = np.ascontiguousarray(blocks.T)
    larger_before = np.zeros(columns.shape, dtype=np.uint8)
    for lag in range(1, len(columns)):
        larger_before[lag:] += (columns[:-lag] > columns[lag:]).view(np.uint8)
    return larger_before.sum(axis=0, dtype=np.int32)

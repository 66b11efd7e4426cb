"""Shapes of data, and the ways in which a range is made awkward."""

import numpy as np

SHAPES = {
    "skewed": lambda z: np.exp(z),
    "even": lambda z: z + 5,
    "counts": lambda z: np.floor(np.exp(z / 2 + 1)),
}


def _with_one(values, rng, value):
    values = values.copy()
    values.flat[rng.choice(np.flatnonzero(~np.isnan(values)))] = value
    return values


def _with_line(values, rng, value, axis):
    values = values.copy()
    line = np.moveaxis(values, axis, 0)[rng.integers(values.shape[axis])]
    line[~np.isnan(line)] = value
    return values


TWISTS = {
    "huge": lambda x, rng: x * 1e300,
    "tiny": lambda x, rng: x * 1e-300,
    "largest": lambda x, rng: x / max(np.nanmax(abs(x)), 1) * 1.7e308,
    "subnormal": lambda x, rng: x * 1e-320,
    "offset": lambda x, rng: x + 1e12,
    "last digits": lambda x, rng: x + 1e15,
    "constant": lambda x, rng: x * 0 + 0.1,
    "zeros": lambda x, rng: x * 0,
    "mostly zeros": lambda x, rng: x * (rng.random(x.shape) < 0.2),
    "one value": lambda x, rng: _with_one(x * 0, rng, 3),
    "two values": lambda x, rng: x * 0 + rng.integers(1, 3, x.shape),
    "negative": lambda x, rng: -x,
    "both signs": lambda x, rng: x * rng.choice([-1, 1, 1], x.shape),
    "both ends": lambda x, rng: x * 0 + rng.uniform(-1, 1, x.shape) * 1.7e308,
    "all sizes": lambda x, rng: x * 10.0 ** rng.integers(-300, 300, x.shape),
    "many sizes": lambda x, rng: x * 10.0 ** rng.integers(-12, 12, x.shape),
    "huge outlier": lambda x, rng: _with_one(x, rng, 1e300),
    "tiny outlier": lambda x, rng: _with_one(x, rng, 1e-300),
    "blanks": lambda x, rng: np.where(rng.random(x.shape) < 0.2, np.nan, x),
    "straight": lambda x, rng: x * 0 + np.arange(1, len(x) + 1)[:, None],
    "constant column": lambda x, rng: _with_line(x, rng, 2, axis=1),
    "column of zeros": lambda x, rng: _with_line(x, rng, 0, axis=1),
    "row of zeros": lambda x, rng: _with_line(x, rng, 0, axis=0),
}


# These leave the size of the data alone, so that a change of unit or origin loses nothing.
MILD_TWISTS = (
    *("constant", "zeros", "mostly zeros", "one value", "two values", "negative", "both signs"),
    *("blanks", "straight", "constant column", "column of zeros", "row of zeros"),
)

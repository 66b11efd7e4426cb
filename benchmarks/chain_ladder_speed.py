"""CHAINLADDER with Mack's error, cells in and out, against chainladder-python in one run."""

import math
import timeit

import chainladder
import numpy as np

from xladdin.datasets import taylor_ashe
from xladdin_udfs import CHAINLADDER
from xladdin_udfs.calling import CACHE


def as_cells(values):
    rows = [[None if math.isnan(it) else it for it in row] for row in values.tolist()]
    header = ["origin", *range(1, values.shape[1] + 1)]
    return [header, *([origin, *row] for origin, row in enumerate(rows, 1))]


def ours(cells, show="reserve_se"):
    CACHE.clear()
    return CHAINLADDER(cells, show)


def peer(triangle):
    pattern = chainladder.Development(sigma_interpolation="mack").fit_transform(triangle)
    return chainladder.MackChainladder().fit(pattern).total_mack_std_err_.to_numpy()[0, 0]


def seconds(job, *arguments, calls=1):
    return timeit.timeit(lambda: job(*arguments), number=calls) / calls


def simulated(size):
    origin, age = np.indices((size, size))
    paid = np.random.default_rng(0).gamma(20, np.exp(-3 * age / size)).cumsum(axis=1)
    return np.where(origin + age < size, paid, np.nan)


if __name__ == "__main__":
    cells, triangle = as_cells(taylor_ashe().values), chainladder.load_sample("genins")
    assert math.isclose(ours(cells), peer(triangle), rel_tol=1e-9)
    # Turns of about equal length, so that other load on the machine falls on both.
    turns = [(seconds(ours, cells, calls=50), seconds(peer, triangle)) for _ in range(30)]
    mine, theirs = np.min(turns, axis=0)
    print(f"Taylor-Ashe: {mine * 1e3:.2f} ms against {theirs * 1e3:.1f} ms, {theirs / mine:.0f}x")
    for size in (100, 240):
        summary = seconds(ours, as_cells(simulated(size)), "summary", calls=3)
        print(f"{size} x {size}, both errors: {summary * 1e3:.0f} ms")

"""NEARCORR of random entries, cells in and out, against one eigendecomposition in the same run."""

import sys
import time

import numpy as np

from xladdin_udfs import ISPSD, NEARCORR
from xladdin_udfs.calling import CACHE


def seconds(job, argument):
    CACHE.clear()
    start = time.process_time()
    job(argument)
    return time.process_time() - start


def report(size, low):
    upper = np.triu(np.random.default_rng(0).uniform(low, 1, (size, size)), 1)
    matrix = upper + upper.T + np.eye(size)
    cells = matrix.tolist()
    repeats = 5 if size <= 500 else 1
    runs = [(seconds(np.linalg.eigh, matrix), seconds(NEARCORR, cells)) for _ in range(repeats)]
    eigh, ours = np.min(runs, axis=0)
    assert ISPSD(NEARCORR(cells), "is_correlation") is True
    steps = NEARCORR(cells, "iterations")
    print(f"{size} rows on ({low}, 1): {ours:.2f} s, {steps} steps, {ours / eigh:.1f} times eigh")


if __name__ == "__main__":
    for size in map(int, sys.argv[1:] or ["500", "2000"]):
        for low in (-1, 0):
            report(size, low)

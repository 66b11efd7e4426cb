"""BOOTCORR's p-value against scipy's vectorised permutation test, at 9,999 draws."""

import time
import timeit
from functools import partial

import numpy as np
from scipy import stats

from xladdin.correlation.bootstrap import boot_corr


def ours(x, y):
    return boot_corr(x, y).p_value


def scipys(x, y):
    def statistic(shuffled, axis):
        return stats.pearsonr(shuffled, y, axis=axis).statistic

    return stats.permutation_test((x,), statistic, permutation_type="pairings", vectorized=True)


def best_seconds(job):
    return min(timeit.repeat(job, timer=time.process_time, repeat=5, number=1))


if __name__ == "__main__":
    for n in (37, 1_000):
        x, y = np.random.default_rng(0).lognormal(size=(2, n))
        own, peer = (best_seconds(partial(test, x, y)) for test in (ours, scipys))
        print(f"{n:>5} rows: {own * 1e3:.1f} ms, scipy {peer * 1e3:.0f} ms, {peer / own:.1f}x")

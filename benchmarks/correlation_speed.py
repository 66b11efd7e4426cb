"""BOOTCORR and CORRPAIRS against scipy's vectorised permutation test, at 9,999 draws."""

import time
import timeit
from functools import partial
from itertools import combinations

import numpy as np
from scipy import stats

from xladdin.correlation.bootstrap import boot_corr
from xladdin.correlation.pairs import corr_pairs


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
    data = np.random.default_rng(0).lognormal(size=(37, 20))
    own = best_seconds(lambda: corr_pairs(data).p_values)
    start = time.process_time()
    for x, y in combinations(data.T, 2):
        scipys(x, y)
    peer = time.process_time() - start
    print(f"37 x 20, all pairs: {own * 1e3:.0f} ms, scipy {peer:.1f} s, {peer / own:.0f}x")

"""BOOTRESERVE against chainladder-python: time, memory and agreement, in one run."""

import time
import tracemalloc
import warnings

import chainladder
import numpy as np
from regression_speed import simulated

import xladdin_udfs
from xladdin import boot_reserve
from xladdin.datasets import taylor_ashe

SIMS = 10_000
CELLS = [[None if np.isnan(it) else it for it in row] for row in taylor_ashe().values.tolist()]


def ours(seed):
    # A new seed defeats the cache.
    summary = dict(xladdin_udfs.BOOTRESERVE(CELLS, "summary", sims=SIMS, seed=seed))
    return summary["reserve"], summary["reserve_se"]


def peer(seed, triangle=chainladder.load_sample("genins")):  # noqa: B008
    with warnings.catch_warnings(action="ignore"):
        sampler = chainladder.BootstrapODPSample(n_sims=SIMS, random_state=seed)
        reserves = chainladder.Chainladder().fit(sampler.fit_transform(triangle)).ibnr_
        totals = reserves.sum("origin").values.ravel()
    return totals.mean(), totals.std(ddof=1)


def largest(seed):
    result = boot_reserve(simulated(240), basis="incremental", sims=SIMS, seed=seed)
    return result.reserve, result.reserve_se


def measure(job, repeats):
    """The least processor time, after a first run that traces memory."""
    tracemalloc.start()
    reserve, error = job(1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    times = []
    for seed in range(2, 2 + repeats):
        start = time.process_time()
        job(seed)
        times.append(time.process_time() - start)
    print(f"{job.__name__}: {min(times):.4f} s, {peak / 1e6:.0f} MB, {reserve:,.0f} ± {error:,.0f}")
    return min(times), (reserve, error)


if __name__ == "__main__":
    (fast, answer), (slow, expected) = measure(ours, 10), measure(peer, 2)
    np.testing.assert_allclose(answer, expected, rtol=0.05)
    print(f"{slow / fast:.0f} times as fast as chainladder {chainladder.__version__}")
    measure(largest, 1)

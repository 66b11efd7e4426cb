"""The worst VaR of eight unlike GPD risks against the rearrangement-algorithm package."""

import time

import numpy as np
from rearrangement_algorithm import bounds_VaR

from xladdin_udfs import VARBOUNDS
from xladdin_udfs.calling import CACHE

SHAPES = (1.19, 1.17, 1.01, 1.39, 1.23, 1.22, 0.85, 0.98)
SCALES = (774, 254, 233, 412, 107, 243, 314, 124)
RISKS = list(zip(SHAPES, SCALES, strict=True))


def ours():
    CACHE.clear()
    return VARBOUNDS([[f"gpd({shape}, {scale})"] for shape, scale in RISKS], 0.99, "worst")


def peer(rows):
    quantiles = [lambda p, k=k, scale=scale: scale * ((1 - p) ** -k - 1) / k for k, scale in RISKS]
    (low, _), (high, _) = bounds_VaR(0.99, quantiles, rows, abstol=100, lookback=8, method="upper")
    return low, high


def timed(job, *arguments):
    runs = []
    for _ in range(3):
        start = time.process_time()
        answer = job(*arguments)
        runs.append(time.process_time() - start)
    return min(runs), answer


if __name__ == "__main__":
    np.seterr(divide="ignore")  # The peer asks for the quantile at 1.
    seconds, worst = timed(ours)
    print(f"VARBOUNDS: {worst:,.0f} in {seconds:.3f} s")
    # The peer gets the coarsest grid on which its bounds are within 0.1%.
    for rows in (2**power for power in range(10, 18)):
        peer_seconds, (low, high) = timed(peer, rows)
        if high - low <= 1e-3 * low:
            break
    print(f"Peer, {rows:,} rows: {low:,.0f} to {high:,.0f} in {peer_seconds:.3f} s")
    print(f"{peer_seconds / seconds:.1f} times as fast")

"""GPDFIT's shape, cells in and out, beside scipy on the Danish losses above 10.

Usage: python benchmarks/tail_speed.py path/to/danish_fire.csv
"""

import sys
import timeit

import pandas as pd
from scipy import stats

from xladdin_udfs import GPDFIT
from xladdin_udfs.calling import CACHE


def main(path):
    losses = pd.read_csv(path)["loss"].to_numpy()
    cells = losses[:, None].tolist()

    def ours():
        CACHE.clear()
        return GPDFIT(cells, 10, "shape")

    def peer():
        return stats.genpareto.fit(losses[losses > 10] - 10, floc=0)[0]

    assert abs(ours() - peer()) < 1e-3
    our_time, peer_time = (min(timeit.repeat(it, number=1, repeat=50)) for it in (ours, peer))
    print(f"{our_time * 1e3:.2f} ms against {peer_time * 1e3:.2f} ms: {peer_time / our_time:.1f}x")


if __name__ == "__main__":
    main(sys.argv[1])

"""BOOTRESERVE's coverage when its model is true, and its agreement with Meyers on real data.

Usage: python benchmarks/bootstrap_accuracy.py path/to/cas_1988_1997.csv path/to/meyers_200.csv
"""

import sys

import numpy as np
import pandas as pd
from cas_answers import read_squares

from xladdin import boot_reserve
from xladdin.errors import NoAnswerError


def coverage(triangles=2000):
    generator = np.random.default_rng(0)
    origin, age = np.indices((10, 10))
    past, hits = origin + age < 10, 0
    for seed in range(triangles):
        paid = 20 * generator.poisson(100 * 1.03**origin * 0.7**age)
        known = np.where(past, paid, np.nan)
        result = boot_reserve(known, basis="incremental", sims=2000, seed=seed)
        hits += result.p05 <= paid[~past].sum() <= result.p95
    print(f"Simulated: p05 to p95 covers {hits / triangles:.1%} of {triangles:,}")


def against_meyers(squares, published):
    rows = []
    for his in pd.read_csv(published).itertuples():
        paid = np.array(squares[his.line, str(his.group)][0], dtype=float)
        try:
            result = boot_reserve(paid)
        except NoAnswerError:
            continue
        latest = np.fliplr(paid).trace()
        rows.append(
            {
                "ultimate within 1%": abs((latest + result.reserve) / his.odp_estimate - 1) < 0.01,
                "error within 10%": abs(result.reserve_se - his.odp_se) < 0.1 * his.odp_se,
                "his error over twice ours": his.odp_se > 2 * result.reserve_se,
                "his error 0": his.odp_se == 0,
                "outcome in our 90%": result.p05 <= his.actual_ultimate - latest <= result.p95,
                "outcome in his 90%": 5 <= his.odp_pct <= 95,
            }
        )
    print(f"Answered {len(rows)} of Meyers' triangles\n{pd.DataFrame(rows).sum().to_string()}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    coverage()
    against_meyers(read_squares(sys.argv[1]), sys.argv[2])

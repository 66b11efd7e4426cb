"""How often MICROCORR rejects independent heavy-tailed panels at 5%. Fails above 6%."""

import sys

import numpy as np

from xladdin import micro_corr

PANELS, RESAMPLES = 6_000, 39
MARGINS = {
    "Pareto 1.1": lambda rng, shape: rng.pareto(1.1, shape),
    "80% zeros": lambda rng, shape: rng.pareto(1.1, shape) * (rng.random(shape) < 0.2),
    "30% blanks": lambda rng, shape: np.where(
        rng.random(shape) < 0.3, np.nan, rng.pareto(1.1, shape)
    ),
}


def rejection_rate(margin, shape):
    rng = np.random.default_rng(shape)
    tests = (micro_corr(margin(rng, shape), resamples=RESAMPLES, seed=it) for it in range(PANELS))
    return np.mean([test.p_value <= 0.05 for test in tests])


if __name__ == "__main__":
    rates = []
    for shape in ((12, 10), (30, 50)):
        for name, margin in MARGINS.items():
            rates.append(rejection_rate(margin, shape))
            print(f"{shape[0]} x {shape[1]}, {name}: {rates[-1]:.1%}", flush=True)
    sys.exit(int(max(rates) > 0.06))

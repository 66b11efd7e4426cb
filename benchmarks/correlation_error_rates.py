"""How often BOOTCORR and TAILDEP reject a true null at 5%, by margin and sample size."""

from collections import defaultdict
from contextlib import suppress
from itertools import product

import numpy as np

from xladdin.copulas.tail_dependence import tail_dep
from xladdin.correlation.bootstrap import boot_corr
from xladdin.errors import NoAnswerError, NotAvailableError

MARGINS = {
    "skewed": lambda z: np.exp(1.5 * z),
    "discrete": lambda z: np.digitize(z, [-0.34, 0.63, 1.4, 2.08]),
    "mostly zero": lambda z: np.where(z > 0.84, np.exp(2 * z), 0),
}
BOOTCORR_SAMPLES, TAILDEP_SAMPLES, DRAWS = 5_000, 1_000, 99


def boot_corr_p_values(margin, n, rng):
    for seed in range(BOOTCORR_SAMPLES):
        x, y = margin(rng.normal(size=(2, n)))
        for sampling in ("shuffle", "replace"):
            with suppress(NoAnswerError):
                result = boot_corr(x, y, sampling=sampling, resamples=DRAWS, seed=seed)
                yield sampling, result.p_value
                yield f"{sampling}, equal-tailed", result.p_equal_tailed


def tail_dep_p_values(margin, n, rng):
    for seed, rho in product(range(TAILDEP_SAMPLES), (0, 0.6)):
        z, noise = rng.normal(size=(2, n))
        x, y = margin(z), margin(rho * z + (1 - rho**2) ** 0.5 * noise)
        with suppress(NoAnswerError):
            result = tail_dep(x, y, sims=DRAWS, seed=seed)
            for label in ("upper_p", "lower_p"):
                with suppress(NotAvailableError):
                    yield f"{label}, rho {rho}", getattr(result, label)


if __name__ == "__main__":
    for test, name, n in product((boot_corr_p_values, tail_dep_p_values), MARGINS, (20, 50, 200)):
        rejected = defaultdict(list)
        for label, p_value in test(MARGINS[name], n, np.random.default_rng(n)):
            rejected[label].append(p_value <= 0.05)
        rates = "; ".join(f"{label} {np.mean(it):.1%}" for label, it in sorted(rejected.items()))
        print(f"{name}, {n} rows: {rates}", flush=True)

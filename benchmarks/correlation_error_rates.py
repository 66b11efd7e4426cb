"""How often each test of dependence rejects a true null at 5%, by margin and sample size.

Prints the table in docs/validation.md, and fails if one of our tests is above 6%. Arguments
choose the rows that contain any of them: `python correlation_error_rates.py TAILDEP kendall`.
"""

import sys
from contextlib import suppress
from functools import partial
from itertools import product

import numpy as np
from scipy import special

from xladdin import boot_autocorr, boot_corr, corr_pairs, indep_test, tail_dep
from xladdin.errors import NoAnswerError, NotAvailableError

MARGINS = {
    "skewed": lambda z: np.exp(1.5 * z),
    "discrete": lambda z: np.digitize(z, [-0.34, 0.63, 1.4, 2.08]),
    "mostly zero": lambda z: np.where(z > 0.84, np.exp(2 * z), 0),
}
SIZES = (20, 50, 200)
LEVEL, CEILING = 0.05, 0.06
# 5% of one more than each is whole. The larger is for tests that may leave draws out.
FEW_DRAWS, DRAWS = 39, 99
BLOCK, MOST_SAMPLES = 2_000, 40_000


def t_test(sample, seed):
    x, y = sample(2)
    if np.ptp(x) == 0 or np.ptp(y) == 0:
        raise NoAnswerError("constant")
    return special.betainc(len(x) / 2 - 1, 0.5, max(1 - np.corrcoef(x, y)[0, 1] ** 2, 0))


def bootcorr(sample, seed, method, sampling="shuffle", label="p_value"):
    draws = FEW_DRAWS if sampling == "shuffle" else DRAWS
    result = boot_corr(*sample(2), method=method, sampling=sampling, resamples=draws, seed=seed)
    return getattr(result, label)


def bootautocorr(sample, seed, trend, rise=0):
    (x,) = sample(1)
    line = rise * x.std() * np.linspace(0, 1, len(x))
    return boot_autocorr(x + line, trend=trend, resamples=FEW_DRAWS, seed=seed).p_value


def corrpairs(sample, seed, table):
    p_values = getattr(corr_pairs(sample(5).T, resamples=FEW_DRAWS, seed=seed), table).values
    return np.nanmin(p_values) if table == "adjusted" else p_values[0, 1]


def indeptest(sample, seed):
    return indep_test(*sample(2), resamples=FEW_DRAWS, seed=seed).p_value


def taildep(sample, seed, label, rho):
    return getattr(tail_dep(*sample(2, rho), sims=FEW_DRAWS, seed=seed), label)


TEXTBOOK = "Textbook t test"
TESTS = {
    TEXTBOOK: t_test,
    **{
        f"BOOTCORR {method}, {sampling}": partial(bootcorr, method=method, sampling=sampling)
        for sampling, method in product(("shuffle", "replace"), ("pearson", "spearman", "kendall"))
    },
    "BOOTCORR `p_equal_tailed`": partial(bootcorr, method="pearson", label="p_equal_tailed"),
    "BOOTAUTOCORR keep": partial(bootautocorr, trend="keep"),
    "BOOTAUTOCORR remove": partial(bootautocorr, trend="remove"),
    "BOOTAUTOCORR remove, with a trend": partial(bootautocorr, trend="remove", rise=3),
    "CORRPAIRS `p_values`, one pair": partial(corrpairs, table="p_values"),
    "CORRPAIRS `adjusted`, any of 10 pairs": partial(corrpairs, table="adjusted"),
    "INDEPTEST": indeptest,
    **{
        f"TAILDEP `{label}`, rho {rho}": partial(taildep, label=label, rho=rho)
        for label, rho in product(("upper_p", "lower_p"), (0, 0.6))
    },
}


def rejection_rate(test, margin, n):
    """Adds samples until the rate is three standard errors from the ceiling. None if few answer."""
    rng = np.random.default_rng(n)

    def sample(columns, rho=0):
        z = rng.normal(size=(columns, n))
        z[1:] = rho * z[0] + (1 - rho**2) ** 0.5 * z[1:]
        return margin(z)

    rejected = []
    for start in range(0, MOST_SAMPLES, BLOCK):
        for seed in range(start, start + BLOCK):
            with suppress(NoAnswerError, NotAvailableError):
                rejected.append(test(sample, seed) <= LEVEL)
        if len(rejected) < BLOCK / 10:
            return None
        rate = np.mean(rejected)
        if abs(rate - CEILING) > 3 * np.sqrt(CEILING * (1 - CEILING) / len(rejected)):
            break
    return rate


if __name__ == "__main__":
    cases, too_high = list(product(MARGINS, SIZES)), []
    print("| Test |", " | ".join(f"{margin}, {n}" for margin, n in cases), "|")
    print("|---" * (len(cases) + 1) + "|")
    for name, test in TESTS.items():
        if any(word in name for word in sys.argv[1:] or [""]):
            rates = [rejection_rate(test, MARGINS[margin], n) for margin, n in cases]
            cells = ("n/a" if rate is None else f"{100 * rate:.1f}" for rate in rates)
            print(f"| {name} |", " | ".join(cells), "|", flush=True)
            if name != TEXTBOOK and any(rate and rate > CEILING for rate in rates):
                too_high.append(name)
    sys.exit(f"Above {CEILING:.0%}: {'; '.join(too_high)}" if too_high else 0)

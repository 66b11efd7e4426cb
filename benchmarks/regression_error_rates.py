"""How often TRIANGLEREG's 95% intervals hold the truth, and how often `auto` finds a break."""

import numpy as np
import scipy

from xladdin.reserving.regression import ERRORS, triangle_reg

ORIGIN, AGE = np.indices((10, 10))
PAST = ORIGIN + AGE < 10
MEANS = np.exp(10 - 0.2 * AGE + 0.08 * (ORIGIN + AGE))
SIGMA, DISPERSION = 0.3, 1_500
AUTO = {"dev_breaks": "auto", "cal_breaks": "auto", "origin_breaks": "auto"}


def fits(errors, count, **options):
    rng = np.random.default_rng(0)
    draw = {
        "lognormal": lambda: rng.lognormal(np.log(MEANS), SIGMA),
        "odp": lambda: DISPERSION * rng.poisson(MEANS / DISPERSION),
        "gamma": lambda: rng.gamma(SIGMA**-2, MEANS * SIGMA**2),
    }[errors]
    for _ in range(count):
        paid = draw()
        triangle = np.where(PAST, paid, np.nan)
        fit = triangle_reg(triangle, basis="incremental", errors=errors, **options)
        yield fit, paid[~PAST].sum()


def covers(fit, outcome):
    misses = (
        (fit.dev_trend + 0.2) / fit.dev_trend_se,
        (fit.cal_trend - 0.08) / fit.cal_trend_se,
        (fit.reserve - outcome) / fit.reserve_se,
    )
    return np.abs(misses) <= scipy.special.stdtrit(fit.n - 3, 0.975)


if __name__ == "__main__":
    print("errors dev_trend cal_trend reserve false_break")
    for errors in ERRORS:
        coverage = np.mean([covers(*case) for case in fits(errors, 2_000)], axis=0)
        false = np.mean([len(fit.coefficients) > 3 for fit, _ in fits(errors, 500, **AUTO)])
        print(errors, *(f"{rate:.2%}" for rate in (*coverage, false)))

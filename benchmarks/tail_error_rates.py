"""How often TAILINDEX's verdicts are wrong, and how often GPDFIT's intervals cover the truth.

Usage: python benchmarks/tail_error_rates.py [verdicts] [coverage]
"""

import math
import sys

import numpy as np
from scipy import stats

from xladdin import gpd_fit, tail_index
from xladdin.errors import NoAnswerError
from xladdin.tails.mean_excess import slope_index

# Each law with its true tail index.
LAWS = {
    "pareto(0.7)": (lambda g, n: g.pareto(0.7, n), 0.7),
    "pareto(1) + 1": (lambda g, n: g.pareto(1, n) + 1, 1),
    "pareto(1.1)": (lambda g, n: g.pareto(1.1, n), 1.1),
    "pareto(1.5)": (lambda g, n: g.pareto(1.5, n), 1.5),
    "pareto(2) + 100": (lambda g, n: g.pareto(2, n) + 100, 2),
    "pareto(2.1)": (lambda g, n: g.pareto(2.1, n), 2.1),
    "pareto(1.8), rounded": (lambda g, n: g.pareto(1.8, n).round(), 1.8),
    "pareto(2.5), rounded": (lambda g, n: g.pareto(2.5, n).round(), 2.5),
    "pareto(1.5), half zeros": (lambda g, n: g.pareto(1.5, n) * (g.random(n) < 0.5), 1.5),
    "exponential": (lambda g, n: g.exponential(1, n), math.inf),
    "exponential, rounded": (lambda g, n: g.exponential(2, n).round(), math.inf),
    "exponential, 70% zeros": (lambda g, n: g.exponential(1, n) * (g.random(n) < 0.3), math.inf),
    "normal": (lambda g, n: g.normal(0, 1, n), math.inf),
    "lognormal(0, 1)": (lambda g, n: g.lognormal(0, 1, n), math.inf),
    "lognormal(0, 2)": (lambda g, n: g.lognormal(0, 2, n), math.inf),
}


def verdicts(samples=300):
    print("Right and wrong verdicts on the mean, then the variance; slope_index given")
    for n in (37, 5000):
        for name, (draw, index) in LAWS.items():
            generator, counts = np.random.default_rng(0), np.zeros(5)
            for _ in range(samples):
                result = tail_index(x := draw(generator, n))
                found = []
                for order, verdict in ((1, result.mean_exists), (2, result.variance_exists)):
                    right, wrong = ("yes", "no") if index > order else ("no", "yes")
                    found += [verdict == right, verdict == wrong]
                counts += [*found, not math.isnan(slope_index(x))]
            print(f"{n:5} {name:24}", *(f"{share:6.1%}" for share in counts / samples))


def coverage(samples=300):
    print("Fitted; then coverage of the shape, and of levels at the first period and at 1,000")
    for n, rate in ((37, 0.4), (1000, 0.1)):
        for shape in (-0.7, -0.3, 0, 0.5, 1.2):
            generator, law, hits = np.random.default_rng(0), stats.genpareto(shape), []
            for x in law.rvs((samples, n), random_state=generator):
                try:
                    fit = gpd_fit(x, law.isf(rate))
                except NoAnswerError:
                    continue
                table = fit.return_levels
                truth = law.isf(1 / table["period"])
                inside = (table["low"] <= truth) & (truth <= table["high"])
                far = inside[table["period"] == 1000][0]
                hits.append([fit.shape_low <= shape <= fit.shape_high, inside[0], far])
            shares = len(hits) / samples, *np.mean(hits, axis=0)
            print(f"{n:5} shape {shape:4}", *(f"{share:6.1%}" for share in shares))


if __name__ == "__main__":
    for part in sys.argv[1:] or ("verdicts", "coverage"):
        {"verdicts": verdicts, "coverage": coverage}[part]()

"""How often CORRCHECK warns: on normal data, and on data built to have each fault.

python benchmarks/corrcheck_error_rates.py [samples]
"""

import sys
from collections import Counter

import numpy as np
from scipy import special, stats

from xladdin import corr_check
from xladdin.errors import NotAvailableError

ROWS = 200
# Rows and correlation.
SOUND = [
    *((n, 0.5) for n in (20, 50, 200, 1_000, 100_000)),
    *((200, rho) for rho in (-0.5, 0, 0.2, 0.9, 0.99)),
]


def normal(rng, rho=0.5, n=ROWS):
    x, noise = rng.standard_normal((2, n))
    return np.array([x, rho * x + np.sqrt(1 - rho**2) * noise])


def margins(law, rho=0.5):
    return lambda rng: law.ppf(special.ndtr(normal(rng, rho)))


def curve(shape, noise=0.0, law=stats.uniform(-1, 2)):  # noqa: B008
    def draw(rng):
        x = law.rvs(size=ROWS, random_state=rng)
        return x, shape(x) + noise * rng.standard_normal(ROWS)

    return draw


def planted(rho, *points):
    def draw(rng):
        sample = normal(rng, rho)
        sample[:, rng.choice(ROWS, len(points), replace=False)] = np.transpose(points)
        return sample

    return draw


def mostly_zero(rng):
    return np.exp(normal(rng)) * (rng.random((2, ROWS)) < 0.3)


def ring(rng):
    angle = rng.uniform(0, 2 * np.pi, ROWS)
    return np.array([np.cos(angle), np.sin(angle)]) + 0.1 * normal(rng, 0)


def t_copula(df, rho=0.5, n=ROWS):
    return lambda rng: normal(rng, rho, n) / np.sqrt(rng.chisquare(df, n) / df)


def clayton(theta, n=ROWS):
    return lambda rng: (
        (1 + rng.exponential(size=(2, n)) / rng.gamma(1 / theta, size=n)) ** (-1 / theta)
    )


def gumbel(theta, n=ROWS):
    def draw(rng):
        # A positive stable frailty, by Kanter's representation.
        a, angle = 1 / theta, rng.uniform(0, np.pi, n)
        frailty = np.sin(a * angle) / np.sin(angle) ** theta
        frailty *= (np.sin((1 - a) * angle) / rng.exponential(size=n)) ** (theta - 1)
        return np.exp(-((rng.exponential(size=(2, n)) / frailty) ** a))

    return draw


def autoregressive(phi):
    def draw(rng):
        sample = normal(rng)
        for row in range(1, ROWS):
            sample[:, row] += phi * sample[:, row - 1]
        return sample

    return draw


def trending(x_rise, y_rise):
    return lambda rng: normal(rng, 0) + np.outer([x_rise, y_rise], np.linspace(0, 1, ROWS))


FAULTS = {
    "sample_size": {f"{n} pairs": lambda rng, n=n: normal(rng, n=n) for n in (2, 3, 5, 20)},
    "significance": {
        "independent normals": lambda rng: normal(rng, 0),
        "independent lognormals": lambda rng: np.exp(normal(rng, 0)),
        "two points": lambda rng: normal(rng, n=2),
    },
    "linearity": {
        "cubic": curve(lambda x: x**3),
        "noisy cubic": curve(lambda x: x**3, 0.15),
        "cubic of a normal": curve(lambda x: x**3, 1, stats.norm),
        "parabola": curve(np.square),
        "noisy parabola": curve(np.square, 0.5),
        "exponential curve": curve(np.exp, 0.5, stats.norm),
        "logarithm": curve(np.log, 0.2, stats.uniform(0.05, 1)),
    },
    "skewness": {
        "lognormal(0, 1)": margins(stats.lognorm(1)),
        "lognormal(0, 0.5)": margins(stats.lognorm(0.5)),
        "exponential": margins(stats.expon),
        "gamma(2)": margins(stats.gamma(2)),
    },
    "discreteness": {
        "Poisson(1)": margins(stats.poisson(1)),
        "Poisson(10)": margins(stats.poisson(10)),
        "yes or no": margins(stats.bernoulli(0.3)),
        "mostly zeros": mostly_zero,
    },
    "boundary": {
        "mostly zeros": mostly_zero,
        "capped": lambda rng: np.minimum(normal(rng), 1.3),
        "exponential": margins(stats.expon),
        "lognormal(0, 1)": margins(stats.lognorm(1)),
        "uniform": margins(stats.uniform),
    },
    "attainable_range": {
        "lognormals, sigma 1 and 3": lambda rng: np.exp(normal(rng) * [[1], [3]]),
        "normal and lognormal": lambda rng: (lambda x, y: (x, np.exp(y)))(*normal(rng)),
        "exponentials": margins(stats.expon),
        "Poisson(0.5)": margins(stats.poisson(0.5)),
    },
    "finite_variance": {
        "Pareto(1.2)": margins(stats.pareto(1.2)),
        "Pareto(1.5)": margins(stats.pareto(1.5)),
        "Pareto(1.9)": margins(stats.pareto(1.9)),
        "Cauchy": margins(stats.cauchy),
        "normal and t(2)": lambda rng: (rng.normal(size=ROWS), rng.standard_t(2, ROWS)),
        "normal and t(2), 500 rows": lambda rng: (rng.normal(size=500), rng.standard_t(2, 500)),
    },
    "outliers": {
        "one at (10, 10)": planted(0, (10, 10)),
        "one at (6, 6)": planted(0, (6, 6)),
        "one against the line": planted(0.8, (4, -4)),
        "one slip of units": planted(0.5, (0, 100)),
        "five together": planted(0, *[(5, 5)] * 5),
        "one at (10, 10), correlation 0.5": planted(0.5, (10, 10)),
    },
    "tail_dependence": {
        "t(2)": t_copula(2),
        "t(3)": t_copula(3),
        "t(4)": t_copula(4),
        "t(3), correlation 0": t_copula(3, 0),
        "t(4), 500 rows": t_copula(4, n=500),
        "Gumbel(1.5)": gumbel(1.5),
        "Gumbel(2)": gumbel(2),
        "Gumbel(3)": gumbel(3),
        "Gumbel(1.5), 500 rows": gumbel(1.5, 500),
        "Clayton(1)": clayton(1),
        "Clayton(2)": clayton(2),
    },
    "hidden_dependence": {
        "parabola": curve(np.square),
        "parabola of a normal": curve(np.square, 1, stats.norm),
        "ring": ring,
        "wave": curve(lambda x: np.cos(3 * np.pi * x), 0.3),
        "funnel": lambda rng: np.cumprod(normal(rng, 0), axis=0),
        "countermonotonic lognormals": lambda rng: np.exp(2 * normal(rng, -1)),
    },
    "serial_dependence": {f"AR(1), {phi}": autoregressive(phi) for phi in (0.3, 0.5, 0.9, -0.5, 1)},
    "common_trend": {
        "both rise 1.5 sd": trending(1.5, 1.5),
        "both rise 10 sd": trending(10, 10),
        "one rises, one falls": trending(3, -3),
        "inflation": lambda rng: np.exp(trending(2, 2)(rng)),
    },
}


def false_warnings(n, rho, samples):
    """The share of bivariate normal samples on which each check warns."""
    rng, counts = np.random.default_rng(1), Counter()
    for seed in range(samples):
        table = corr_check(*normal(rng, rho, n), seed=seed).checks
        counts.update(table["check"][table["verdict"] == "warn"].tolist())
    return {check: count / samples for check, count in counts.most_common()}


def warning_rate(check, draw, samples):
    rng, warned = np.random.default_rng(2), 0
    for seed in range(samples):
        try:
            warned += getattr(corr_check(*draw(rng), seed=seed), check) == "warn"
        except NotAvailableError:
            continue
    return warned / samples


def main(samples=100):
    for check, cases in FAULTS.items():
        rates = (f"{name} {warning_rate(check, it, samples):.0%}" for name, it in cases.items())
        print(f"{check}: {'; '.join(rates)}", flush=True)
    for n, rho in SOUND:
        count = samples // (1 if n <= ROWS else 5 if n <= 1_000 else 40)
        rates = false_warnings(n, rho, max(1, count))
        each = ", ".join(f"{check} {rate:.1%}" for check, rate in rates.items())
        print(f"{n:,} rows, correlation {rho}: {sum(rates.values()):.2f} ({each})", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

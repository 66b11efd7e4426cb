import itertools
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from xladdin.correlation.attainable import max_corr, min_corr
from xladdin.errors import NoAnswerError


def assert_bounds(a, b, largest, smallest, error=1e-8):
    for result in (max_corr(a, b), min_corr(b, a)):
        assert (result.max, result.min) == pytest.approx((largest, smallest), abs=error)


@pytest.mark.parametrize(
    ("sigma", "smallest", "largest"),
    [
        (1, -0.3678794, 1),
        (2, -0.0901002, 0.6657553),
        (3, -0.0080533, 0.1617554),
        (4, -0.0002512, 0.0137166),
        (5, -0.0000028, 0.0004191),
    ],
)
def test_puccetti_table_1_1(sigma, smallest, largest):
    assert_bounds("lognormal(0,1)", f"lognormal(0,{sigma})", largest, smallest, 1e-7)


@pytest.mark.parametrize(("s", "t"), [(1e-6, 2), (5, 6), (20, 20.5)])
def test_lognormals_in_closed_form(s, t):
    scale = math.sqrt(math.expm1(s * s)) * math.sqrt(math.expm1(t * t))
    bounds = math.expm1(s * t) / scale, math.expm1(-s * t) / scale
    assert_bounds(f"lognormal(900, {s})", f"lognormal(0, {t})", *bounds)


@pytest.mark.parametrize(("x", "y"), [(1 / 2.01, 1 / 2.001), (0.49999, 0.3), (-30, 0.4)])
def test_generalised_paretos_in_closed_form(x, y):
    scale = math.sqrt((1 - 2 * x) * (1 - 2 * y))
    opposed = (special.beta(1 - x, 1 - y) * (1 - x) * (1 - y) - 1) / (x * y)
    assert_bounds(f"gpd({x}, 1)", f"gpd({y}, 7)", scale / (1 - x - y), opposed * scale)


def test_heavy_t_against_quadrature_with_a_power_tail():
    a, b, cut = stats.t(2.001), stats.t(2.1), 40

    def product(s):
        return a.isf(np.exp(-s)) * b.isf(np.exp(-s)) * np.exp(-s)

    body = integrate.fixed_quad(product, math.log(2), cut, n=300)[0]
    expected = 2 * (body + product(cut) / (1 - 1 / 2.001 - 1 / 2.1)) / (a.std() * b.std())
    assert_bounds("t(2.001)", "t(2.1)", expected, -expected, 1e-7)


PEERS = {
    "normal(1, 2)": stats.norm(1, 2),
    "lognormal(0, 1)": stats.lognorm(1),
    "gamma(0.001, 1)": stats.gamma(0.001),
    "exponential(2)": stats.expon(scale=2),
    "weibull(0.5, 1)": stats.weibull_min(0.5),
    "t(6)": stats.t(6),
    "pareto(6)": stats.lomax(6),
    "gpd(-0.3, 1)": stats.genpareto(-0.3),
    "beta(0.02, 0.05)": stats.beta(0.02, 0.05),
    "uniform(0, 1)": stats.uniform(),
    "poisson(2)": stats.poisson(2),
    "negbin(2, 4)": stats.nbinom(2, 0.5),
    "binomial(4, 0.2)": stats.binom(4, 0.2),
}


def test_every_pair_of_families_against_quadrature_of_scipy_quantiles():
    counts = [peer for peer in PEERS.values() if hasattr(peer.dist, "pmf")]
    steps = np.concatenate([tail(np.arange(60)) for it in counts for tail in (it.cdf, it.sf)])
    edges = np.concatenate([np.geomspace(1e-15, 0.01, 150), np.linspace(0.01, 0.5, 200), steps])
    edges = np.unique(edges[(edges >= 1e-15) & (edges <= 0.5)])
    nodes, weights = np.polynomial.legendre.leggauss(6)
    p = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    mass = (np.diff(edges)[:, None] * weights / 2).ravel()
    standard = {
        text: (np.array([peer.ppf(p), peer.isf(p)]) - peer.mean()) / peer.std()
        for text, peer in PEERS.items()
    }
    for (a, x), (b, y) in itertools.combinations_with_replacement(standard.items(), 2):
        result, expected = max_corr(a, b), (np.sum(x * y * mass), np.sum(x * y[::-1] * mass))
        assert (result.max, result.min) == pytest.approx(expected, abs=1e-7), (a, b)


@pytest.mark.parametrize("p", [0.5, 1e-3, 1e-12, 1e-100])
def test_a_rare_event_against_a_heavy_tail(p):
    xi = 1 / 2.01
    scale = math.sqrt((1 - 2 * xi) / (p * (1 - p))) / xi
    above, below = p ** (1 - xi) - p, -math.expm1((1 - xi) * math.log1p(-p)) - p
    assert_bounds(f"binomial(1, {p})", "pareto(2.01)", above * scale, below * scale)


def test_a_beta_with_tiny_parameters_is_a_coin():
    assert_bounds("beta(1e-9, 9e-9)", "binomial(1, 0.5)", 1 / 3, -1 / 3, 1e-7)


@pytest.mark.parametrize(
    ("text", "peer"),
    [
        ("poisson(1e6)", stats.poisson(1e6)),
        ("negbin(8e3, 3.2e7)", stats.nbinom(8e3 / 3999, 1 / 4000)),
    ],
)
def test_large_counts_against_a_sum_over_every_count(text, peer):
    cdf = peer.cdf(np.arange(peer.ppf(1e-14), peer.isf(1e-14)))
    expected = np.sum(cdf * (1 - cdf)) / 2 * math.sqrt(12) / peer.std()
    assert_bounds(text, "uniform(0, 1)", expected, -expected)


def test_samples_of_unequal_length_against_their_common_multiple():
    rng = np.random.default_rng(1)
    a, b = rng.lognormal(size=35), rng.poisson(2, size=12)
    x, y = np.repeat(np.sort(a), 12), np.repeat(np.sort(b), 35)
    bounds = np.corrcoef(x, y)[0, 1], np.corrcoef(x, y[::-1])[0, 1]
    assert_bounds(a, b, *bounds, 1e-13)
    assert_bounds(a * 1e300, b * 1e-300, *bounds, 1e-13)
    assert_bounds(a, b + 1e15, *bounds, 1e-13)


def test_a_long_sample_against_a_normal():
    x = np.sort(np.random.default_rng(2).pareto(1.5, 100_000))
    density = stats.norm.pdf(special.ndtri(np.arange(len(x) + 1) / len(x)))
    expected = -np.diff(density) @ x / x.std()
    assert_bounds(x, "normal(0, 1)", expected, -expected)


def test_one_shape_gives_exactly_one():
    assert max_corr("gamma(2, 1)", "gamma(2, 50)").max == 1
    assert min_corr("t(3)", "t(3)").min == -1


@pytest.mark.parametrize(
    ("b", "cause"),
    [
        ("t(2)", "no finite variance"),
        ("pareto(2)", "no finite variance"),
        ("gpd(0.5, 1)", "no finite variance"),
        ("poisson(0)", "constant"),
        ("binomial(4, 1)", "constant"),
        ([0.3, 0.1 + 0.2], "constant"),
        ("t(2.00000000000001)", "too extreme"),
        ("lognormal(0, 1e200)", "too extreme"),
    ],
)
def test_refusals(b, cause):
    with pytest.raises(NoAnswerError, match=f"^b: .*{cause}"):
        max_corr("normal(0, 1)", b)

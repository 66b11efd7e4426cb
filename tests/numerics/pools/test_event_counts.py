import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from xladdin.pools.event_counts import CountLaw, CountProcess, count_moments


def simulated(mean, dispersion, autocorrelation):
    process = CountProcess.of(CountLaw.of(mean, dispersion), autocorrelation)
    return process, process.law.at_score(process.scores(np.random.default_rng(0), 3, 200_000))


@pytest.mark.parametrize(
    ("mean", "dispersion", "autocorrelation"),
    [
        (1.19, 2.14, 0.49),
        (0.1, 1, 0.3),
        (0.9, 0.7, 0.24),
        (2.5, 0.12, -0.5),
        (2, 3, -0.4),
        (197, 5, 0.9),
        (3, 40, 0.6),
    ],
)
def test_the_process_has_the_three_moments(mean, dispersion, autocorrelation):
    _, counts = simulated(mean, dispersion, autocorrelation)
    assert counts.mean(axis=1) == pytest.approx(mean, abs=0.01 * np.sqrt(mean * dispersion))
    assert counts.var(axis=1) / mean == pytest.approx(dispersion, rel=0.04)
    assert np.diag(np.corrcoef(counts), 1) == pytest.approx(autocorrelation, abs=0.012)


def test_an_impossible_autocorrelation_becomes_the_least_possible():
    process, counts = simulated(0.2, 1, -0.6)
    # Two rare counts that never occur together correlate -mean² / variance.
    assert process.autocorrelation == pytest.approx(-0.2, abs=1e-6)
    assert np.corrcoef(counts)[0, 1] == pytest.approx(-0.2, abs=0.01)


@pytest.mark.parametrize(
    ("dispersion", "peer"),
    [(1, stats.poisson(3)), (4, stats.nbinom(1, 0.25)), (0.75, stats.binom(12, 0.25))],
)
def test_the_laws_agree_with_scipy(dispersion, peer):
    masses = CountLaw.of(3, dispersion).masses
    np.testing.assert_allclose(masses, peer.pmf(np.arange(len(masses))), atol=1e-13)


def test_a_blank_is_a_gap_in_time():
    counts = pd.Series([1, 4, np.nan, 0, 2, 5, 3, np.nan, 7, 6])
    moments = count_moments(counts.to_numpy(), remove_trend=False)
    assert moments.autocorrelation == pytest.approx(counts.autocorr())
    assert moments.dispersion == pytest.approx(counts.var() / counts.mean())


def test_the_trend_maximises_the_poisson_likelihood():
    counts = pd.Series([1, 0, np.nan, 0, 2, 5, 3, np.nan, 7, 6])
    ages = counts.index.to_numpy() - 9

    def deviance(line):
        logs = line[0] + line[1] * ages
        return (np.exp(logs) - counts * logs).sum()

    level, slope = optimize.minimize(deviance, [1, 0]).x
    fitted = np.exp(level + slope * ages)
    residuals = (counts - fitted) / np.sqrt(fitted)
    moments = count_moments(counts.to_numpy(), remove_trend=True)
    assert moments.mean == pytest.approx(np.exp(level), rel=1e-4)
    assert moments.dispersion == pytest.approx((residuals**2).sum() / 6, rel=1e-4)
    assert moments.autocorrelation == pytest.approx(residuals.autocorr(), abs=1e-4)

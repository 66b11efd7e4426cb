from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from xladdin import indep_test
from xladdin.errors import LimitError, NoAnswerError

SHAPES = {
    "line": lambda t, noise: (t, t + noise / 2),
    "parabola": lambda t, noise: (t, t**2 + noise / 5),
    "circle": lambda t, noise: (np.cos(np.pi * t) + noise / 10, np.sin(np.pi * t)),
    "cross": lambda t, noise: (t, t * np.sign(noise)),
    "funnel": lambda t, noise: (t, (t + 1) ** 2 * noise),
    "waves": lambda t, noise: (t, np.cos(3 * np.pi * t) + noise / 5),
    "parabola of counts": lambda t, noise: (np.round(2 * t), np.round(3 * t**2 + noise / 2)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_it_sees_the_shape_nine_times_in_ten(shape):
    rng = np.random.default_rng(0)
    samples = (SHAPES[shape](rng.uniform(-1, 1, 100), rng.normal(size=100)) for _ in range(40))
    assert np.mean([indep_test(x, y, resamples=99).p_value <= 0.05 for x, y in samples]) >= 0.9


def test_the_statistic_is_the_cosine_between_two_kernel_matrices():
    def kernel(values):
        low = (stats.rankdata(values, "min") - 1) / len(values)
        high = stats.rankdata(values, "max") / len(values)
        waves = np.pi * np.arange(1, 9)[:, None]
        means = (np.sin(waves * high) - np.sin(waves * low)) / (waves * (high - low))
        return (means.T @ (means / waves)).ravel()

    x, y = np.random.default_rng(1).poisson(3, size=(2, 50))
    first, second = kernel(x), kernel(x * y)
    expected = first @ second / np.linalg.norm(first) / np.linalg.norm(second)
    assert indep_test(x, x * y).statistic == pytest.approx(expected, abs=1e-13)


def test_two_levels_give_the_exact_test_of_a_two_by_two_table():
    x, y = [0] * 6 + [1] * 6, [0, 0, 0, 0, 0, 1, 0, 1, 1, 1, 1, 1]
    result = indep_test(x, y, resamples=40_000)
    assert result.statistic == pytest.approx((2 / 3) ** 2)
    assert result.p_value == pytest.approx(stats.fisher_exact([[5, 1], [1, 5]])[1], abs=0.005)


def test_statistics_that_differ_by_rounding_are_tied():
    x = np.arange(5.0)
    monotone = np.mean([abs(stats.spearmanr(x, it)[0]) > 0.99 for it in permutations(x)])
    assert indep_test(x, -x).p_value == pytest.approx(monotone, abs=0.004)
    assert indep_test([0, 0, 0, 1, 1, 1], [1, 0, 0, 0, 0, 0]).p_value == 1


def test_row_order_monotone_maps_and_blanks_change_nothing():
    x, y = np.sort(np.random.default_rng(2).poisson(1, size=(2, 60))) * 1.0
    y = np.roll(y, 20)
    other = indep_test([*np.exp(x[::-1]) * 1e300, None, 1], [*-y[::-1] * 1e-300, 0, None])
    assert other.statistic == pytest.approx(indep_test(x, y).statistic, abs=1e-13)
    assert (other.n, other.dropped) == (60, 2)


def test_error_rate_on_mostly_zero_data():
    samples = np.random.default_rng(3).poisson(0.4, size=(1_000, 2, 40))
    p = [indep_test(*it, resamples=39, seed=seed).p_value for seed, it in enumerate(samples)]
    assert 0.02 < np.mean(np.array(p) <= 0.05) < 0.07


def test_a_nearly_constant_column_is_refused():
    with pytest.raises(NoAnswerError, match="x is constant"):
        indep_test([0.3, 0.1 + 0.2, 0.3, 0.3], [1, 2, 3, 4])


def test_past_the_work_limit_the_statistic_still_answers():
    x = np.arange(100_000)
    result = indep_test(x, x)
    assert result.statistic == pytest.approx(1)
    assert "Lower resamples" in result.notes[0]
    with pytest.raises(LimitError):
        _ = result.p_value

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from xladdin import micro_corr
from xladdin.errors import InputError, NoAnswerError


def losses(periods=20, regions=8, blanks=0.0, seed=0):
    rng = np.random.default_rng(seed)
    values = rng.pareto(1.5, (periods, regions)) * (rng.random((periods, regions)) < 0.6)
    values[rng.random(values.shape) < blanks] = np.nan
    return pd.DataFrame(values, range(1990, 1990 + periods), [f"r{it}" for it in range(regions)])


@pytest.mark.parametrize("blanks", [0, 0.5])
def test_pairs_agree_with_pandas_and_scipy(blanks):
    panel = losses(15, 800, blanks)
    panel = panel.loc[:, (panel.count() >= 3) & (panel.std() > 0)]
    upper, known = np.triu_indices(panel.shape[1], 1), panel.notna().to_numpy(float)
    r, n = panel.corr(min_periods=3).to_numpy()[upper], (known.T @ known)[upper]
    r, n = r[~np.isnan(r)], n[~np.isnan(r)]
    critical = stats.beta.isf(0.025, np.arange(3, 16) / 2 - 1, np.arange(3, 16) / 2 - 1, -1, 2)
    result = micro_corr(panel)
    assert result.mean_correlation == pytest.approx(r.mean(), abs=1e-9)
    assert result.share_insignificant == pytest.approx(
        np.mean(abs(r) <= critical[n.astype(int) - 3])
    )
    shares = np.histogram(np.clip(r + 5e-8, -1, 1), 40, (-1, 1))[0] / len(r)
    assert result.histogram["share"] == pytest.approx(shares, abs=1e-9)
    assert result.histogram["independent"] == pytest.approx(shares, abs=0.02)


@pytest.mark.parametrize("blanks", [0, 0.2])
@pytest.mark.parametrize(("unit", "offset"), [(1e-300, 0), (1e300, 0), (1, 1e12)])
def test_units_and_offsets_change_nothing(blanks, unit, offset):
    panel = (losses(blanks=blanks) * 10).round()
    plain, moved = micro_corr(panel), micro_corr(panel * unit + offset)
    assert moved.mean_correlation == pytest.approx(plain.mean_correlation)
    assert moved.p_value == plain.p_value


@pytest.mark.parametrize("blanks", [0, 0.3])
def test_independent_panels_are_rejected_at_the_stated_rate(blanks):
    panels = (losses(10, 5, blanks, seed).to_numpy() for seed in range(1000))
    rate = np.mean(
        [micro_corr(it, resamples=39, seed=at).p_value <= 0.05 for at, it in enumerate(panels)]
    )
    assert 0.03 <= rate <= 0.06


def test_a_small_correlation_is_found_though_few_pairs_show_it():
    rng = np.random.default_rng(0)
    result = micro_corr(rng.normal(size=(30, 300)) + 0.2 * rng.normal(size=(30, 1)), resamples=99)
    assert result.p_value == 0.01
    assert result.share_insignificant > 0.9


def test_a_common_trend_is_warned_of_until_exposure_removes_it():
    growth = 1.1 ** np.arange(30)
    panel = np.random.default_rng(0).gamma(4, size=(30, 40)) * growth[:, None]
    assert "share a trend" in micro_corr(panel).notes[0]
    assert micro_corr(panel, exposure=growth).notes == ()


def test_constant_columns_and_totals_are_left_out():
    panel = losses()
    result = micro_corr(panel.assign(flat=0.0, Total=panel.sum(axis=1)))
    assert result.mean_correlation == micro_corr(panel).mean_correlation
    assert len(result.notes) == 2
    with pytest.raises(NoAnswerError, match="0 columns"):
        micro_corr(np.ones((5, 5)))


def test_exposure_is_matched_by_name_and_a_zero_makes_a_blank():
    panel, exposure = losses(), losses(seed=1).add(1)
    exposure.iloc[0, 0] = 0
    result = micro_corr(panel, exposure=exposure.iloc[::-1, ::-1].assign(other=1.0))
    expected = (panel / exposure.where(exposure > 0)).corr().to_numpy()[np.triu_indices(8, 1)]
    assert result.mean_correlation == pytest.approx(expected.mean())
    assert "1 cell with zero or blank exposure" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda it: it.rename(columns={"r1": "x"}), 'column "r1", which exposure lacks'),
        (lambda it: it.set_axis(it.index + 1), "row 1990, which exposure lacks"),
        (lambda it: pd.concat([it, it[["r2"]]], axis=1), "twice"),
        (lambda it: it[["r2"]], "only the column"),
        (lambda it: it.to_numpy()[1:], "19 rows"),
        (lambda it: -it, "at least 0"),
    ],
)
def test_exposure_that_does_not_fit_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        micro_corr(losses(), exposure=change(losses() + 1))

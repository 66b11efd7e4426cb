from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from support import written
from workbook_support import chart_points, filled, sound, typed
from xladdin.datasets import solvency2
from xladdin.errors import InputError
from xladdin_workbooks.build import build
from xladdin_workbooks.template import Data
from xladdin_workbooks.templates.correlation_pitfalls import TEMPLATE

X, Y = np.exp(np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], 60)).T


@pytest.fixture(scope="module")
def example():
    return sound(TEMPLATE.lay_out(Data()).to_bytes())


@pytest.fixture(scope="module")
def changed(example):
    pasted = [["=A*", "B?"], *map(list, zip(X, Y, strict=True)), [1000, None]]
    three = [["", "A", "B", "C"], ["A", 1], ["B", 0.9, 1], ["C", 0.9, 0.7, 1]]
    inputs = {
        "data": pasted,
        "base_matrix": three,
        "stressed_matrix": [*three[:3], ["C", 0.9, 0.9, 1]],
        "capitals": [["Risk", "Capital"], ["A", 1], ["B", 1], ["C", 1]],
        "entry_row": "B",
        "entry_column": "C",
        "shape_centre": 2,
        "few_count": 1,
        "heavy_df": 30,
        "range_sigma": 2.5,
        "first_shape": 1,
        "second_shape": 1,
        "gamma_rho": -1,
        "tail_family": "clayton",
        "lognormal_exercise": 0.375,
        "matrix_exercise": 0.81,
        "excess_df": 30,
        "excess_exercise": 7,
        "var_level": 0.99,
        "var_shape": 2,
        "worst_exercise": 5.15,
    }
    return sound(typed(example.book, **inputs))


@pytest.mark.parametrize(
    ("name", "printed", "within"),
    [
        ("shape_cubic_pearson", 21**0.5 / 5, 0.001),
        ("shape_parabola_pearson", 0, 1e-12),
        ("shape_parabola_spearman", 0, 1e-12),
        ("few_ten_needed", 0.632, 0.0005),
        ("printed_s2_max", 0.6657553, 1e-7),
        ("printed_s5_min", -0.0000028, 1e-7),
        ("gamma_pearson", 0.7632, 0.0001),
        ("var_normals_comonotonic", 2.563103, 1e-6),
        ("var_normals_worst", 3.289707, 1e-6),
        ("var_paretos_worst", 53.798032, 1e-6),
        ("var_paretos_independent", 28.91376, 0.001),
        ("under_stressed_least", -0.0732159, 1e-7),
    ],
)
def test_the_example_shows_the_published_figures(example, name, printed, within):
    assert example.named(name) == pytest.approx(printed, abs=within)


def test_each_lesson_shows_its_pitfall(example):
    assert example.named("shape_parabola_p") < 0.01
    assert abs(example.named("few_two_r")) == pytest.approx(1)
    assert "correlate 0.29" in example.named("counts_finding")
    assert "no correlation exists" in example.named("heavy_finding")
    assert example.named("tail_other_upper") > example.named("tail_normal_upper")
    assert "impossible" in example.named("stress_finding")


def test_the_mean_excess_tells_samples_of_equal_spread_apart(example, changed):
    assert example.named("excess_light_sd") == pytest.approx(example.named("excess_heavy_sd"))
    assert example.named("excess_light_slope") < 0 < example.named("excess_heavy_slope")
    assert "no correlation" in example.named("excess_finding")
    assert "correlation exists" in changed.named("excess_finding")
    draws = np.array(filled(example, "excess_draws_y"))
    for threshold, excess in chart_points(example.book, 8):
        assert excess == pytest.approx(draws[draws > threshold + 1e-9].mean() - threshold)


def test_the_plotted_scenario_attains_the_worst_case(example, changed):
    sums = np.add(filled(changed, "worst_draws_x"), filled(changed, "worst_draws_y"))
    assert np.sort(sums)[989] == pytest.approx(5.151659)
    assert "more than" in example.named("var_finding")
    assert "less than" in changed.named("var_finding")


def test_the_stress_test_agrees_with_numpy(example):
    base, stressed = solvency2().values, solvency2(1).values
    capitals, weights = np.array([100, 20, 50, 30, 80]), filled(example, "portfolio_weight")
    assert weights @ stressed @ weights == pytest.approx(-0.0732159, abs=1e-7)
    partial = base + example.named("stress_share") * (stressed - base)
    assert np.linalg.eigvalsh(partial)[0] == pytest.approx(0, abs=1e-8)
    for key, matrix in (("base", base), ("partial", partial)):
        expected = np.sqrt(capitals @ matrix @ capitals)
        assert example.named(f"under_{key}_capital") == pytest.approx(expected)
    assert example.named("under_stressed_capital") == "n/a"
    assert example.named("under_repaired_valid") == "yes"


def test_the_lessons_follow_their_inputs(changed):
    assert changed.named("shape_parabola_spearman") == pytest.approx(1)
    assert changed.named("few_finding").startswith("One point")
    assert changed.named("heavy_true") == pytest.approx(0.7, abs=0.005)
    assert changed.named("gamma_pearson") == pytest.approx(1 - np.pi**2 / 6, abs=1e-5)
    assert changed.named("tail_other_lower") > changed.named("tail_other_upper")
    assert changed.named("stress_finding").startswith("The stress is valid")
    assert changed.named("under_stressed_capital") == pytest.approx((3 + 6 * 0.9) ** 0.5)
    assert "from 0.620 to 1.000" in changed.named("entry_finding")


def test_exercises_check_themselves(changed):
    assert changed.named("lognormal_exercise_verdict") == "Right."
    assert changed.named("matrix_exercise_verdict").startswith("Not yet")
    assert changed.named("score_finding") == "Right so far: 3 of 10."


def test_two_pasted_columns_need_no_labels_and_no_other_change(changed):
    assert changed.named("audit_finding").startswith("=A* and B? correlate")
    assert changed.named("audit_pearson") == pytest.approx(np.corrcoef(X, Y)[0, 1])
    assert filled(changed, "pairs_correlation") == [pytest.approx(stats.spearmanr(X, Y)[0])]
    assert "skewness" in changed.named("warning_finding")
    assert set(chart_points(changed.book, 19)) == set(zip(X, Y, strict=True))


def test_a_file_with_dates_leads_with_its_audit(tmp_path):
    days = (date(2020, 1, 1) + timedelta(day) for day in range(len(X)))
    rows = zip(days, [5] * len(X), X, Y, strict=True)
    written(tmp_path / "claims.csv", [("date", "fee", "loss", "expense"), *rows])
    label, text = build("correlation-pitfalls", data=tmp_path / "claims.csv").headlines[0]
    assert label == "Audit"
    assert text.startswith(f"loss and expense correlate {np.corrcoef(X, Y)[0, 1]:.2f} over 60 ")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["Year", "Hail"], [2001, 5], [2002, 6]], "two columns"),
        ([["Hail", "hail"], [1, 5], [2, 6]], "more than one column"),
    ],
)
def test_unusable_columns_are_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        TEMPLATE.lay_out(Data(rows))

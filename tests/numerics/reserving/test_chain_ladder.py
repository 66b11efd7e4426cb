import numpy as np
import pytest
from pytest import approx

from support import notes_of
from xladdin import chain_ladder
from xladdin.datasets import raa, taylor_ashe
from xladdin.errors import InputError, NoAnswerError, NotAvailableError
from xladdin.reserving.development import linked, project, ratio, step_volumes
from xladdin.tables import Labelled

pytestmark = pytest.mark.filterwarnings("error")


def ragged(*rows):
    width = max(map(len, rows))
    return np.array([[*row, *[None] * (width - len(row))] for row in rows], dtype=float)


MERZ_WUTHRICH_2008 = ragged(
    [2202584, 3210449, 3468122, 3545070, 3621627, 3644636, 3669012, 3674511, 3678633],
    [2350650, 3553023, 3783846, 3840067, 3865187, 3878744, 3898281, 3902425],
    [2321885, 3424190, 3700876, 3798198, 3854755, 3878993, 3898825],
    [2171487, 3165274, 3395841, 3466453, 3515703, 3548422],
    [2140328, 3157079, 3399262, 3500520, 3585812],
    [2290664, 3338197, 3550332, 3641036],
    [2148216, 3219775, 3428335],
    [2143728, 3158581],
    [2144738],
)


def test_merz_and_wuthrichs_example_as_r_chainladder_prints_it():
    result = chain_ladder(MERZ_WUTHRICH_2008)
    totals = [result.reserve, result.one_year_se, result.reserve_se]
    assert totals == approx([2237826.107, 81080.5468, 108401.3875], abs=1e-3)
    one_year = [0, 566.174, 1486.560, 3923.099, 9722.860, 28442.622, 20954.287, 28119.318]
    lifetime = [0, 566.174, 1563.808, 4157.273, 10536.438, 30319.464, 35967.038, 45090.182]
    assert result.reserves["one_year_se"] == approx([*one_year, 53320.821], abs=1e-3)
    assert result.reserves["reserve_se"] == approx([*lifetime, 69552.340], abs=1e-3)


@pytest.mark.parametrize(
    ("data", "rule", "tail", "reserve", "error"),
    [
        (taylor_ashe, "mack", 1, 18680855.6119, 2447094.8608),
        (taylor_ashe, "loglinear", 1, 18680855.6119, 2441364.1281),
        (taylor_ashe, "mack", 1.05, 21332802.8925, 2663547.5208),
        (taylor_ashe, "loglinear", 1.05, 21332802.8925, 2655325.2025),
        (raa, "mack", 1.05, 62791.3397, 28669.9140),  # RAA has a negative increment
        (raa, "loglinear", 1.05, 62791.3397, 28587.3493),
    ],
)
def test_agrees_with_chainladder_python(data, rule, tail, reserve, error):
    result = chain_ladder(data(), tail=tail, sigma_rule=rule)
    assert [result.reserve, result.reserve_se] == approx([reserve, error], abs=1e-3)


def shaped(ends, width):
    """A triangle from Mack's model whose origins end at these ages."""
    rng = np.random.default_rng(1)
    values = np.empty((len(ends), width))
    values[:, 0] = rng.uniform(500, 1500, len(ends))
    for age in range(1, width):
        before = values[:, age - 1]
        values[:, age] = rng.normal(before * (1 + 1 / age**2), np.sqrt(before) / age)
    return np.where(np.arange(width) <= np.array(ends)[:, None], values, np.nan)


def with_cell(values, row, column, value):
    values = values.copy()
    values[row, column] = value
    return values


def simulated_changes(values, factors, sigmas, steps, draws=20_000):
    """Draw true factors and `steps` more ages, refit, and return the change in each ultimate."""
    rng = np.random.default_rng(0)

    def ultimates(stack):
        stack = stack.copy()
        both = ~np.isnan(stack[0, :, :-1] + stack[0, :, 1:])
        for age in range(stack.shape[2] - 1):
            rows, unknown = both[:, age], np.isnan(stack[0, :, age + 1 :]).all(axis=1)
            factor = stack[:, rows, age + 1].sum(1) / stack[:, rows, age].sum(1)
            stack[:, unknown, age + 1] = stack[:, unknown, age] * factor[:, None]
        return stack[:, :, -1]

    stack = np.repeat(values[None], draws, axis=0)
    ends = [np.flatnonzero(~np.isnan(row))[-1] for row in values]
    for age in range(values.shape[1] - 1):
        past = values[~np.isnan(values[:, age] + values[:, age + 1]), age]
        noise = rng.normal(0, sigmas[age] * np.sqrt(abs(past)), (draws, len(past)))
        true_factor = factors[age] - noise.sum(1) / past.sum()
        for origin, end in enumerate(ends):
            if end <= age < end + steps:
                before = stack[:, origin, age]
                spread = sigmas[age] * np.sqrt(abs(before))
                stack[:, origin, age + 1] = rng.normal(true_factor * before, spread)
    return ultimates(stack) - ultimates(values[None])


@pytest.mark.parametrize(
    ("values", "ages_per_year"),
    [
        pytest.param(shaped([4, 4, 4, 3, 2, 1, 0], 5), 1, id="more origins than ages"),
        pytest.param(shaped([6, 5, 4, 3], 7), 1, id="more ages than origins"),
        pytest.param(shaped([5, 4, 3, 2, 1, 0, 0], 6), 1, id="two newest at one age"),
        pytest.param(shaped([5, 4, 3, 3, 1, 0], 6), 1, id="two middle at one age"),
        pytest.param(shaped([16, 12, 8, 4, 0], 17), 4, id="years by quarters"),
        pytest.param(with_cell(shaped([5, 4, 3, 2, 1, 0], 6), 1, 1, np.nan), 1, id="hole"),
        pytest.param(with_cell(shaped([5, 4, 3, 2, 1, 0], 6), 5, 0, -400), 1, id="negative"),
        pytest.param(with_cell(shaped([5, 4, 3, 2, 1, 0], 6), 2, 0, -900), 1, id="was negative"),
    ],
)
def test_both_errors_match_a_simulation_of_the_model(values, ages_per_year):
    result = chain_ladder(values)
    for label, steps in (("reserve_se", 99), ("one_year_se", ages_per_year)):
        changes = simulated_changes(
            values, result.factors["factor"], result.factors["sigma"], steps
        )
        assert getattr(result, label) == approx(changes.sum(axis=1).std(), rel=0.02)
        assert result.reserves[label] == approx(changes.std(axis=0), rel=0.02, abs=1e-6)


def test_two_origins_at_one_age_have_the_error_of_their_sum():
    whole = taylor_ashe().values
    split = np.vstack([whole[:-1], 0.3 * whole[-1], 0.7 * whole[-1]])
    assert chain_ladder(split).reserve_se == approx(2447094.8608)


def test_sigma_is_unbiased_when_amounts_differ_in_sign():
    rng, before = np.random.default_rng(0), np.array([400.0, -300, 500, 200])
    draws = rng.normal(3 * before, np.sqrt(abs(before)), (400, 4))
    triangles = (ragged(*zip(before, after, strict=True), [100]) for after in draws)
    squares = [chain_ladder(it).factors["sigma"][0] ** 2 for it in triangles]
    assert np.mean(squares) == approx(1, abs=0.15)  # n - 1 would give 1.69


def test_zero_is_a_value_and_blank_is_not():
    zero = chain_ladder(ragged([0, 50, 50], [100, 150], [10]))
    blank = chain_ladder(ragged([None, 50, 50], [100, 150], [10]))
    assert (zero.reserve, blank.reserve) == (10, 5)
    assert "grow from zero" in notes_of(zero)
    assert "unknown" in notes_of(blank)


def test_an_origin_at_zero_has_no_reserve_and_a_note():
    result = chain_ladder(with_cell(raa().values, 9, 0, 0))
    assert result.reserves["reserve"][-1] == 0
    assert "BORNFERG" in notes_of(result)


@pytest.mark.parametrize("rule", ["mack", "loglinear"])
def test_no_late_development_gives_finite_errors(rule):
    values = taylor_ashe().values
    flat = np.where(np.isnan(values), np.nan, np.minimum(values, values[:, [5]]))
    flat[5:] = values[5:]
    result = chain_ladder(flat, sigma_rule=rule)
    short = chain_ladder(flat[:, :6]).reserve_se
    assert result.reserve_se == approx(short) if rule == "mack" else result.reserve_se > short


def test_a_young_book_is_the_smaller_triangle():
    values = taylor_ashe().values.copy()
    young = chain_ladder(values[4:, :6])
    values[:4] *= 0
    result = chain_ladder(values)
    for label in ("reserve", "reserve_se", "one_year_se"):
        assert getattr(result, label) == approx(getattr(young, label))
    assert "leaves out any later development" in notes_of(result)


def test_a_needed_factor_that_does_not_exist_is_named():
    with pytest.raises(NoAnswerError, match="from age 1 to 2, which origin 3 needs"):
        chain_ladder(ragged([0, 50, 60], [0, 40], [10]))


def test_a_reserve_may_exist_without_its_error():
    result = chain_ladder(ragged([100, 150, 165], [200, 330], [300]))
    assert result.reserve == approx(261)
    with pytest.raises(NotAvailableError, match="from age 2 to 3"):
        _ = result.reserve_se


def test_a_reserve_in_a_varying_triangle_never_has_an_error_of_zero():
    result = chain_ladder(ragged([10, 50, 50, 55], [30, 40, 40], [20, 70], [0]))
    with pytest.raises(NotAvailableError, match="too few amounts"):
        _ = result.reserve_se


def test_a_factor_from_tiny_amounts_is_flagged():
    assert "only 1," in notes_of(chain_ladder(ragged([1, 1, 2], [500, 900], [600])))


def test_errors_that_a_tail_leaves_undefined():
    with pytest.raises(NotAvailableError, match="tail"):
        _ = chain_ladder(raa(), tail=1.05).one_year_se
    with pytest.raises(NotAvailableError, match="tail"):
        _ = chain_ladder(raa(), tail=0.98).reserve_se


def test_quarterly_origins_look_four_diagonals_ahead():
    values = shaped([4, 3, 2, 1, 0], 5)
    result = chain_ladder(Labelled(values, ("2020Q1", "2020Q2", "2020Q3", "2020Q4", "2021Q1")))
    assert result.one_year_se == approx(result.reserve_se)


def test_an_empty_latest_cell_or_origin_is_reported():
    stale = chain_ladder(with_cell(raa().values, 5, 4, np.nan))
    assert "latest diagonal is empty for origin 6" in notes_of(stale)
    empty = chain_ladder(with_cell(raa().values, 5, slice(None), np.nan))
    assert "Left out origin 6" in notes_of(empty)
    assert np.isnan(empty.reserves["reserve"][5])
    assert empty.reserve_se > 0


def test_a_missing_increment_is_not_taken_as_zero():
    with pytest.raises(NoAnswerError, match="no increment at origin 1, age 2"):
        chain_ladder(ragged([90, None, 10], [100, 50], [80]), basis="incremental")


def test_increments_passed_as_cumulative_are_refused_or_flagged():
    for data in (raa(), taylor_ashe()):
        with pytest.raises(InputError, match="incremental"):
            chain_ladder(np.diff(data.values, prepend=0))
    slow = chain_ladder(ragged([50, 52, 54, 40], [51, 53, 55], [49, 50], [48]))
    assert slow.reserve < 0
    assert "negative in total" in slow.notes[0]


def test_the_squares_add_up_to_the_reserve():
    result, future = chain_ladder(raa()), np.isnan(raa().values)
    assert result.forecast.values[future].sum() == approx(52135.22826)
    assert result.forecast.values.cumsum(axis=1) == approx(result.cumulative.values)


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_units_do_not_matter(unit):
    result = chain_ladder(raa().values * unit, tail=1.05)
    assert result.reserve_se / unit == approx(28669.9140)


def test_a_stack_of_triangles_is_projected_at_once():
    stack = np.array([ragged([10, 20], [30]), ragged([10, 15], [30])])
    before, after = step_volumes(stack, linked(stack))
    assert project(stack, np.array([1, 0]), ratio(after, before))[:, 1, 1].tolist() == [60, 45]


def test_a_reserve_far_above_all_that_was_paid_is_flagged():
    # The factor is 30, so 290,000 is still to pay on 10,300 paid.
    result = chain_ladder(ragged([4, 100, 100], [6, 200], [10_000]))
    assert "28.2 times all that was paid" in notes_of(result)


@pytest.mark.parametrize("label", ["@SUM(A1)", "a<&>b", "=1+1"])
def test_an_origin_that_looks_like_code_is_only_a_name(label):
    values = ragged([10, 20, 30], [10, 20], [10])
    assert chain_ladder(Labelled(values, ("A", label, "C"))).reserve == approx(30)


@pytest.mark.parametrize(("origin", "age"), [(9, 0), (2, 3)])
def test_an_extra_zero_is_pointed_out(origin, age):
    paid = taylor_ashe().values.copy()
    assert "check it" not in notes_of(chain_ladder(paid))
    paid[origin, age] *= 10
    assert f"Origin {origin + 1} at age {age + 1} is" in notes_of(chain_ladder(paid))

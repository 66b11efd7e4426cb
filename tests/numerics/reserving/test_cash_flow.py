import numpy as np
import pytest
from pytest import approx

import xladdin
from xladdin import link_ratio, tail_curve
from xladdin.datasets import taylor_ashe
from xladdin.errors import InputError, NotAvailableError
from xladdin.grid import as_grid

pytestmark = pytest.mark.filterwarnings("error")
# Each origin pays 100 a year for four years, so 300, 200 and 100 are still to come.
LEVEL = [[None, 12, 24, 36, 48], *([2021 + i, *range(100, 500 - 100 * i, 100)] for i in range(4))]
FACTORS = [2, 3 / 2, 4 / 3]


def reserve_flow(rows, factors, **options):
    """From rows as a sheet has them, labels and all."""
    if isinstance(options.get("rates"), list):
        options["rates"] = as_grid("rates", options["rates"])
    paid = as_grid("paid", rows) if isinstance(rows, list) else rows
    return xladdin.reserve_flow(paid, factors, **options)


def said(result):
    return " ".join(result.notes)


def test_payments_fall_in_the_middle_of_calendar_years():
    result = reserve_flow(LEVEL, FACTORS, rates=0.21)
    values = np.array([300 / 1.1, 200 / 1.1**3, 100 / 1.1**5])
    assert tuple(result.cashflow["period"]) == (2025, 2026, 2027)
    assert result.cashflow["payment"] == approx([300, 200, 100])
    assert result.cashflow["discounted"] == approx(values)
    assert result.origins["discounted"] == approx(np.cumsum([0, *(100 / 1.1 ** np.r_[1, 3, 5])]))
    assert result.duration == approx(values @ [0.5, 1.5, 2.5] / values.sum())


@pytest.mark.parametrize("months", [12, 6, 3])
@pytest.mark.parametrize("rate", [0.05, -0.01])
def test_level_payments_are_an_annuity(months, rate):
    ages = months * np.arange(1, 22)
    factors = [[f"{age}-{age + months}" for age in ages[:-1]], list(ages[1:] / ages[:-1])]
    result = reserve_flow([[None, months], [2024, 1]], factors, rates=rate)
    v = (1 + rate) ** (-months / 12)
    assert [result.reserve, result.discounted] == approx([20, v**0.5 * (1 - v**20) / (1 - v)])


def test_geometric_payments_are_a_perpetuity_however_the_table_is_cut():
    paid = 1 - 0.7 ** np.arange(1, 120)
    result = reserve_flow([0.3], paid[1:] / paid[:-1], rates=0.05)
    q = 0.7 / 1.05
    assert result.discounted == approx(0.21 / 1.05**0.5 / (1 - q))
    assert result.duration == approx(0.5 + q / (1 - q))
    assert len(result.cashflow["payment"]) < 30
    assert result.cashflow["payment"].sum() == approx(0.7)
    assert result.cashflow["payment"] @ result.cashflow["discount_factor"] == approx(
        result.discounted
    )


def test_duration_is_the_slope_of_the_value_in_the_force_of_interest():
    factors = tail_curve(link_ratio(taylor_ashe()).factors).factors
    low, mid, high = (
        reserve_flow(taylor_ashe(), factors, rates=np.expm1(it)) for it in (0.0299, 0.03, 0.0301)
    )
    assert mid.duration == approx(np.log(low.discounted / high.discounted) / 0.0002)


def test_quarterly_ages_of_yearly_origins():
    paid = [[None, *range(3, 27, 3)], [2023, *range(10, 90, 10)], [2024, 10, 20, 30, 40]]
    result = reserve_flow(paid, link_ratio(as_grid("paid", paid)).factors, rates=[0.04, 0.5])
    assert tuple(result.cashflow["period"]) == ("2025Q1", "2025Q2", "2025Q3", "2025Q4")
    assert result.discounted == approx(10 * (1.04 ** -np.r_[1 / 8, 3 / 8, 5 / 8, 7 / 8]).sum())


@pytest.mark.parametrize(
    ("origins", "years", "in_first"),
    [
        ((2023, 2024), (2024, 2025), 2),
        (("2023/24", "2024/25"), ("2024/25", "2025/26"), 2),
        # Without dates, years count from the valuation.
        (("Old", "New"), (1, 2), 4),
    ],
)
def test_quarters_add_up_by_year(origins, years, in_first):
    ages = 3 * np.arange(1, 9)
    factors = [[f"{age}m-{age + 3}m" for age in ages[:-1]], list(ages[1:] / ages[:-1])]
    header = ["Origin", *(f"{age}m" for age in ages[:6])]
    rows = [header, [origins[0], *range(10, 70, 10)], [origins[1], 10, 20]]
    result = reserve_flow(rows, factors, rates=0.21).years
    # Each origin pays 10 a quarter for two years.
    payments = np.array([20, 20, 10, 10, 10, 10])
    values = payments * 1.21 ** -(np.arange(1, 12, 2) / 8)
    paid, worth = (
        np.array([it[:in_first].sum(), it[in_first:].sum()]) for it in (payments, values)
    )
    assert tuple(result["year"]) == years
    assert result["payment"] == approx(paid)
    assert result["discounted"] == approx(worth)
    assert result["discount_factor"] == approx(worth / paid)


def test_a_valuation_in_june_counts_from_june():
    result = reserve_flow([[None, 6, 18], [2023, 10, 40], [2024, 10]], [4], rates=0.21)
    assert result.discounted == approx(30 / 1.1)
    assert "end 6 months before" in said(result)


@pytest.mark.parametrize(
    ("rates", "used"),
    [
        ([0.02, 0.03, 0.04], [0.02, 0.03, 0.04]),
        ([0.02, 0.03], [0.02, 0.03, 0.03]),
        ([["Term", "Rate"], [1, 0.02], [5, 0.06]], [0.02, 0.03, 0.04]),
        ([[12, 24, 36], [0.02, 0.03, 0.04]], [0.02, 0.03, 0.04]),
        ([[2025, 0.02], [2026, 0.03], [2027, 0.04]], [0.02, 0.03, 0.04]),
        ([[0.5, 0.02], [1.5, 0.03], [2.5, 0.04]], [0.02, 0.03, 0.04]),
        ([["6M", 0.01], ["1Y", 0.02], ["3Y", 0.06]], [0.01, 0.03, 0.05]),
    ],
)
def test_spot_rates(rates, used):
    found = reserve_flow(LEVEL, FACTORS, rates=rates).cashflow["discount_factor"]
    assert found == approx((1 + np.array(used)) ** -np.r_[0.5, 1.5, 2.5])


@pytest.mark.parametrize(
    ("rates", "cause"),
    [
        (3, "0.03 is 3%"),
        ([0.02, None, 0.04], "no value at position 2"),
        ([[2024, 0.02], [2025, 0.03], [2026, 0.04]], "not the years after the valuation"),
        ([[3, 0.02], [2, 0.03], [1, 0.04]], "not rising terms"),
    ],
)
def test_rates_that_do_not_fit_are_refused(rates, cause):
    with pytest.raises(InputError, match=cause):
        reserve_flow(LEVEL, FACTORS, rates=rates)


def test_a_tail_is_paid_in_the_period_after_the_last_factor():
    result = reserve_flow(LEVEL, FACTORS, tail=1.1)
    assert result.cashflow["payment"] == approx([340, 240, 140, 40])
    assert "all at once, in the period after age 48" in said(result)


def test_chosen_ultimates_follow_the_pattern():
    result = reserve_flow(LEVEL, FACTORS, ultimates=[407, 350, 400, 700])
    assert result.cashflow["payment"] == approx([7 + 50 + 100 + 200, 100 + 200, 200])
    assert "nothing left to pay for origin 2021" in said(result)
    assert "not reserves" in reserve_flow(LEVEL, FACTORS, ultimates=[0, 100, 200, 300]).notes[0]


def test_an_origin_with_nothing_paid_yet_follows_the_pattern():
    paid = [*LEVEL[:-1], [2024, 0]]
    result = reserve_flow(paid, FACTORS, ultimates=[400, 300, 200, 90])
    assert result.cashflow["payment"] == approx([30, 30, 30])


def test_recoveries_are_negative_payments_even_where_they_cancel():
    result = reserve_flow([100], [1.25, 0.8], rates=0.21)
    assert result.cashflow["payment"] == approx([25, -25])
    assert result.discounted == approx(25 / 1.1 - 25 / 1.1**3)
    chosen = reserve_flow([100], [1.25, 0.8], ultimates=[110])
    assert chosen.cashflow["payment"] == approx([30, -20])


def test_what_is_overdue_is_paid_first():
    result = reserve_flow([*LEVEL[:3], [2023, 100], LEVEL[4]], FACTORS)
    assert result.cashflow["payment"] == approx([400, 200, 100])
    assert "due by now for origin 2023" in said(result)


def test_nothing_to_pay_has_no_duration():
    result = reserve_flow(LEVEL, [1, 1, 1], rates=0.03)
    assert result.discounted == 0
    with pytest.raises(NotAvailableError, match="worth 0"):
        _ = result.duration

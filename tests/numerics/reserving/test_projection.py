import re

import numpy as np
import pytest
from pytest import approx

from reading.test_lists import steady_book
from support import reference_lines, shared_grid
from xladdin import born_ferg, chain_ladder, link_ratio, project_loss, reserve_flow, tail_curve
from xladdin.datasets import raa, taylor_ashe
from xladdin.errors import InputError, NoAnswerError
from xladdin.grid import as_grid

pytestmark = pytest.mark.filterwarnings("error")
# Taylor and Ashe's is the one that Clark (2003) assumes.
PREMIUMS = {"taylor_ashe.csv": 1e7 + 4e5 * np.arange(10), "raa.csv": np.full(10, 4e4)}
SMALL, FACTORS = [[100, 150, 165], [200, 330, None], [300, None, None]], [1.6, 1.25]
SHAPES = {
    "square": taylor_ashe().values,
    "more origins": raa().values[:, :6],
    "more ages": raa().values[:6],
    "quarterly ages": [[10, 30, 45, 52, 58, 61, 63, 64, 66], [12, 33, 50, 60, 65], [15]],
    "zeros": [[0, 50, 80, 80], [10, 40, 70], [0, 0], [20]],
    "falling": [[1000, 1400, 1350, 1340], [1100, 1500, 1470], [900, 1300], [1200]],
    "a gap in the diagonal": [[100, 150, 165, 170], [110, 160, 180], [120], [130]],
}


def setting(line, name):
    return float(re.search(rf"{name}=([\d.]+)", line["settings"])[1])


def projected(line, **options):
    triangle = shared_grid(line["data"])
    factors, premium = link_ratio(triangle).factors, PREMIUMS[line["data"]]
    return project_loss(triangle, factors, premium=premium, tail=setting(line, "tail"), **options)


def assert_matches(result, line):
    column = line["quantity"].removesuffix("_by_origin")
    found = getattr(result, column) if column == line["quantity"] else result.origins[column]
    assert found == approx(line["value"], rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("line", reference_lines("benktander"))
def test_reference_lines_for_benktander(line):
    ratio, iterations = setting(line, "loss_ratio"), setting(line, "iterations")
    if iterations == 3:
        once = projected(line, method="born_ferg", loss_ratio=ratio).origins
        ratio = once["ultimate"] / once["premium"]
    method = "born_ferg" if iterations == 1 else "benktander"
    assert_matches(projected(line, method=method, loss_ratio=ratio), line)


@pytest.mark.parametrize("line", reference_lines("cape_cod"))
def test_reference_lines_for_cape_cod(line):
    options = {name: setting(line, name) for name in ("trend", "decay")}
    assert_matches(projected(line, method="cape_cod", **options), line)


@pytest.mark.parametrize(
    "line", [it for it in reference_lines("mack_tail") if it["quantity"] in ("reserve", "ultimate")]
)
def test_reference_lines_with_a_tail(line):
    triangle = shared_grid(line["data"])
    factors, tail = link_ratio(triangle).factors, 1.05
    if "exponential" in line["settings"]:
        factors, tail = tail_curve(factors).factors, 1
    assert_matches(project_loss(triangle, factors, tail=tail), line)


@pytest.mark.parametrize("rows", SHAPES.values(), ids=list(SHAPES))
def test_the_triangles_own_factors_give_chainladder_and_bornferg(rows):
    triangle = np.array([[*row, *[np.nan] * (len(rows[0]) - len(row))] for row in rows])
    factors, ladder = link_ratio(triangle).factors, chain_ladder(triangle, tail=1.05)
    for result in (
        project_loss(triangle, factors, tail=1.05),
        project_loss(triangle, ladder.factors),
        reserve_flow(triangle, factors, tail=1.05),
    ):
        assert result.origins["reserve"] == approx(ladder.reserves["reserve"], rel=1e-12)
    assert project_loss(triangle, factors).forecast.values == approx(ladder.forecast.values)
    premium = np.linspace(1, 2, len(triangle)) * ladder.ultimate / len(triangle)
    for ratio in (None, 0.7, np.linspace(0.5, 0.9, len(triangle))):
        ours = project_loss(
            triangle, factors, method="born_ferg", premium=premium, loss_ratio=ratio
        )
        theirs = born_ferg(triangle, premium, loss_ratio=ratio)
        assert ours.origins["reserve"] == approx(theirs.reserves["reserve"], rel=1e-12)
        assert ours.loss_ratio == approx(theirs.loss_ratio)


@pytest.mark.parametrize(
    ("method", "reserves"),
    [
        # The shares developed are 1, 0.8 and 0.5, and the expected losses 150, 420 and 700.
        ("chain_ladder", [0, 82.5, 300]),
        ("born_ferg", [0, 84, 350]),
        ("benktander", [0, 414 * 0.2, 650 * 0.5]),
        ("cape_cod", [0, 120 * 795 / 1280, 500 * 795 / 1280]),
        ("expected", [-15, 90, 400]),
    ],
)
def test_each_method_by_hand(method, reserves):
    options = {"premium": [300, 600, 1000], "loss_ratio": [0.5, 0.7, 0.7]}
    result = project_loss(SMALL, FACTORS, method=method, **options)
    assert result.origins["reserve"] == approx(reserves)
    assert ("was not used" in " ".join(result.notes)) == (method in ("chain_ladder", "cape_cod"))


def test_bornferg_takes_a_loss_ratio_for_each_origin():
    result = born_ferg(SMALL, [300, 440, 880], loss_ratio=[0.5, 0.6, 0.7])
    assert result.reserve == approx(0.6 * 40 + 0.7 * 380)
    assert result.loss_ratio == approx((150 + 264 + 616) / 1620)
    for ratio, cause in [([0.5, 0.6], "2 values"), ([0.5, -0.6, 0.7], "-0.6 for origin 2")]:
        with pytest.raises(InputError, match=cause):
            born_ferg(SMALL, [300, 440, 880], loss_ratio=ratio)


def test_cape_cod_with_no_memory_is_the_chain_ladder():
    result = project_loss(SMALL, FACTORS, method="cape_cod", premium=[1, 2, 3], decay=0, trend=0.1)
    assert result.reserve == approx(382.5)


def test_trend_is_annual_on_quarterly_origins():
    ultimates = 100 * 1.1 ** (np.arange(3) / 4)
    rows = [
        [f"2024Q{i + 1}", *(it * np.array([0.5, 0.8, 1])[: 3 - i])]
        for i, it in enumerate(ultimates)
    ]
    options = {"method": "cape_cod", "premium": [200] * 3, "trend": 0.1}
    result = project_loss([[None, 3, 6, 9], *rows], FACTORS, **options)
    assert result.origins["loss_ratio"] == approx(ultimates / 200)


@pytest.mark.parametrize(
    "method", ["chain_ladder", "born_ferg", "benktander", "cape_cod", "expected"]
)
def test_a_half_earned_year_of_the_steady_book(method):
    book = steady_book("2020-01", "2024-06")
    factors, options = link_ratio(book).factors, {"method": method, "premium": [3600] * 5}
    whole, half = (project_loss(book, factors, earned=it, **options) for it in (1, 0.5))
    assert [whole.reserve, half.reserve, half.loss_ratio] == approx([4200, 2760, 0.8])
    assert "6 of its 12 months" in whole.notes[0]
    assert "6 of its 12 months" not in " ".join(half.notes)
    assert reserve_flow(book, factors, ultimates=half.origins).reserve == approx(2760)


@pytest.mark.parametrize("paid", [50, 400, 900])
def test_a_half_earned_year_is_one_with_half_the_premium_and_half_the_factor(paid):
    # Earned premium of 500, and a factor to ultimate of 5 / 2 for the losses that have occurred.
    unpaid = 1 - 1 / 2.5
    born_ferg = 0.5 * 500 * unpaid
    expected = {
        "chain_ladder": 1.5 * paid,
        "born_ferg": born_ferg,
        "benktander": (paid + born_ferg) * unpaid,
        "cape_cod": (900 + paid) / (1000 + 800 + 200) * 500 * unpaid,
        "expected": 250 - paid,
    }
    triangle = [[100, 400, 500], [100, 400, None], [paid, None, None]]
    for method, reserve in expected.items():
        options = {"method": method, "premium": [1000] * 3, "loss_ratio": 0.5, "earned": 0.5}
        assert project_loss(triangle, [4, 1.25], **options).origins["reserve"][-1] == approx(
            reserve
        )


def test_earned_is_not_applied_to_the_origin_before_an_empty_one():
    rows = [["Origin", 6, 18, 30], [2021, 100, 400, 500], [2022, 100, 400], [2023]]
    with pytest.raises(InputError, match="2023 has no amount"):
        project_loss(rows, [4, 1.25], earned=0.5)


def test_an_origin_with_nothing_paid_is_reserved_only_from_premium():
    triangle = [[100, 150, 165], [200, 330, None], [0, None, None]]
    ladder = project_loss(triangle, FACTORS)
    assert ladder.reserve == 82.5
    assert "zero for origin 3" in ladder.notes[0]
    options = {"method": "born_ferg", "premium": [0, 0, 1000], "loss_ratio": 0.7}
    assert project_loss(triangle, FACTORS, **options).forecast.values[2] == approx([0, 210, 140])


def test_the_forecast_ends_in_the_tail():
    triangle = as_grid("triangle", [[None, 12, 24], [2023, 50, 100], [2024, 30]])
    result = project_loss(triangle, [2, 1.1], tail=1.05)
    assert result.forecast.columns == (12, 24, "Tail")
    assert result.forecast.values == approx(np.array([[50, 50, 15.5], [30, 30, 9.3]]))


def test_a_method_that_lacks_its_inputs_says_which():
    with pytest.raises(InputError, match="benktander needs premium"):
        project_loss(SMALL, FACTORS, method="benktander")
    with pytest.raises(NoAnswerError, match="-1 from age 1 to 2, which origin 3 needs"):
        project_loss(SMALL, [-1, 1.2], method="cape_cod", premium=[1, 2, 3])

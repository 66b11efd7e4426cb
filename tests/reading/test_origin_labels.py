"""Premium finds its origins however both are spelt, and whichever comes first."""

from datetime import date

import pytest

import xladdin_udfs as udfs
from xladdin.grid import as_grid
from xladdin.reading.notes import About, kinds_of
from xladdin.reading.questions import Stated
from xladdin.reading.triangles import read_triangle
from xladdin_udfs import CellError

# Factors of 1.6 and 1.1, so 1/11 and 19/44 of the ultimate are still to come.
AMOUNTS = [[100, 150, 165], [200, 330, None], [300, None, None]]
PREMIUM = [220, 440, 880]
BORN_FERG = pytest.approx(0.6 * (440 / 11 + 880 * 19 / 44))
SPELLINGS = [
    ([2022, 2023, 2024], 12),
    (["2021/22", "2022/23", "2023/24"], 12),
    (["2019-20", "2020-21", "2021-22"], 12),
    (["FY2022", "FY2023", "FY2024"], 12),
    (["FY22", "FY23", "FY24"], 12),
    (["2022H2", "2023H1", "2023H2"], 6),
    (["2023Q3", "2023Q4", "2024Q1"], 3),
    (["2023-11", "2023-12", "2024-01"], 1),
    ([date(it, 1, 1) for it in (2022, 2023, 2024)], 12),
    ([1, 2, 3], 12),
]
# The origin before each spelling's first.
EARLIER = [2021, "2020/21", "2018-19", "FY2021", "FY21", "2022H1", "2023Q2", "2023-10"]
EARLIER += [date(2021, 1, 1), 0]
WITH_PREMIUM = {
    "BORNFERG": lambda *it: udfs.BORNFERG(*it, "reserve", loss_ratio=0.6),
    "PROJECTLOSS": lambda paid, premium: udfs.PROJECTLOSS(
        paid, [[1.6, 1.1]], "reserve", method="born_ferg", premium=premium, loss_ratio=0.6
    ),
}


def triangle(origins, months=12):
    header = ["Origin", *(f"{months * it} mths" for it in (1, 2, 3))]
    return [header, *([origin, *row] for origin, row in zip(origins, AMOUNTS, strict=True))]


def premium(origins, order=1):
    return [["Origin", "Premium"], *[*map(list, zip(origins, PREMIUM, strict=True))][::order]]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("origins", "months"), SPELLINGS)
def test_premium_labelled_as_the_origins_are(origins, months, order):
    paid, labelled = triangle(origins, months), premium(origins, order)
    for formula in WITH_PREMIUM.values():
        assert formula(paid, labelled) == BORN_FERG
    ultimates = [[origin, it + 400] for origin, it in labelled[1:]]
    flow = udfs.RESERVEFLOW(paid, [[1.6, 1.1]], "reserve", ultimates)
    assert flow == pytest.approx(sum(PREMIUM) + 1200 - 165 - 330 - 300)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("spelling", "earlier"), list(zip(SPELLINGS, EARLIER, strict=True)))
def test_labelled_volumes_give_what_bare_ones_in_order_do(spelling, earlier, order):
    # A range needs ten cells.
    origins, months = spelling
    header, *rows = triangle(origins, months)
    paid = [[*header, f"{4 * months} mths"], [earlier, 90, 140, 160, 170], *rows]
    volumes = [[earlier, 200], *premium(origins)[1:]]
    for formula, name in ((udfs.RESERVERANGE, "premium"), (udfs.TRIANGLEREG, "exposure")):
        in_order = formula(paid, "reserve", **{name: [[it] for _, it in volumes]})
        assert isinstance(in_order, float)
        assert formula(paid, "reserve", **{name: volumes[::order]}) == in_order


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("origins", "years"),
    [
        (["FY22", "FY23", "FY24"], [2022, 2023, 2024]),
        ([2022, 2023, 2024], ["AY22", "AY23", "AY24"]),
        (["FY22", "FY23", "FY24"], ["2021/22", "2022/23", "2023/24"]),
        (["AY01", "AY02", "AY03"], [2022, 2023, 2024]),
        ([1, 2, 3], [2022, 2023, 2024]),
        (["FY22", "FY23", "FY24"], [2021, 2022, 2023]),
        (["FY22", "FY23", "FY24"], [date(it, 7, 1) for it in (2021, 2022, 2023)]),
        (["2021/22", "2022/23", "2023/24"], ["FY22", "FY23", "FY24"]),
        (["2021/22", "2022/23", "2023/24"], ["21/22", "22/23", "23/24"]),
        ([2021, 2022, 2023], ["FY21/22", "FY22/23", "FY23/24"]),
        (["98/99", "99/00", "00/01"], ["FY99", "FY00", "FY01"]),
    ],
)
def test_premium_labelled_otherwise(origins, years, order):
    for formula in WITH_PREMIUM.values():
        assert formula(triangle(origins), premium(years, order)) == BORN_FERG


def test_premium_that_lacks_a_year_is_refused():
    paid, later = triangle(["FY22", "FY23", "FY24"]), [*premium([2023, 2024, 2025]), [2026, 9]]
    assert udfs.BORNFERG(paid, later, "reserve") == CellError("#VALUE!")
    assert 'no value for origin "FY22"' in udfs.BORNFERG(paid, later, "notes")


@pytest.mark.parametrize("century", ["FY", "20"])
def test_a_price_index_that_starts_early_is_matched_to_fiscal_years(century):
    paid = triangle(["FY22", "FY23", "FY24"])
    index = [[f"{century}{20 + it}", 1.1**it] for it in range(5)]
    own = udfs.TRIANGLEREG(paid, "reserve", price_index=[[1], [1.1], [1.21]])
    assert udfs.TRIANGLEREG(paid, "reserve", price_index=index) == pytest.approx(own)


@pytest.mark.parametrize(
    ("years", "taken"),
    [
        (["FY23", "FY24", "FY25"], '"FY23"'),
        ([2021, 2022, 2023], "2021"),
        (["21/22", "22/23", "23/24"], None),
    ],
)
def test_a_pairing_that_the_labels_leave_in_doubt_is_shown(years, taken):
    notes = udfs.BORNFERG(triangle(SPELLINGS[1][0]), premium(years), "notes")
    assert (f'took {taken} as "2021/22"' in notes) if taken else ("unlike" not in notes)


@pytest.mark.parametrize("origins", [[2022, 2023, 2024], ["FY22", "FY23", "FY24"], [1, 2, 3]])
@pytest.mark.parametrize(("first", "earned"), [(6, 0.5), (9, 0.75), (12, 1), (0, 1)])
def test_the_ages_show_a_part_year_however_origins_are_spelt(origins, first, earned):
    rows = [["Origin", first, first + 12, first + 24], *triangle(origins)[1:]]
    assert udfs.TRIANGLEPREP(rows, "earned") == earned


def by_valuation(dates):
    rows = [[2022 + at, *[None] * at, *row[: 3 - at]] for at, row in enumerate(AMOUNTS)]
    return [["Origin", *dates], *rows]


def test_valuations_across_in_mid_year_show_a_part_year():
    rows = by_valuation([date(it, 6, 30) for it in (2022, 2023, 2024)])
    assert udfs.TRIANGLEPREP(rows, "earned") == 0.5
    assert udfs.CHAINLADDER(rows, "reserve") == pytest.approx(33 + 300 * 0.76)
    whole_years = read_triangle(as_grid("triangle", rows), Stated(year_end=6))
    assert About.UNEARNED not in kinds_of(whole_years.notes)


@pytest.mark.parametrize(
    ("origins", "across", "earned"),
    [
        ([2022, 2023, 2024], ["2022Q4", "2023Q4", "2024Q4"], 1),
        ([2022, 2023, 2024], ["2022H2", "2023H2", "2024H2"], 1),
        ([2022, 2023, 2024], ["Q2 2022", "Q2 2023", "Q2 2024"], 0.5),
        (["FY22", "FY23", "FY24"], ["FY22", "FY23", "FY24"], 1),
        (["FY22", "FY23", "FY24"], [date(it, 6, 30) for it in (2022, 2023, 2024)], 1),
        (["2021/22", "2022/23", "2023/24"], [date(it, 6, 30) for it in (2022, 2023, 2024)], 1),
    ],
)
def test_valuations_across_of_other_spellings(origins, across, earned):
    header, *rows = by_valuation(across)
    rows = [header, *([origin, *row[1:]] for origin, row in zip(origins, rows, strict=True))]
    assert udfs.TRIANGLEPREP(rows, "earned") == earned
    assert udfs.CHAINLADDER(rows, "reserve") == pytest.approx(33 + 300 * 0.76)


def test_months_0_to_11_are_a_whole_year():
    rows = [["Origin", "0-11", "12-23", "24-35"], *triangle([2022, 2023, 2024])[1:]]
    assert udfs.TRIANGLEPREP(rows, "earned") == 1


def test_a_last_valuation_off_the_cycle_is_named():
    rows = by_valuation([date(2022, 12, 31), date(2023, 12, 31), date(2024, 6, 30)])
    assert "uneven at 2024-06-30" in udfs.CHAINLADDER(rows, "notes").replace('"', "")

"""Premium finds its origins however both are spelt, and whichever comes first."""

from datetime import date

import pytest

import xladdin_udfs as udfs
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
    bare = [[it] for it in PREMIUM]
    for formula, name in ((udfs.RESERVERANGE, "premium"), (udfs.TRIANGLEREG, "exposure")):
        assert formula(paid, "reserve", **{name: labelled}) == formula(
            paid, "reserve", **{name: bare}
        )
    ultimates = [[origin, it + 400] for origin, it in labelled[1:]]
    flow = udfs.RESERVEFLOW(paid, [[1.6, 1.1]], "reserve", ultimates)
    assert flow == pytest.approx(sum(PREMIUM) + 1200 - 165 - 330 - 300)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("origins", "years"),
    [
        (["FY22", "FY23", "FY24"], [2022, 2023, 2024]),
        ([2022, 2023, 2024], ["AY22", "AY23", "AY24"]),
        (["FY22", "FY23", "FY24"], ["2021/22", "2022/23", "2023/24"]),
        (["AY01", "AY02", "AY03"], [2022, 2023, 2024]),
        ([1, 2, 3], [2022, 2023, 2024]),
    ],
)
def test_premium_labelled_otherwise(origins, years, order):
    for formula in WITH_PREMIUM.values():
        assert formula(triangle(origins), premium(years, order)) == BORN_FERG


def test_premium_for_other_years_is_refused():
    paid, later = triangle(["FY22", "FY23", "FY24"]), premium([2023, 2024, 2025])
    assert udfs.BORNFERG(paid, later, "reserve") == CellError("#VALUE!")
    assert 'no value for origin "FY22"' in udfs.BORNFERG(paid, later, "notes")

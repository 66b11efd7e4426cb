"""The reserve-review template, against a calculation in pandas on Friedland's samples."""

import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from calc_support import session
from support import written
from workbook_support import filled, sound, typed
from xladdin import chain_ladder, reserve_range
from xladdin.datasets import state_farm_auto
from xladdin.errors import InputError
from xladdin.grid import as_grid
from xladdin.reading.questions import Stated
from xladdin_workbooks.build import build
from xladdin_workbooks.template import Data
from xladdin_workbooks.templates.reserve_review import lay_out
from xladdin_workbooks.templates.reserve_review.given import Inputs

SIDES = {"paid": "Paid Claims", "incurred": "Reported Claims"}
# The second has eleven origins, whose first cells are unknown.
SAMPLES = ["us_industry_auto", "xyz_auto_bi", "uspp_auto_increasing_case"]
METHODS = ["paid_cl", "incurred_cl", "paid_bf", "incurred_bf", "benktander", "cape_cod", "expected"]


@cache
def example():
    return lay_out(Data()).to_bytes()


def sample_file(name):
    if not (package := find_spec("chainladder")):
        pytest.skip("needs the chainladder package's samples")
    return Path(package.origin).parent / "utils" / "data" / f"friedland_{name}.csv"


def sample(name):
    rows = pd.read_csv(sample_file(name))
    rows["age"] = 12 * (rows["Calendar Year"] - rows["Accident Year"] + 1)
    paid, incurred = (
        rows.pivot(index="Accident Year", columns="age", values=it) for it in SIDES.values()
    )
    return paid, incurred, rows.groupby("Accident Year")["Earned Premium"].first()


def cells(table):
    body = table.astype(object).where(table.notna(), None)
    return [["Origin", *table.columns], *([at, *row] for at, row in body.iterrows())]


def judgements(origins):
    """What `by_hand` works out."""
    return {
        "paid_strikes": [[origins[3], 24]],
        "paid_choice_typed": [[None, None, 1.25]],
        "incurred_average": "Simple, latest 3",
        "incurred_choice_typed": [[1.4]],
        "paid_tail_is": "exponential",
        "paid_fit_from": 36,
        "paid_periods": 5,
        "incurred_tail_is": "typed",
        "incurred_typed_tail": 1.01,
        "incurred_typed_from": 12 * len(origins),
        "loss_ratio": 0.7,
        "own_ratio_origin": origins[-2],
        "own_ratio_value": 0.8,
        "own_origin": [[origins[-1]], [origins[0]], [origins[-2]]],
        "own_entries": [[1, 2, 3, 4, 5, 6, 7], [*[None] * 7, 5e7], [None, None, 0.5, 0.5]],
        "rates": [[1, 0.02], [3, 0.04]],
    }


def by_hand(paid, incurred, premium):
    """Ultimates by method, the selected ones, and payments by year before and after discount."""
    size = len(paid)
    start, end = paid.to_numpy(float)[:, :-1], paid.to_numpy(float)[:, 1:]
    counts = ~np.isnan(start + end)
    counts[3, 1] = False
    factors = np.where(counts, end, 0).sum(axis=0) / np.where(counts, start, 0).sum(axis=0)
    factors[2] = 1.25
    fitted = np.flatnonzero(factors > 1)[2:]
    line = np.polyfit(fitted, np.log(factors[fitted] - 1), 1)
    factors = np.append(factors, 1 + np.exp(np.polyval(line, size - 1 + np.arange(5))))
    ratios = (incurred.shift(-1, axis=1) / incurred).iloc[:, :-1]
    reported = [1.4, *(ratios[age].dropna().tail(3).mean() for age in ratios.columns[1:]), 1.01]

    latest_paid, latest = (np.fliplr(it.to_numpy(float)).diagonal() for it in (paid, incurred))
    paid_share, share = (1 / np.cumprod(it[::-1])[-size:] for it in (factors, reported))
    premium = premium.to_numpy(float)
    expected = premium * np.where(np.arange(size) == size - 2, 0.8, 0.7)
    born_ferg = latest + expected * (1 - share)
    methods = [
        latest_paid / paid_share,
        latest / share,
        latest_paid + expected * (1 - paid_share),
        born_ferg,
        latest + born_ferg * (1 - share),
        latest + premium * (1 - share) * latest.sum() / (premium @ share),
        expected,
    ]
    selected = (methods[0] + methods[1]) / 2
    selected[0] = 5e7
    selected[-2] = (methods[2][-2] + methods[3][-2]) / 2
    selected[-1] = np.average([it[-1] for it in methods], weights=range(1, 8))

    payments = np.zeros(len(factors))
    for origin, reserve in enumerate(selected - latest_paid):
        steps = np.diff(np.cumprod([1, *factors[size - 1 - origin :]]))
        payments[: len(steps)] += reserve * steps / steps.sum()
    years = np.arange(1, len(payments) + 1)
    discounted = payments / (1 + np.interp(years, [1, 3], [0.02, 0.04])) ** (years - 0.5)
    before = np.fliplr(paid.to_numpy(float)).diagonal(1)
    return dict(zip([f"method_{it}" for it in METHODS], methods, strict=True)) | {
        "result_ultimate": selected,
        "result_case": latest - latest_paid,
        "result_ibnr": selected - latest,
        "result_loss_ratio": selected / premium,
        "yearly_year": paid.index[-1] + years,
        "yearly_payment": payments,
        "yearly_discounted": discounted,
        "diagonal_paid_actual": latest_paid[:-1] - before,
        "diagonal_paid_expected": before * (factors[: size - 1][::-1] - 1),
    }


def pasted(paid, incurred, premium):
    tables = {"paid": paid, "incurred": incurred, "premium": premium.to_frame()}
    return typed(example(), **{name: cells(it) for name, it in tables.items()})


def listed(computed):
    return "\n".join(filled(computed, "judgement_text"))


@pytest.mark.parametrize("way", ["file", "paste"])
@pytest.mark.parametrize("name", SAMPLES)
def test_a_review_matches_a_calculation_by_hand(name, way):
    paid, incurred, premium = sample(name)
    if way == "file":
        rows = pd.read_csv(sample_file(name)).set_index("Accident Year")
        table = [["Accident Year", *rows.columns], *cells(rows)[1:]]
        book = lay_out(Data(table, stated=Stated(columns=SIDES))).to_bytes()
    else:
        book = pasted(paid, incurred, premium)
    computed = sound(typed(book, **judgements(paid.index.tolist())))
    assert computed.named("paste_warning") == ""
    worked = by_hand(paid, incurred, premium)
    # The last year shown holds the immaterial payments after it.
    shown = len(filled(computed, "yearly_year"))
    assert abs(worked["yearly_payment"][shown:]).sum() < 1e-4 * abs(worked["yearly_payment"]).sum()
    worked["yearly_year"] = worked["yearly_year"][:shown]
    for column in ("yearly_payment", "yearly_discounted"):
        worked[column] = np.add.reduceat(worked[column], range(shown))
    for column, expected in worked.items():
        assert filled(computed, column) == pytest.approx(expected, rel=1e-9, abs=1e-6), column
    average = paid.sum() / incurred.sum()
    assert computed.named("settled_by_average")[0][: len(paid)] == pytest.approx(list(average))

    origins, found = paid.index, listed(computed)
    for judgement in (
        f"Paid link ratio struck out: origin {origins[3]}, from age 24.",
        "Paid factor for ages 36-48: 1.25 in place of",
        "exponential curve fitted from age 36 and carried on for 5 periods.",
        "Incurred factors default to the average: simple, latest 3.",
        "Incurred factor for ages 12-24: 1.4 in place of",
        f"Incurred tail past age {12 * len(paid)}: 1.0100, typed",
        "Expected loss ratio: 70.0%, typed.",
        f"Expected loss ratio of {origins[-2]}: 80.0%.",
        "Default weights: Paid chain ladder 50%, Incurred chain ladder 50%.",
        f"Origin {origins[0]}: ultimate typed as 50,000,000.",
        f"Origin {origins[-2]}: Paid BF 50%, Incurred BF 50%.",
        f"Origin {origins[-1]}: Paid chain ladder 3.6%,",
        "1: 2.00%; 3: 4.00%.",
    ):
        assert judgement in found
    assert "NOT APPLIED" not in found


def test_calc_gives_the_same_with_judgements_and_with_paid_alone():
    tables = sample("xyz_auto_bi")
    assert (
        session().differences(typed(pasted(*tables), **judgements(list(range(1998, 2009))))) == []
    )
    assert session().differences(typed(example(), incurred=[], premium=[])) == []


def halving(origins, ages, step=1):
    """Each origin pays half of what is left at each age, and in the end 1,024 × its number."""
    last = step * (len(origins) - 1)
    rows = (
        [
            at,
            *(
                1024 * (i + 1) * (1 - 0.5 ** (j + 1))
                for j in range(len(ages))[: last - step * i + 1]
            ),
        ]
        for i, at in enumerate(origins)
    )
    return [["Origin", *ages], *(row + [None] * (len(ages) + 1 - len(row)) for row in rows)]


def test_paid_alone_in_a_file_gives_a_reserve_and_says_what_to_add(tmp_path):
    file = written(tmp_path / "paid.csv", halving([2021, 2022, 2023], [12, 24, 36]))
    built = build("reserve-review", data=file)
    computed = sound(built.book)
    assert computed.named("total_reserve") == pytest.approx(2048 / 8 + 3072 * 3 / 8)
    assert computed.named("paste_warning") == ""
    for finding in ("reserve", "methods", "incurred_factors", "incurred_tail", "settled"):
        assert "paste incurred amounts" in computed.named(f"{finding}_finding")
    for finding in ("methods", "loss_ratio"):
        assert "paste premium" in computed.named(f"{finding}_finding")
    assert "type a term and a rate" in computed.named("flow_finding")
    assert "Default weights: Paid chain ladder 100%." in listed(computed)
    sheets = openpyxl.load_workbook(io.BytesIO(built.book), data_only=True, read_only=True)
    assert not any("no answer on" in str(row) for sheet in sheets for row in sheet.values)


def test_a_paste_that_fills_the_room_is_summed_by_calendar_year():
    quarters = [f"{2019 + at // 4}Q{at % 4 + 1}" for at in range(20)]
    paid = halving(quarters, range(3, 63, 3))
    computed = sound(typed(example(), paid=paid, incurred=[], premium=[], paid_tail_is="none"))
    ahead = np.zeros(20)
    for origin in range(20):
        ahead[:origin] += 1024 * (origin + 1) * 0.5 ** np.arange(21 - origin, 21)
    assert filled(computed, "yearly_year") == list(range(2024, 2029))
    assert filled(computed, "yearly_payment") == pytest.approx(ahead.reshape(5, 4).sum(axis=1))
    assert computed.named("paste_warning") == ""


def test_an_origin_with_premium_and_no_payment_is_kept(tmp_path):
    paid = written(tmp_path / "paid.csv", halving([2021, 2022, 2023, 2024], [12, 24, 36, 48])[:-1])
    years = [["Year", "Premium"], *([it, 4000] for it in range(2021, 2025))]
    book = build("reserve-review", data=paid, premium=written(tmp_path / "p.csv", years)).book
    assert "too low" in sound(book).named("reserve_finding")
    weights = {"default_paid_cl": 0, "default_paid_bf": 1}
    computed = sound(typed(book, **weights))
    assert "too low" not in computed.named("reserve_finding")
    # By age 12, a half of 15/16 has been paid.
    expected = 4000 * filled(computed, "expected_ratio")[-1] * 7 / 15
    assert filled(computed, "result_reserve")[-1] == pytest.approx(expected)


def test_an_origin_with_incurred_and_no_payment_is_kept(tmp_path):
    rows = halving(["FY21", "FY22", "FY23", "FY24"], [6, 18, 30, 42])
    doubled = [rows[0], *([at, *(it and 2 * it for it in row)] for at, *row in rows[1:])]
    paid, incurred = written(tmp_path / "p.csv", rows[:-1]), written(tmp_path / "i.csv", doubled)
    computed = sound(build("reserve-review", data=paid, incurred=incurred).book)
    assert "too low" in computed.named("reserve_finding")
    assert "has run 50% of its period" in computed.named("data_finding")
    # Half of a whole year's 2 × 4,096 × 15/16.
    assert filled(computed, "method_incurred_cl")[-1] == pytest.approx(3840)


def test_no_factor_is_needed_from_an_age_that_every_origin_has_passed():
    rows = halving([2021, 2022, 2023], [13, 25, 37])
    paid = [[row[0], 0 if at else 1, *row[1:]] for at, row in enumerate(rows)]
    computed = sound(typed(example(), paid=paid, incurred=[], premium=[], paid_tail_is="none"))
    assert computed.named("total_reserve") == pytest.approx(2048 / 8 + 3072 * 3 / 8)
    assert sum(filled(computed, "yearly_payment")) == pytest.approx(2048 / 8 + 3072 * 3 / 8)


def test_a_decay_of_zero_makes_cape_cod_the_chain_ladder():
    computed = sound(typed(example(), cape_cod_decay=0))
    chain_ladder_total = computed.named("method_incurred_cl_total")
    assert computed.named("method_cape_cod_total") == pytest.approx(chain_ladder_total)


def test_a_mid_year_valuation_reserves_only_what_is_earned():
    paid = halving([2021, 2022, 2023], [6, 18, 30])
    premium = [["Origin", "Premium"], [2023, 2000], [2022, 3000], [2021, 1000]]
    inputs = {"paid": paid, "incurred": [], "premium": premium, "paid_tail_is": "none"}
    computed = sound(typed(example(), **inputs, loss_ratio=0.6))
    assert filled(computed, "method_paid_cl")[-1] == pytest.approx(3072 * 7 / 8 / 2)
    assert filled(computed, "method_expected") == pytest.approx([600, 1800, 1200])
    # On the premium earned, with half of a whole year's factor of 7/4.
    assert filled(computed, "method_paid_bf")[-1] == pytest.approx(1536 + 1200 * (1 - 8 / 7))
    assert "has run 50% of its period" in listed(computed)


def test_judgements_stay_with_their_origins_and_ages_or_say_that_they_cannot():
    made = {
        "paid_choice_typed": [[9]],
        "own_origin": [[1988], [1997], [1997]],
        "own_ultimate": [[7], [5000], [8]],
        "own_ratio_origin": 1990,
        "own_ratio_value": 0.9,
        "paid_tail_is": "none",
    }
    book = typed(example(), paid=halving([1996, 1997, 1998], [1, 2, 3]), incurred=[], premium=[])
    computed = sound(typed(book, **made))
    assert filled(computed, "result_ultimate") == pytest.approx([896, 5000, 2688])
    assert listed(computed).count("NOT APPLIED") == 4
    for start in ("A loss ratio", "A typed paid factor", "A weight or ultimate"):
        assert f"{start} is not applied" in computed.named("judgements_finding")


@pytest.mark.parametrize(
    ("made", "warning"),
    [
        ({"paid_strikes": [[1988, 12]]}, "A struck-out paid ratio is not in the triangle"),
        ({"paid_tail_is": "typed", "paid_typed_tail": 1.1}, "A tail has no value"),
        ({"incurred": halving([2020, 2021, 2022], [12, 24, 36])}, "Incurred does not fit paid"),
    ],
)
def test_what_no_longer_fits_withholds_the_reserve(made, warning):
    paid = halving([2021, 2022, 2023], [12, 24, 36])
    computed = sound(typed(example(), **{"paid": paid, "incurred": [], **made}))
    assert computed.named("total_reserve") == "n/a"
    assert warning in computed.named("paste_warning")
    assert "still holds the example" in computed.named("paste_warning")


CLAIMS = [
    ["Claim", "Accident date", "Transaction date", "Payment", "Movement"],
    ["A", "2021-03-04", "2021-06-01", 100, 300],
    ["A", "2021-03-04", "2022-02-11", 150, -20],
    ["B", "2021-09-15", "2021-12-20", 10, 50],
    ["B", "2021-09-15", "2023-05-09", 60, 5],
    ["C", "2022-01-30", "2022-08-17", 80, 200],
    ["C", "2022-01-30", "2023-10-05", 90, 30],
    ["D", "2023-07-07", "2023-12-29", 40, 120],
]


def test_a_claims_listing_gives_both_triangles_and_its_notes(tmp_path):
    stated = Stated("incremental", columns={"paid": "Payment", "incurred": "Movement"})
    premium = written(
        tmp_path / "premium.csv", [["Year", "Earned"], [2023, 3], [2022, 2], [2021, 1]]
    )
    claims = written(tmp_path / "claims.csv", CLAIMS)
    built = build("reserve-review", data=claims, premium=premium, stated=stated)
    computed = sound(built.book)
    assert filled(computed, "result_paid") == [320, 170, 40]
    assert filled(computed, "result_incurred") == [335, 230, 120]
    assert filled(computed, "result_premium") == [1, 2, 3]
    start = openpyxl.load_workbook(io.BytesIO(built.book), read_only=True)["Start"]
    assert 'Incurred: Set out "Movement"' in str(list(start.values))


def test_incurred_is_never_taken_for_paid_and_must_fit_it():
    rows = [
        [year, age, 100 + age] for year in (2021, 2022, 2023) for age in (12, 24, 36)[: 2024 - year]
    ]
    with pytest.raises(InputError, match="needs paid amounts"):
        Inputs.of(Data([["Origin", "Age", "Incurred"], *rows]))
    other = as_grid("incurred", halving([2020, 2021, 2022], [12, 24, 36]))
    with pytest.raises(InputError, match="where incurred has 2020"):
        Inputs.of(Data(halving([2021, 2022, 2023], [12, 24, 36]), others={"incurred": other}))


def test_the_range_is_set_beside_mack_and_the_part_of_the_reserve_that_it_covers():
    paid, incurred, premium = (state_farm_auto(it) for it in ("paid", "incurred", "premium"))
    tail = {"paid_tail_is": "typed", "paid_typed_tail": 1.05}
    computed = sound(typed(example(), **tail, default_incurred_cl=0, margin_level=0.9))
    # With the paid chain ladder alone, what falls before the last age is its reserve with no tail.
    ladder = chain_ladder(paid)
    assert computed.named("compared_reserve") == pytest.approx(ladder.reserve)
    assert computed.named("total_reserve") == pytest.approx(1.05 * ladder.ultimate - ladder.latest)
    ours = reserve_range(paid, incurred=incurred, premium=premium, level=0.9)
    assert computed.named("selected_chance") == pytest.approx(ours.cdf(ladder.reserve))
    assert computed.named("spread_margin_ours") == pytest.approx(ours.risk_margin)
    assert computed.named("spread_year_p995_ours") == pytest.approx(ours.one_year_p995)
    assert filled(computed, "ranged_p95") == pytest.approx(ours.reserves["p95"])
    variance = np.log1p((ladder.reserve_se / ladder.reserve) ** 2)
    mack = stats.lognorm(variance**0.5, scale=ladder.reserve * np.exp(-variance / 2))
    assert computed.named("spread_p95_mack") == pytest.approx(mack.ppf(0.95))
    assert computed.named("spread_margin_mack") == pytest.approx(mack.ppf(0.9) - mack.mean())
    assert "Risk margin at 90.0% of a range from paid and incurred." in listed(computed)

    alone = sound(typed(example(), range_source="paid alone"))
    assert alone.named("spread_p95_ours") == pytest.approx(reserve_range(paid, premium=premium).p95)

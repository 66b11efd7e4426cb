"""Triangles and lists of payments as insurers keep them."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import xladdin
import xladdin_udfs as udfs
from support import shared_file
from xladdin.datasets import taylor_ashe
from xladdin.errors import InputError
from xladdin.grid import as_grid
from xladdin.reading.basis import NotCumulativeError
from xladdin.reading.notes import About, kinds_of
from xladdin.reading.questions import OpenQuestions, Stated
from xladdin.reading.triangles import read_triangle
from xladdin.reserving.triangle import Triangle, as_triangle
from xladdin_workbooks.template import Data
from xladdin_workbooks.templates.loss_development.given import Inputs

nan = np.nan
PAID = taylor_ashe().values
PAST = [(i, j) for i in range(10) for j in range(10 - i)]
CUMULATIVE = [["Year", "Period", "Amount"], *([1990 + i, j + 1, PAID[i, j]] for i, j in PAST)]
STEPS = [[400, 300, 120, 40], [440, 350, 130], [480, 360], [520]]
# By hand: the factors are 2,330 / 1,320, 1,740 / 1,490 and 860 / 820.
STEPS_RESERVE = 837.84


def read(rows, **stated):
    return Triangle.of(read_triangle(as_grid("triangle", rows), Stated(**stated)))


def steady_book(first, last, day=None):
    """Each accident month pays 10 a month for 24 months. Dates are month ends, or `day`."""
    months = pd.period_range(first, last, freq="M")
    on = {it: date(it.year, it.month, day or it.days_in_month) for it in months}
    rows = [
        [on[lost], on[paid], 10] for i, lost in enumerate(months) for paid in months[i : i + 24]
    ]
    return [["Accident date", "Payment date", "Paid"], *rows]


def made(rows, **options):
    return xladdin.make_triangle(*zip(*rows[1:], strict=True), **options)


@pytest.mark.parametrize("basis", [None, "cumulative"])
def test_incurred_amounts_may_fall(basis):
    incurred = [[1000, 1400, 1399, 1398, 1397], [1100, 1500, 1499, 1498], [900, 1300, 1299]]
    incurred += [[1200, 1650], [1050]]
    assert udfs.CHAINLADDER(incurred, "reserve", basis) == pytest.approx(403.01, abs=0.005)
    assert "increment" not in udfs.CHAINLADDER(incurred, "notes", basis).split("If the")[0]


def test_no_positive_incurred_triangle_is_refused_and_increments_are_still_caught():
    future = np.isnan(PAID)
    incurred = pd.read_csv(shared_file("cas_1988_1997_incurred.csv"))
    for name, count in {"cum_case_incurred": 367, "booked_ultimate": 406}.items():
        squares = incurred[name].to_numpy(float).reshape(-1, 10, 10)
        positive = [np.where(future, nan, it) for it in squares if (it[~future] > 0).all()]
        assert len([as_triangle(it) for it in positive]) == count

    def is_caught(values):
        try:
            return About.DOUBTED_BASIS in kinds_of(as_triangle(values).notes)
        except NotCumulativeError:
            return True

    paid = (
        pd.read_csv(shared_file("cas_1988_1997.csv")).cum_paid.to_numpy(float).reshape(-1, 10, 10)
    )
    # The first release refused or doubted 672.
    assert sum(is_caught(np.where(future, nan, np.diff(it, prepend=0))) for it in paid) >= 672


def test_a_stated_basis_is_obeyed_with_a_warning():
    steps = np.diff(PAID, prepend=0)
    with pytest.raises(NotCumulativeError):
        as_triangle(steps)
    assert About.DOUBTED_BASIS in kinds_of(as_triangle(steps, "cumulative").doubts)


NOTHING_YET = [[20, 300, 400, 80], [10, 350, 420], [30, 330]]
LISTED = [
    [2021 + i, 2021 + i + j, it] for i, row in enumerate(NOTHING_YET) for j, it in enumerate(row)
]
WIDE = [
    ["Year", 12, 24, 36, 48],
    *([2021 + i, *np.cumsum(row)] for i, row in enumerate(NOTHING_YET)),
]


@pytest.mark.parametrize("premium", [[[1000]] * 4, [[year, 1000] for year in range(2021, 2025)]])
@pytest.mark.parametrize(
    "triangle",
    [
        udfs.MAKETRIANGLE(*map(list, zip(*LISTED, strict=True))),
        [["Accident year", "Payment year", "Incremental paid"], *LISTED],
        WIDE,
        [*WIDE, [2024]],
        [*WIDE, [2024, 0]],
    ],
)
def test_an_origin_with_premium_and_nothing_paid_is_reserved(triangle, premium):
    assert udfs.BORNFERG(triangle, premium, "reserve", 0.8) == pytest.approx(1334.77, abs=0.005)


def test_premium_outside_the_triangle_is_named():
    premium = pd.Series(1000.0, range(2020, 2026))
    result = xladdin.born_ferg(WIDE, premium, loss_ratio=0.8)
    assert result.reserve == pytest.approx(1334.77, abs=0.005)
    [note] = [it for it in result.notes if kinds_of([it]) == {About.ORIGIN_LEFT_OUT}]
    assert "2020, 2025" in note


@pytest.mark.parametrize("day", [None, 1, 15])
@pytest.mark.parametrize("valuation", [None, "2024-06-30", "2024Q2"])
def test_a_book_valued_in_june_has_complete_diagonals(valuation, day):
    book = steady_book("2020-01", "2024-06", day)
    triangle = made(book, valuation=valuation)
    assert triangle.cumulative.columns == (6, 18, 30, 42, 54)
    assert "2024-06-30" in triangle.notes[0]
    for source in (triangle.cumulative, read(book, valuation=valuation)):
        result = xladdin.chain_ladder(source)
        assert result.reserve == pytest.approx(4200)
        assert "6 of its 12 months" in result.notes[0]


def test_later_payments_are_left_out():
    book = steady_book("2020-01", "2024-06")
    assert xladdin.chain_ladder(read(book, valuation=2023)).reserve == pytest.approx(2760)
    assert "later rows" in made(book, valuation=2023).notes[0]


def test_financial_years():
    book = steady_book("2020-07", "2025-06")
    table = udfs.MAKETRIANGLE(*map(list, zip(*book, strict=True)), year_end=6)
    assert (table[1][0], table[0][1]) == ("2020/21", 12)
    assert udfs.CHAINLADDER(table, "reserve") == pytest.approx(2760)
    assert not read(book, year_end=6).doubts
    for name in (lambda end: f"FY{end}", lambda end: f"{end - 1}/{end % 100}", int):
        named = [
            book[0],
            *([name(lost.year + (lost.month > 6)), *rest] for lost, *rest in book[1:]),
        ]
        assert xladdin.chain_ladder(read(named, year_end=6)).reserve == pytest.approx(2760)


def test_a_part_first_year_is_noted():
    for notes in (made(book := steady_book("2020-07", "2023-12")).notes, read(book).doubts):
        assert any("2020, is a part period" in note and "2020-07" in note for note in notes)
    assert About.PART_PERIOD not in kinds_of(made(steady_book("2020-01", "2023-12")).notes)


def test_records_that_start_late_are_doubted():
    book = steady_book("2020-01", "2023-12")
    late = [book[0], *(row for row in book[1:] if row[1].year > 2020)]
    by_year = [book[0], *([lost.year, paid.year, it] for lost, paid, it in late[1:])]
    for rows in (late, by_year):
        assert About.LATE_RECORDS in kinds_of(made(rows).notes)
    assert About.LATE_RECORDS in kinds_of(xladdin.chain_ladder(read(late)).notes)
    assert About.LATE_RECORDS not in kinds_of(made(book).notes)


def random_payments(seed, count, stop):
    rng = np.random.default_rng(seed)
    lost = pd.Series(np.datetime64("2019-01-01") + rng.integers(0, 5 * 365, count))
    paid = lost + pd.to_timedelta(rng.exponential(300, count).astype(int), "D")
    return lost[paid <= stop], paid[paid <= stop], rng.gamma(2, 50, (paid <= stop).sum())


def test_a_valuation_in_mid_month_agrees_with_pandas():
    lost, paid, amounts = random_payments(0, 20_000, "2023-09-14")
    cut_year = paid.dt.year + (paid.dt.strftime("%m-%d") > "09-14")
    expected = pd.Series(amounts, lost.index).groupby([lost.dt.year, cut_year - lost.dt.year]).sum()
    for valuation in (None, date(2023, 9, 14)):
        triangle = xladdin.make_triangle(lost, paid, amounts, valuation=valuation)
        assert_allclose(triangle.incremental.values, expected.unstack())
        assert triangle.cumulative.columns[:2] == (8.47, 20.47)
        cells = udfs.MAKETRIANGLE(lost.tolist(), paid.tolist(), amounts, valuation=valuation)
        assert udfs.CHAINLADDER(cells, "latest") == pytest.approx(amounts.sum())


@pytest.mark.parametrize("count", [20, 100, 2000])
def test_a_whole_year_is_seldom_taken_for_a_part(count):
    kinds = [
        kinds_of(xladdin.make_triangle(*random_payments(seed, count, "2023-12-31")).notes)
        for seed in range(200)
    ]
    assert np.mean([About.VALUATION in it for it in kinds]) <= 0.01
    assert np.mean([About.LATE_RECORDS in it for it in kinds]) <= 0.05


def half(index):
    return f"{2022 + index // 2}H{index % 2 + 1}"


@pytest.mark.parametrize("heading", ["Incremental paid", "Cumulative paid"])
@pytest.mark.parametrize(
    "times",
    [
        lambda i, j: (half(i), half(i + j)),
        lambda i, j: (half(i), 6 * j + 6),
        lambda i, j: (2021 + i, date(2021 + i + j, 6, 30)),
        lambda i, j: (2021 + i, 12 * j + 8),
        lambda i, j: (2021 + i, f"{12 * j + 7} mths"),
    ],
)
def test_half_years_and_other_valuation_months(times, heading):
    change = np.cumsum if heading.startswith("Cum") else np.asarray
    rows = [[*times(i, j), it] for i, row in enumerate(STEPS) for j, it in enumerate(change(row))]
    result = xladdin.chain_ladder(read([["Origin", "Development", heading], *rows]))
    assert result.reserve == pytest.approx(STEPS_RESERVE, abs=0.005)
    assert "too low" not in " ".join(result.notes)
    if heading.startswith("Inc"):
        triangle = made([[], *rows])
        assert xladdin.chain_ladder(triangle.cumulative).reserve == pytest.approx(result.reserve)
        assert "too low" not in " ".join(triangle.notes)


def test_a_valuation_inside_a_period_is_refused():
    with pytest.raises(InputError, match="falls inside"):
        read(CUMULATIVE, valuation="1998-06-30")


def test_a_full_square_has_no_future_until_it_is_valued():
    square = [
        ["Year", 12, 24, 36],
        [2021, 100, 150, 165],
        [2022, 200, 300, 330],
        [2023, 300, 450, 495],
    ]
    assert About.NO_FUTURE in kinds_of(xladdin.chain_ladder(square).notes)
    assert xladdin.chain_ladder(read(square, valuation=2023)).reserve == pytest.approx(225)
    with pytest.raises(InputError, match="no diagonal at 2023-06-30"):
        read(square, valuation="2023-06-30")


def test_all_open_questions_come_at_once():
    rows = [["Company", "Line", "AY", "Lag", "Incurred", "CumPaid"]]
    rows += [
        [a, b, *row[:2], 2 * row[2], row[2]] for a in "PQ" for b in "XY" for row in CUMULATIVE[1:]
    ]
    with pytest.raises(OpenQuestions) as refusal:
        read(rows)
    assert [it.candidates for it in refusal.value.questions] == [
        ("amount=CumPaid", "amount=Incurred"),
        ("Company=P", "Company=Q"),
        ("Line=X", "Line=Y"),
    ]
    where = [("company", "q"), ("Line", "X")]
    assert_array_equal(read(rows, where=where, columns={"paid": "cumpaid"}).cumulative, PAID)


def test_running_totals_are_never_added():
    with pytest.raises(InputError, match="several rows share an origin and an age"):
        read(CUMULATIVE + CUMULATIVE[1:])


def test_a_missing_running_total_is_unknown_and_not_zero():
    assert_array_equal(
        read(CUMULATIVE[:3] + CUMULATIVE[4:]).cumulative[0, 1:4], [PAID[0, 1], nan, PAID[0, 3]]
    )


def test_quarterly_running_totals_keep_their_own_cells_unless_a_grain_is_stated():
    rows = [[2001 + i, 3 * j, 10 * j] for i in range(2) for j in range(1, 9 - 4 * i)]
    rows.insert(0, ["AY", "Age", "Paid to date"])
    assert read(rows).cumulative[0].tolist() == [10, 20, 30, 40, 50, 60, 70, 80]
    assert_array_equal(read(rows, grain="year").cumulative, [[40, 80], [40, nan]])


def test_a_basis_in_doubt_is_asked_for():
    rows = [["AY", "Lag", "Paid"], [2001, 1, 5], [2001, 2, 6], [2002, 1, 7]]
    with pytest.raises(OpenQuestions, match="basis"):
        Inputs.of(Data(rows))
    assert Inputs.of(Data(rows, stated=Stated("incremental"))).basis == "incremental"


@pytest.mark.parametrize(
    "rows",
    [
        [["Year", "Fire", "Hail"], [2001, 1, 7], [2002, 5, 2], [2003, 4, 9]],
        [[None, "A", "B"], ["A", 1, 0.5], ["B", 0.5, 1]],
    ],
)
def test_named_columns_are_not_taken_for_ages(rows):
    with pytest.raises(InputError, match="names across"):
        Inputs.of(Data(rows))


def test_the_template_takes_a_named_premium_from_the_list():
    rows = [[*CUMULATIVE[0], "Earned"], *([*row, 5 * row[0]] for row in CUMULATIVE[1:])]
    inputs = Inputs.of(Data(rows, stated=Stated(columns={"premium": "Earned"})))
    assert inputs.exposure[1:] == [[year, 5 * year] for year in range(1990, 2000)]


def ledger():
    """Payments on 300 claims of 2019 to 2023, on any day, and their triangle by pandas."""
    rng = np.random.default_rng(3)
    claims = rng.integers(0, 300, 900)
    lost = pd.Timestamp("2019-01-01") + pd.to_timedelta(claims * 6, "D")
    paid = lost + pd.to_timedelta(rng.exponential(400, 900).round(), "D")
    columns = {"Claim No": claims, "Date of Loss": lost, "Payment Date": paid}
    frame = pd.DataFrame({**columns, "Paid": rng.integers(100, 900, 900)})[paid.year < 2024]
    years = frame["Date of Loss"].dt.year
    sums = frame.groupby([years, frame["Payment Date"].dt.year - years])["Paid"].sum().unstack()
    return frame, sums.cumsum(axis=1).to_numpy(float)


def test_a_loss_run_adds_its_claims_at_each_valuation():
    payments, expected = ledger()
    runs = [
        payments[payments["Payment Date"].dt.year <= year]
        .groupby(["Claim No", "Date of Loss"], as_index=False)["Paid"]
        .sum()
        .assign(Valuation=date(year, 12, 31))
        for year in range(2019, 2024)
    ]
    assert_array_equal(read_triangle(pd.concat(runs, ignore_index=True), Stated()).values, expected)


def test_a_register_of_claims_has_no_development():
    register = ledger()[0].drop_duplicates("Claim No").reset_index(drop=True)
    for name in ("Date Reported", "Last Payment Date"):
        with pytest.raises(InputError, match="dates a claim"):
            read_triangle(register.rename(columns={"Payment Date": name}), Stated())
    closed = read_triangle(register.rename(columns={"Payment Date": "Date Closed"}), Stated())
    assert About.DOUBTED_LABELS in kinds_of(closed.notes)


@pytest.mark.parametrize("kinds", [("PAY", "RES"), ("Indemnity", "Case reserve")])
def test_case_reserves_are_added_to_payments_only_when_asked(kinds):
    payments, expected = ledger()
    both = pd.concat([payments.assign(Type=it) for it in kinds], ignore_index=True)
    with pytest.raises(OpenQuestions) as asked:
        read_triangle(both, Stated())
    assert asked.value.questions[0].candidates[0] == f"Type={kinds[0]}"
    incurred = Triangle.of(read_triangle(both, Stated(where=[("Type", it) for it in kinds])))
    assert_array_equal(incurred.cumulative, 2 * expected)


@pytest.mark.parametrize(("sign", "is_doubted"), [(1, True), (-1, False)])
def test_recoveries_with_the_sign_of_payments_are_doubted(sign, is_doubted):
    payments = ledger()[0].assign(Type="Payment")
    recoveries = payments[:50].assign(Type="Recovery", Paid=sign * 20)
    notes = read_triangle(pd.concat([payments, recoveries], ignore_index=True), Stated()).notes
    assert (About.DOUBTED_LABELS in kinds_of(notes)) == is_doubted


def test_running_totals_of_two_lines_at_year_ends_are_no_ledger():
    rows = [[it, 1990 + i, date(1990 + i + j, 12, 31), PAID[i, j]] for i, j in PAST for it in "AB"]
    with pytest.raises(OpenQuestions, match="one Line"):
        read([["Line", "Accident year", "Payment date", "Amount"], *rows])


@pytest.mark.parametrize(
    "header",
    [
        ["AY", "Lag", "Claim count", "Premium"],
        ["Year", "Lag", "Amount", "Extract date"],
        ["Year", "Report date", "Value", "Premium"],
    ],
)
def test_constant_columns_and_counts_leave_no_question(header):
    def row(i, j):
        period = j + 1 if header[1] == "Lag" else date(1990 + i + j, 12, 31)
        return [1990 + i, period, PAID[i, j], 900 + i if "Premium" in header else date(2000, 2, 9)]

    assert_array_equal(read([header, *(row(i, j) for i, j in PAST)]).cumulative, PAID)


def test_a_number_in_a_heading_makes_no_age():
    body = [[1990 + i, 9e6, *row, 5e5] for i, row in enumerate(PAID.tolist())]
    rows = [["AY", "GWP 000", *range(12, 121, 12), "Paid 1999"], *body]
    assert_array_equal(read(rows).cumulative, PAID)
    with pytest.raises(InputError, match="no diagonal at 1998-12-15"):
        read(rows, valuation="1998-12-15")


def steps_list(**kinds):
    """STEPS as a list, once for each kind of row and times its factor."""
    rows = [
        [2020 + i, j + 1, kind.replace("_", "/"), factor * amount]
        for kind, factor in kinds.items()
        for i, row in enumerate(STEPS)
        for j, amount in enumerate(row)
    ]
    return [["Accident year", "Lag", "Kind", "Incremental amount"], *rows]


@pytest.mark.parametrize(
    ("other", "wanted"), [("Net", "Gross"), ("R", "P"), ("O_S", "Paid"), ("Budget", "Actual")]
)
def test_unlike_rows_are_not_added_up(other, wanted):
    rows = steps_list(**{other: 0.7, wanted: 1})
    with pytest.raises(OpenQuestions) as asked:
        read(rows)
    assert asked.value.questions[0].candidates[0] == f"Kind={wanted}"
    kept = read(rows, where=[("Kind", wanted)])
    assert xladdin.chain_ladder(kept).reserve == pytest.approx(STEPS_RESERVE, abs=0.005)


@pytest.mark.parametrize(
    "kinds",
    [
        {"P": 1.2, "R": -0.2},
        {"Gross": 1.2, "Ceded": -0.2},
        {"Provisional": 0.3, "Final": 0.7},
        {"O": 0.4, "P": 0.3, "R": 0.3},
        {"Insured vehicle": 0.5, "Economic loss": 0.5},
    ],
)
def test_parts_of_one_amount_are_added(kinds):
    reserve = udfs.CHAINLADDER(steps_list(**kinds), "reserve")
    assert reserve == pytest.approx(STEPS_RESERVE, abs=0.005)


@pytest.mark.parametrize(("total", "advised"), [(1, "Total paid"), (3, "Indemnity paid")])
def test_a_total_is_advised_before_its_parts_only_if_it_is_their_sum(total, advised):
    rows = [[*row[:2], 0.9 * row[3], 0.1 * row[3], total * row[3]] for row in steps_list(a=1)[1:]]
    with pytest.raises(OpenQuestions) as asked:
        read([["Accident year", "Lag", "Indemnity paid", "Expense paid", "Total paid"], *rows])
    assert asked.value.questions[0].candidates[0] == f"amount={advised}"


def test_fiscal_years_of_two_digits():
    rows = [[f"FY{i - 2000}", f"FY{i + j - 2001}", it] for i, j, _, it in steps_list(a=1)[1:]]
    triangle = read([["Accident FY", "Payment FY", "Incremental paid"], *rows])
    assert xladdin.chain_ladder(triangle).reserve == pytest.approx(STEPS_RESERVE, abs=0.005)
    assert triangle.origins == (20, 21, 22, 23)


def wide(factor=1):
    return [[2020 + i, *(factor * np.cumsum(row)).tolist()] for i, row in enumerate(STEPS)]


def test_ages_in_words_as_in_an_annual_report():
    ages = ["At end of accident year", "One year later", "Two years later", "Three years later"]
    reserve = udfs.CHAINLADDER([["Accident year", *ages], *wide()], "reserve")
    assert reserve == pytest.approx(STEPS_RESERVE, abs=0.005)


def test_triangles_one_under_another_are_a_question():
    rows = [["Measure", "Accident year", 12, 24, 36, 48]]
    rows += [[name, *row] for name, it in (("Incurred", 2), ("Paid", 1)) for row in wide(it)]
    with pytest.raises(OpenQuestions) as asked:
        read(rows)
    assert asked.value.questions[0].candidates == ("Measure=Paid", "Measure=Incurred")
    paid = read(rows, where=[("Measure", "Paid")])
    assert xladdin.chain_ladder(paid).reserve == pytest.approx(STEPS_RESERVE, abs=0.005)


@pytest.mark.parametrize("diagonals", [1, 2, 6])
def test_zeros_for_records_that_start_late_are_doubted(diagonals):
    is_early = np.add.outer(range(10), range(10)) < diagonals
    quick = PAID + 1e6
    assert About.LATE_RECORDS in kinds_of(as_triangle(np.where(is_early, 0, quick)).notes)
    # A business that starts later has zeros all along its first rows.
    started = np.where(np.arange(10)[:, None] < diagonals, 0 * PAID, PAID)
    for values in (started, np.where(is_early, nan, PAID)):
        assert About.LATE_RECORDS not in kinds_of(as_triangle(values).notes)

"""Triangles, annual tables, events and matrices, as `run` and each template take them."""

from datetime import date

import numpy as np
import pytest

from support import written
from xladdin.datasets import taylor_ashe
from xladdin.errors import InputError
from xladdin_cli.main import main
from xladdin_udfs import CellError
from xladdin_workbooks.reading.long_triangles import widen
from xladdin_workbooks.template import Data
from xladdin_workbooks.templates.catastrophe.given import Inputs as Catastrophe
from xladdin_workbooks.templates.correlation_pitfalls.data import Columns
from xladdin_workbooks.templates.loss_development.given import Inputs as LossDevelopment

MACK_RESERVE = 18_680_856  # Mack (1993), for Taylor and Ashe's triangle.
PAID = taylor_ashe().values
STEPS = np.diff(PAID, prepend=0)
PAST = [(i, j) for i in range(10) for j in range(10 - i)]
FUTURE = [(i, j) for i in range(10) for j in range(10 - i, 10)]
CUMULATIVE = [["Year", "Period", "Amount"], *([1990 + i, j + 1, PAID[i, j]] for i, j in PAST)]
WIDE = [["AY", *range(1, 11)], *([1990 + i, *np.nan_to_num(PAID[i])] for i in range(10))]
ANNUAL = [["Year", "Fire", "Hail"], [2001, 1, 7], [2002, 5, 2], [2003, 4, 9]]
MATRIX = [[None, "A", "B"], ["A", 1, 0.5], ["B", 0.5, 1]]
TRIANGLES = {
    "wide, newest first, zeros ahead": [WIDE[0], *WIDE[:0:-1]],
    "wide, with premium and latest beside the ages": [
        ["AY", "Earned premium", *range(1, 11), "Latest"],
        *([row[0], 9000, *row[1:], max(row[1:])] for row in WIDE[1:]),
    ],
    "wide, by calendar year": [
        ["AY", *range(1990, 2000)],
        *([1990 + i, *[None] * i, *PAID[i, : 10 - i]] for i in range(10)),
    ],
    "running totals": CUMULATIVE,
    "no header": CUMULATIVE[1:],
    "zeros ahead": CUMULATIVE + [[1990 + i, j + 1, 0] for i, j in FUTURE],
    "#N/A ahead": CUMULATIVE + [[1990 + i, j + 1, CellError("#N/A")] for i, j in FUTURE],
    "payments by financial year": [
        ["PAID", "CALENDAR YEAR", "ACCIDENT YEAR"],
        *([STEPS[i, j], f"{1980 + i + j}/{81 + i + j}", f"{1980 + i}/{81 + i}"] for i, j in PAST),
    ],
    "years named by their last month": [
        ["origin", "dev", "paid"],
        *([f"Dec-{90 + i}", j, STEPS[i, j]] for i, j in PAST),
    ],
    "among other columns": [
        ["line", "group", "accident_year", "lag", "cum_paid", "net_premium"],
        *(["auto", 266, 1990 + i, j + 1, PAID[i, j], 9000 + i] for i, j in PAST),
    ],
}


@pytest.fixture
def run(tmp_path, capsys):
    def run(formula, rows, *words, column=""):
        written(tmp_path / "data.csv", rows)
        status = main(["run", formula, f"{tmp_path / 'data.csv'}{column}", *words])
        out, err = capsys.readouterr()
        assert status == 0, err
        return out

    return run


def body(triangle):
    return np.array([row[1:] for row in triangle[1:]], dtype=float)


@pytest.mark.parametrize("name", TRIANGLES)
def test_run_gives_macks_reserve_for_every_form_of_triangle(run, name):
    assert round(float(run("CHAINLADDER", TRIANGLES[name], "reserve"))) == MACK_RESERVE


@pytest.mark.parametrize("name", [name for name in TRIANGLES if not name.startswith("wide")])
def test_the_template_never_adds_running_totals(name):
    given = Data(TRIANGLES[name])
    inputs = LossDevelopment.of(given)
    expected = {"cumulative": PAID, "incremental": STEPS}[inputs.basis]
    np.testing.assert_array_equal(body(inputs.triangle), expected)
    assert inputs.basis in given.notes[0]


def test_several_amounts_need_a_choice(run):
    rows = [["AY", "Lag", "Paid", "Incurred"], *([*row, 2 * row[2]] for row in CUMULATIVE[1:])]
    with pytest.raises(InputError, match=r'"Paid", "Incurred".*--amount'):
        LossDevelopment.of(Data(rows))
    assert LossDevelopment.of(Data(rows, amount="incurred")).triangle[1][1] == 2 * PAID[0, 0]
    assert round(float(run("CHAINLADDER", rows, "reserve", column=":paid"))) == MACK_RESERVE


def test_running_totals_of_two_companies_are_refused():
    with pytest.raises(InputError, match="several rows share an origin and an age"):
        widen(CUMULATIVE + CUMULATIVE[1:], [])


def test_a_missing_running_total_is_unknown_and_not_zero():
    assert widen(CUMULATIVE[:3] + CUMULATIVE[4:], []).rows[1][2:5] == [PAID[0, 1], None, PAID[0, 3]]


def test_quarterly_running_totals_keep_their_own_cells():
    rows = [[2001 + i, 3 * j, 10 * j] for i in range(2) for j in range(1, 9 - 4 * i)]
    wide = widen([["AY", "Age", "Paid to date"], *rows], [])
    assert wide.rows[1] == [2001, 10, 20, 30, 40, 50, 60, 70, 80]


def test_a_basis_in_doubt_is_asked_for():
    rows = [["AY", "Lag", "Paid"], [2001, 1, 5], [2001, 2, 6], [2002, 1, 7]]
    with pytest.raises(InputError, match="--basis"):
        LossDevelopment.of(Data(rows))
    assert LossDevelopment.of(Data(rows, basis="incremental")).basis == "incremental"


def test_years_may_stand_last_and_remarks_are_left_out(run):
    rows = [[*row[1:], "checked", row[0]] for row in ANNUAL]
    assert run("CORRPAIRS", rows) == run("CORRPAIRS", ANNUAL)
    assert Catastrophe.of(Data(rows)).costs == ANNUAL
    assert Columns.read(rows, []).cells == ANNUAL


@pytest.mark.parametrize("rows", [ANNUAL, MATRIX])
def test_named_columns_are_not_taken_for_ages(rows):
    with pytest.raises(InputError, match="names across"):
        LossDevelopment.of(Data(rows))


def test_a_matrix_may_have_remarks_or_its_columns_in_another_order(run):
    assert run("NEARCORR", [row[::-1] for row in MATRIX]) == run("NEARCORR", MATRIX)
    assert run("NEARCORR", [[*row, "checked"] for row in MATRIX]) == run("NEARCORR", MATRIX)


def test_events_are_found_among_other_columns():
    events = [[date(2001 + k // 2, 5, 1), ("Fire", "Hail")[k % 2], k * k] for k in range(6)]
    rows = [["No", "Name", "Date", "Peril", "Cost"], *([1, "Ada", *row] for row in events)]
    assert list(map(list, Catastrophe.of(Data(rows)).events[1:])) == events


def test_months_are_not_taken_for_years():
    rows = [[f"{month}-{97 + k}", k + 1, 5 - k * k] for k in range(3) for month in ("Apr", "May")]
    inputs = Catastrophe.of(Data([["Month", "Fire", "Hail"], *rows]))
    assert [row[0] for row in inputs.events[1:3]] == [date(1997, 4, 1), date(1997, 5, 1)]


@pytest.mark.parametrize(
    "rows",
    [
        MATRIX,
        [[cell or None for cell in row] for row in WIDE],
        [["AY", "Lag", "Paid"], *CUMULATIVE[1:]],
    ],
)
def test_a_matrix_or_a_triangle_is_not_taken_for_observations(rows):
    with pytest.raises(InputError, match=r"a matrix|a triangle"):
        Catastrophe.of(Data(rows))
    with pytest.raises(InputError, match=r"a matrix|a triangle"):
        Columns.read(rows, [])


def test_amounts_saved_with_their_thousands_marks_need_no_option(run):
    rows = [
        WIDE[0],
        *([1990 + i, *(f"{x / 100:,.0f}" for x in PAID[i, : 10 - i])] for i in range(10)),
    ]
    assert float(run("CHAINLADDER", rows, "reserve")) == pytest.approx(MACK_RESERVE / 100, rel=1e-3)


def test_dashes_in_half_a_matrix_are_not_zeros(run):
    rows = [[None, *"ABC"], ["A", 1, "-", "-"], ["B", 0.5, 1, "-"], ["C", 0.5, 0.5, 1]]
    assert float(run("ISPSD", rows, "min_eigenvalue")) == pytest.approx(0.5)

"""Ranges, names and options say what a table holds, and a refusal's commands give the answer."""

import re
import shlex
import shutil
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from xladdin_cli.shell import command_line
from xladdin_udfs.files import ReadOptions
from xladdin_udfs.files.references import Files

TESTS = Path(__file__).parents[1]
# Factors of 1.5 and 1.1 leave 300 * 0.1 + 300 * 0.65 to pay.
PAID = [["Year", 12, 24, 36], [2021, 100, 150, 165], [2022, 200, 300, ""], [2023, 300, "", ""]]
RESERVE = pytest.approx(225)
# BORNFERG on premiums of 1,000 at a loss ratio of 0.8.
BORN_FERG = pytest.approx(800 * (1 - 1 / 1.1) + 800 * (1 - 1 / 1.65))
PREMIUM = [["Year", "Premium"], [2021, 1000], [2022, 1000], [2023, 1000]]


def scaled(factor):
    return [PAID[0], *([year, *(it and it * factor for it in row)] for year, *row in PAID[1:])]


def write(name, rows, mark=",", encoding="utf-8"):
    Path(name).write_text("\n".join(mark.join(map(str, row)) for row in rows), encoding=encoding)


@pytest.fixture(autouse=True)
def folder(xladdin, monkeypatch):
    """The reported files, and a shell that quotes as `shlex` reads."""
    monkeypatch.setenv("MSYSTEM", "MINGW64")
    for path in (TESTS / "reading" / "reports").iterdir():
        shutil.copyfile(path, path.name)
    write("paid.csv", PAID)


@pytest.fixture
def number(xladdin):
    def run(*words):
        done = xladdin("run", *words)
        assert done.status == 0, done.err
        return float(done.out)

    return run


@pytest.fixture
def advised(xladdin, failure):
    """Runs a command that must be refused, and then each command in the refusal."""

    def run(*words):
        refusal = failure(*words)
        commands = re.findall(r"run: xladdin (.*?)(?= If the |$)", refusal)
        done = [xladdin(*shlex.split(it)) for it in commands]
        assert {it.status for it in done} == {0}, refusal
        return refusal, [float(it.out) if words[0] == "run" else it.out for it in done]

    return run


@pytest.fixture
def book():
    with xlsxwriter.Workbook("b.xlsx") as workbook:
        sheet = workbook.add_worksheet("Motor's paid")
        tables = {(3, 1): PAID, (3, 7): scaled(2), (10, 1): PREMIUM}
        for ((top, left), rows), title in zip(
            tables.items(), ("Paid", "Gross", "Earned"), strict=True
        ):
            sheet.write(top - 1, left, title)
            for at, row in enumerate(rows):
                sheet.write_row(top + at, left, row)
        columns = [{"header": "Year", "total_string": "All"}, {"header": "Premium"}]
        sheet.add_table("B11:C15", {"name": "Premiums", "columns": columns, "total_row": True})
        other = workbook.add_worksheet("Home")
        for at, row in enumerate(scaled(3)):
            other.write_row(at, 0, row)
        workbook.define_name("Net", "='Motor''s paid'!$B$4:$E$7")
        workbook.define_name("Home!Net", "=Home!$A$1:$D$4")
        workbook.define_name("Moving", "=OFFSET(Home!$A$1,0,0,4,4)")


def test_a_heading_with_digits_is_no_age(number):
    assert number("CHAINLADDER", "heading_digits.csv:CumPaid", "reserve") == RESERVE


def test_unicode_text_with_dollars(number):
    rows = [[year, *(it and f'"${it:,}"' for it in row)] for year, *row in scaled(10)[1:]]
    write("paid.txt", [PAID[0], *rows], "\t", "utf-16")
    assert number("CHAINLADDER", "paid.txt", "reserve") / 10 == RESERVE
    write("one.txt", [["x", "y"], ["$5,012", 1], ["$5,012", 2]], "\t", "utf-16")
    assert number("PADTABLE", "one.txt:A2:A2", "1", "1") == 5012


def test_a_first_age_that_lost_its_label_is_not_left_out(failure):
    write("lost.csv", [["Year", "", 24, 36], *PAID[1:]])
    assert "not an age" in failure("run", "CHAINLADDER", "lost.csv", "reserve")


def test_dates_saved_as_serial_numbers(number):
    rows = [[44269, 44336, 100], [44269, 44733, 50], [44607, 44796, 200], [44607, 44926, 250]]
    write(
        "l.csv", [["Accident date", "Payment date", "Paid", "Line"], *([*it, "A"] for it in rows)]
    )
    assert number("CHAINLADDER", "l.csv", "reserve") == RESERVE


def test_two_lines_are_never_added_up(advised, number):
    refusal, reserves = advised("run", "CHAINLADDER", "two_lines.csv", "reserve")
    assert ('"A", "B"' in refusal, "take Line=A" in refusal, reserves) == (True, True, [RESERVE])
    assert 10 * number("CHAINLADDER", "two_lines.csv", "reserve", "--where", "line=b") == RESERVE


def test_a_full_square_is_valued_or_noted(xladdin, number):
    assert number("CHAINLADDER", "full_square.csv", "reserve", "--valuation", "2023") == RESERVE
    assert "nothing is left" in xladdin("run", "CHAINLADDER", "full_square.csv", "reserve").err


def test_factors_below_a_triangle(advised):
    refusal, reserves = advised("run", "CHAINLADDER", "factors_below.csv", "reserve")
    assert reserves == [RESERVE]
    assert re.search(r'A1:D4 .* A7:C9 \("Age-to-age factors"\)', refusal)


@pytest.mark.parametrize(
    ("part", "times"),
    [
        ("Motor's paid!B4:E7", 1),
        ("'Motor''s paid'!$h$4:$k$7", 2),
        ("Motor's paid!H:K", 2),
        ("Home!A1:Z99", 3),
        ("net", 1),
        ("Home!Net", 3),
    ],
)
def test_ranges_and_defined_names(book, number, part, times):
    assert number("CHAINLADDER", f"b.xlsx:{part}", "reserve") / times == RESERVE


@pytest.mark.parametrize("part", ["Premiums", "Premiums:Premium", "Motor's paid!B11:C14:premium"])
def test_an_excel_table_and_its_column(book, number, part):
    assert number("BORNFERG", "b.xlsx:Net", f"b.xlsx:{part}", "reserve", "0.8") == BORN_FERG


def test_a_name_in_an_ods_file():
    name = '<table:named-range table:name="Costs" table:cell-range-address="${}.$C$3:.$C$5"/>'
    with (
        zipfile.ZipFile(TESTS / "files/saved/errors.ods") as old,
        zipfile.ZipFile("n.ods", "w") as new,
    ):
        content = old.read("content.xml").decode()
        sheet = re.findall('<table:table table:name="(.*?)"', content)[-1]
        names = f"<table:named-expressions>{name.format(sheet)}</table:named-expressions>"
        content = content.replace("<table:named-expressions/>", names)
        for part in old.namelist():
            new.writestr(part, content if part == "content.xml" else old.read(part))
    assert Files().pick("n.ods:Costs", "data", None, ReadOptions()).grid.rows == [
        ["cost"],
        [5],
        [7.5],
    ]


def test_a_heading_wins_over_a_name_or_a_range(number):
    with xlsxwriter.Workbook("h.xlsx") as workbook:
        sheet = workbook.add_worksheet("S")
        sheet.write_column("A1", ["Fire", 1, 2, 3, 4, 6])
        sheet.write_column("B1", ["A2:A6", 2, 1, 4, 3, 5])
        workbook.define_name("Fire", "=S!$B$2:$B$6")
    expected = np.corrcoef([1, 2, 3, 4, 6], [2, 1, 4, 3, 5])[0, 1]
    assert number("BOOTCORR", "h.xlsx:Fire", "h.xlsx:A2:A6", "correlation") == pytest.approx(
        expected
    )


def test_sheets_and_tables_are_offered_at_once(book, advised):
    refusal, reserves = advised("run", "CHAINLADDER", "b.xlsx", "reserve")
    assert reserves == [RESERVE]
    assert all(it in refusal for it in ("Home", 'B4:E7 ("Paid")', 'H4:K7 ("Gross")', "B11:C15"))


def test_the_advice_passes_over_tables_that_lack_the_column(book, advised):
    words = "b.xlsx:Net", "b.xlsx:Premium", "reserve", "0.8"
    assert advised("run", "BORNFERG", *words)[1] == [BORN_FERG]


def test_tables_side_by_side_may_start_on_different_rows(advised):
    right = [["", ""], ["", ""], *PREMIUM]
    write("s.csv", [[*a, "", *b] for a, b in zip([*PAID, [""] * 4, [""] * 4], right, strict=True)])
    refusal, reserves = advised("run", "CHAINLADDER", "s.csv", "reserve")
    assert ("F3:G6" in refusal, reserves) == (True, [RESERVE])


FACTORS = [
    ["Origin", "12-24", "24-36", ""],
    [2021, 1.5, 1.1, ""],
    [2022, 1.4, "", ""],
    [2023, *[""] * 3],
]


@pytest.mark.parametrize(
    ("rows", "area"),
    [
        ([["Factors"], *FACTORS, [], ["Paid"], *PAID], "A8:D11"),
        ([[*a, "", *b] for a, b in zip(FACTORS, PAID, strict=True)], "F1:I4"),
        ([["Paid"], *PAID, ["Incurred"], *scaled(2)], "A2:D5"),
        ([*PAID, [], ["Incurred", 12, 24, 36], *scaled(2)[1:]], "A1:D4"),
        ([*PREMIUM, [], ["Paid"], *PAID], "A7:D10"),
    ],
)
def test_the_advice_finds_the_triangle_among_other_tables(advised, rows, area):
    write("s.csv", rows)
    refusal, reserves = advised("run", "CHAINLADDER", "s.csv", "reserve")
    assert (f"take s.csv:{area}," in refusal, reserves) == (True, [RESERVE])


def test_each_side_of_a_toss_up_has_its_command(advised):
    rows = [[year, *(it and f"{it / 100:.3f}" for it in row)] for year, *row in PAID[1:]]
    write("marks.csv", [PAID[0], *rows], ";")
    refusal, reserves = advised("run", "CHAINLADDER", "marks.csv", "reserve")
    assert reserves == pytest.approx([2.25, 2250])
    assert re.search("is a point, run: .* point If the decimal mark is a comma, run", refusal)


def test_a_basis_in_doubt_is_never_chosen(advised):
    write("l.csv", [["AY", "Lag", "Paid"], [2001, 1, 5], [2001, 2, 6], [2002, 1, 10]])
    assert advised("run", "CHAINLADDER", "l.csv", "reserve")[1] == pytest.approx([2, 12])


def test_the_order_of_dates_is_never_chosen(advised):
    write("d.csv", [["date"], ["01/02/2020"]])
    assert advised("run", "PADTABLE", "d.csv:A2:A2", "1", "1")[1] == [43862, 43832]


def test_the_users_text_stays_text_in_the_advice(advised):
    name = "O'Neil $(x) `y` *"
    Path("my lines.csv").write_text(Path("two_lines.csv").read_text().replace("\nA,", f"\n{name},"))
    refusal, reserves = advised("run", "CHAINLADDER", "my lines.csv", "reserve")
    assert (shlex.quote(f"Line={name}") in refusal, reserves) == (True, [RESERVE])


@pytest.mark.parametrize(
    ("environment", "line"),
    [
        ({"PROMPT": "$P$G"}, 'C:\\a.csv "L=A & B" "x="^%"PATH"^%"" "it\'s $m" "5"" pipe"'),
        ({}, "C:\\a.csv \"L=A & B\" 'x=%PATH%' 'it''s $m' '5\" pipe'"),
    ],
)
def test_quoting_for_cmd_and_powershell(windows, environment, line):
    windows.change(environment=environment)
    assert command_line(["C:\\a.csv", "L=A & B", "x=%PATH%", "it's $m", '5" pipe']) == line


def test_a_terminal_gets_the_command_on_its_own_line(xladdin, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    refusal = xladdin("run", "CHAINLADDER", "two_lines.csv").err
    assert refusal.endswith("\n  xladdin run CHAINLADDER two_lines.csv --where Line=A\n")


def test_a_file_is_given_once_for_the_roles_that_are_named(number, advised):
    write(
        "c.csv", [["Year", "Fire", "Hail"], *zip(range(2001, 2006), "12346", "21435", strict=True)]
    )
    expected = pytest.approx(np.corrcoef([1, 2, 3, 4, 6], [2, 1, 4, 3, 5])[0, 1])
    roles = "--column", "x=Fire", "--column", "y=Hail"
    assert number("BOOTCORR", "c.csv", "correlation", *roles) == expected
    assert advised("run", "BOOTCORR", "c.csv", "c.csv", "correlation")[1] == [expected]


def test_where_applies_to_each_file_that_has_the_column(number):
    rows = [[line, year, size] for line, size in (("B", 7), ("A", 1000)) for year, _ in PREMIUM[1:]]
    write("both.csv", [["Line", "Year", "Earned premium"], *rows])
    write("one.csv", PREMIUM)
    for premium in ("both.csv", "one.csv"):
        words = "two_lines.csv", premium, "reserve", "0.8", "--where", "Line=A"
        assert number("BORNFERG", *words) == BORN_FERG


def test_options_reach_a_list_and_maketriangle(xladdin, number):
    """Each accident month pays 10 a month for 24 months, which leaves 2,760 unpaid."""
    months = pd.period_range("2020-07", "2025-06", freq="M")
    rows = [[it, it + lag, 10] for it in months for lag in range(24) if it + lag <= months[-1]]
    write("l.csv", [["Accident month", "Payment month", "Incremental paid"], *rows])
    options = "--year-end", "June", "--grain", "year", "--valuation", "2025-06-30"
    assert number("CHAINLADDER", "l.csv", "reserve", *options) == pytest.approx(2760)
    roles = "origin=Accident month", "period=Payment month", "amount=Incremental paid"
    made = xladdin("run", "MAKETRIANGLE", "l.csv", *options, *(f"--column={it}" for it in roles))
    assert made.out.splitlines()[1].split(",")[1:4] == ["780", "2220", "2880"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("run ISPSD {1} --grain year", "no use for --grain"),
        ("run ISPSD {1} --where a=b", "none is given"),
        ("run CHAINLADDER paid.csv --where Line=A", 'no column "Line"'),
        ("run CHAINLADDER two_lines.csv --where Line=C", '"A", "B"'),
        ("run CHAINLADDER paid.csv --where Line", "COLUMN=VALUE"),
        ("run CHAINLADDER paid.csv --column peril=Year", "no use here for --column peril"),
        ("run CHAINLADDER paid.csv --column paid=12", "no column to pick"),
        ("run CHAINLADDER paid.csv --column origin=12", "no column to pick"),
        ("run CHAINLADDER paid.csv --year-end 6", "year end"),
        ("run CHAINLADDER paid.csv --year-end 13", "June"),
        ("run CHAINLADDER heading_digits.csv:CumPaid --column amount=Reserve97", "Name one"),
        ("run MAKETRIANGLE 1 1 1 grain=year --grain half", "twice"),
        ("run CHAINLADDER paid.csv:H1:K9", "A1:D4"),
        ("run CHAINLADDER b.xlsx:Moving", "not one plain range"),
        ("run CHAINLADDER b.xlsx:Home!Nett", '"Net"'),
        ("run CHAINLADDER errors.xls:Net", "not read from xls"),
        ("new loss-development --valuation 2023", "--data"),
        ("new loss-development --data paid.csv --column peril=Year", "no use for --column peril"),
        ("new correlation-pitfalls --data paid.csv --grain year", "no use for --grain"),
        ("new loss-development --data b.xlsx:Net -o b.xlsx --force", "your data"),
    ],
)
def test_what_has_no_use_or_no_meaning_is_refused(book, failure, words, cause):
    shutil.copyfile(TESTS / "files/saved/errors.xls", "errors.xls")
    assert cause in failure(*words.split())


def test_new_advises_a_range_and_keeps_its_notes_in_the_workbook(advised):
    rows = [
        [2001 + i, *(100 * (j + 1) + i * j * j + 7 * i for j in range(5 - i))] for i in range(5)
    ]
    write("t.csv", [["Year", 1, 2, 3, 4, 5], *rows, [], ["Premium"], *PREMIUM])
    refusal, _ = advised("new", "loss-development", "--data", "t.csv", "--host", "values")
    assert refusal.endswith("--data t.csv:A1:F6 --host values\n")
    sheets = openpyxl.load_workbook("loss-development.xlsx")
    assert any("Read A1:F6" in str(row) for sheet in sheets for row in sheet.values)


def sample(name):
    """A file of the chainladder package, which is slow to import."""
    spec = find_spec("chainladder")
    if not (spec and (path := Path(spec.origin).parent / "utils" / "data" / name).exists()):
        pytest.skip("needs the chainladder package")
    return str(path)


def chain_ladder(paid):
    """The latest amounts of a cumulative DataFrame, and the factors that take them to ultimate."""
    later = paid.shift(-1, axis=1)
    factors = (later.sum() / paid.where(later.notna()).sum()).fillna(1)
    to_ultimate = factors[::-1].cumprod()[paid.apply(pd.Series.last_valid_index, axis=1)]
    return paid.ffill(axis=1).iloc[:, -1].to_numpy(), to_ultimate.to_numpy()


def test_the_prism_claims_lead_to_the_reserve_that_pandas_gives(advised):
    claims = pd.read_csv(sample("prism.csv"), parse_dates=["AccidentDate", "PaymentDate"])
    year, paid_in = claims.AccidentDate.dt.year, claims.PaymentDate.dt.year
    paid = claims.Paid.groupby([year, paid_in - year]).sum().unstack(fill_value=0).cumsum(axis=1)
    latest, factors = chain_ladder(
        paid.where(np.add.outer(paid.index, paid.columns) <= paid_in.max())
    )
    reserves = advised("run", "CHAINLADDER", sample("prism.csv"), "reserve")[1]
    assert reserves == [pytest.approx(latest @ (factors - 1))]


def test_the_cas_database_leads_to_the_reserve_that_pandas_gives(advised, number):
    path = sample("clrd.csv")
    rows = pd.read_csv(path).query("GRCODE == 86 and LOB == 'wkcomp'")
    paid = rows.pivot(index="AccidentYear", columns="DevelopmentLag", values="CumPaidLoss")
    latest, factors = chain_ladder(paid)
    refusal, reserves = advised("run", "CHAINLADDER", path, "reserve")
    assert "GRNAME=Allstate Ins Co Grp and LOB=wkcomp" in refusal
    assert reserves == [pytest.approx(latest @ (factors - 1))]
    premium = rows.groupby("AccidentYear").EarnedPremNet.first().to_numpy()
    options = "--where=GRCODE=86", "--where=LOB=wkcomp", "--column=premium=EarnedPremNet"
    reserve = number("BORNFERG", f"{path}:CumPaidLoss", "reserve", "0.7", *options)
    assert reserve == pytest.approx(0.7 * premium @ (1 - 1 / factors))


@pytest.mark.parametrize("on_one_sheet", [True, False])
def test_the_advice_takes_each_table_by_its_title(advised, on_one_sheet):
    tables = {"Claim counts": scaled(0.1), "Incurred": scaled(2), "Premium": PREMIUM, "Paid": PAID}
    with xlsxwriter.Workbook("all.xlsx") as workbook:
        shared = on_one_sheet and workbook.add_worksheet()
        for place, (title, rows) in enumerate(tables.items()):
            sheet = shared or workbook.add_worksheet(title)
            for at, row in enumerate([[title], *rows] if shared else rows):
                sheet.write_row(7 * place + at, 0, row)
    assert advised("run", "CHAINLADDER", "all.xlsx", "reserve")[1] == [RESERVE]
    words = "run", "BORNFERG", "all.xlsx", "all.xlsx", "reserve", "loss_ratio=0.8"
    assert advised(*words)[1] == [BORN_FERG]


def test_payments_and_reserves_that_are_both_kept_make_up_incurred(xladdin, advised, number):
    steps = {(2021, 1): 100, (2021, 2): 50, (2021, 3): 15, (2022, 1): 200, (2022, 2): 100}
    rows = [
        [*cell, kind, amount]
        for cell, amount in (steps | {(2023, 1): 300}).items()
        for kind in ("Payment", "Reserve")
    ]
    write("l.csv", [["Accident year", "Lag", "Kind", "Movement"], *rows])
    assert advised("run", "CHAINLADDER", "l.csv", "reserve")[1] == [RESERVE]
    both = "--where", "Kind=Payment", "--where", "Kind=Reserve"
    assert number("CHAINLADDER", "l.csv", "reserve", *both) / 2 == RESERVE
    assert "450" in xladdin("new", "reserve-review", "--data", "l.csv", *both).out

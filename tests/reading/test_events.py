"""Lists of events, in the layouts that agencies publish and with made-up numbers."""

from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from support import written
from xladdin import loss_by_year
from xladdin.errors import InputError
from xladdin.reading.notes import About, kinds_of
from xladdin.reading.questions import OpenQuestions, Stated, settle
from xladdin_udfs import FORMULAS
from xladdin_udfs.calling import call
from xladdin_udfs.files.table import read_cells
from xladdin_workbooks.template import Data
from xladdin_workbooks.templates.catastrophe.given import Inputs
from xladdin_workbooks.templates.correlation_pitfalls.data import Columns

REPORTS = Path(__file__).parent / "reports"
NOAA = """Weather and Climate Billion-Dollar Disasters to affect the U.S. from 1980-1983
Cost values are in millions of dollars
Name,Disaster,Begin Date,End Date,CPI-Adjusted Cost,Unadjusted Cost,Deaths
"Storms, Flooding (April 1980)",Flooding,19800410,19800417,2700.5,700,3
Hurricane A (August 1980),Tropical Cyclone,19800807,19800811,2200,590,13
Freeze (January 1981),Freeze,19810112,19810114,2000,570,0
Gulf Flooding (December 1982-January 1983),Flooding,19821201,19830115,4900,1500,45
Hurricane B (August 1983),Tropical Cyclone,19830817,19830820,9000,3000,21
Drought (1983),Drought,19830601,19830831,TBD,TBD,0
"""
ICA = """ICA Historical Catastrophe List
Updated July 2024

CAT Name,Event Name,Event Start,Event Finish,FY,State,Town,Description,Type,Year,\
ORIGINAL LOSS VALUE,NORMALISED LOSS VALUE (2022),TOTAL CLAIMS RECEIVED,Domestic Building Claims
CAT 221,River Floods,22-Feb-22,09-Mar-22,FY21,"NSW, QLD",Ash,Long rain,Flood,2022,\
"$6,000,000","$6,000,000",2400,900
CAT 216,Spring Hail,28-Oct-21,29-Oct-21,FY21,SA,Elm,Large hail,Hailstorm,2021,\
"$1,000,000","$1,100,000",1200,<20
CAT 211,Hills Fire,05-Feb-21,07-Feb-21,FY20,WA,Oak,Dry wind,Bushfire,2021,"$90,000","$95,000",90,
CAT 195,Summer Fires,08-Nov-19,14-Feb-20,FY19,NSW,Fir,Many fires,Bushfire,2019,\
"$2,300,000","$2,400,000",380,100
Undeclared,Coast Storm,15-Jan-19,16-Jan-19,FY18,VIC,Yew,Gales,Storm,2019,-,-,,
"""
EM_DAT = """DisNo.,Historic,Classification Key,Disaster Group,Disaster Type,Disaster Subtype,\
Event Name,ISO,Origin,Associated Types,AID Contribution ('000 US$),Magnitude,Start Year,\
Start Month,Start Day,End Year,End Month,End Day,Total Deaths,No. Affected,\
Reconstruction Costs ('000 US$),Insured Damage ('000 US$),Total Damage ('000 US$),\
"Total Damage, Adjusted ('000 US$)",CPI,Entry Date,Last Update
1906-0013-AAA,Yes,nat-geo-ear-gro,Natural,Earthquake,Ground movement,,AAA,,Fire,,7.9,1906,4,18,\
1906,4,18,200,,,18,50,1700,2.9,2003-07-01,2023-09-25
2000-0021-AAA,No,nat-hyd-flo-riv,Natural,Flood,Riverine flood,,AAA,Rain,Slide,5,,2000,12,,\
2001,1,4,7,300,,,40,70,56.5,2004-10-27,2023-09-25
2001-0102-AAA,No,nat-cli-dro-dro,Natural,Drought,Drought,,AAA,,,,,2001,,,\
2002,,,,900,,,100,170,58.1,2005-03-14,2023-09-25
2001-0300-AAA,No,nat-met-sto-tro,Natural,Storm,Tropical cyclone,Ada,AAA,,Flood,,150,2001,9,31,\
2001,10,2,12,50,,30,60,100,58.1,2005-03-14,2023-09-25
2002-0007-AAA,No,nat-hyd-flo-fla,Natural,Flood,Flash flood,,AAA,Rain,,,,2002,2,3,\
2002,2,4,2,,,,,,59,2006-01-01,2023-09-25
"""
ANNUAL = [["Year", "Fire", "Hail"], [2001, 1, 7], [2002, 5, 2], [2003, 4, 9]]
DAYS = [date(2001, 3, 1), date(2001, 9, 1), date(2002, 3, 1), date(2003, 3, 1), date(2003, 4, 1)]
COSTS = [5, 2, 9, 1, 3]


@pytest.fixture
def data(tmp_path):
    def data(source, **stated):
        path, notes = source if isinstance(source, Path) else tmp_path / "events.csv", []
        if isinstance(source, str):
            path.write_text(source)
        elif path != source:
            written(path, source)
        return Data(read_cells(path, notes), notes=notes, stated=Stated(**stated))

    return data


def table(**columns):
    header = [name.replace("_", " ") for name in columns]
    return [header, *map(list, zip(*columns.values(), strict=True))]


def by_year(given):
    inputs = Inputs.of(given)
    costs = loss_by_year(*zip(*inputs.events[1:], strict=True), year_end=inputs.year_end).costs
    return {year: sum(row) for year, row in zip(costs.rows, costs.values, strict=True) if any(row)}


def audited(given):
    return Columns.read(given.table, given.stated, given.notes)


def test_a_start_beats_an_end_and_a_peril_beats_a_name(data):
    given = data(REPORTS / "two_dates.csv")
    assert max(by_year(given).values()) == 2033
    assert any('"Begin Date" as its date (not "End Date"), "Disaster"' in it for it in given.notes)


def test_deaths_are_no_cost_and_unknown_costs_are_counted(data):
    given = data(REPORTS / "deaths_as_cost.csv")
    assert max(by_year(given).values()) == 882_000
    assert "Dropped 25 events with no known cost." in given.notes
    assert any(note.startswith("No event of 2002 has a known cost") for note in given.notes)
    assert not any("with no event" in note for note in given.notes)


@pytest.mark.parametrize(
    ("text", "costs", "peril", "expected"),
    [
        (
            NOAA,
            ["CPI-Adjusted Cost", "Unadjusted Cost"],
            "Disaster",
            {1980: 4900.5, 1981: 2000, 1982: 4900, 1983: 9000},
        ),
        (
            ICA,
            ["NORMALISED LOSS VALUE (2022)", "ORIGINAL LOSS VALUE"],
            "Type",
            {2019: 2_400_000, 2021: 1_195_000, 2022: 6_000_000},
        ),
        (
            EM_DAT,
            [
                f"{it} ('000 US$)"
                for it in ("Total Damage, Adjusted", "Total Damage", "Insured Damage")
            ],
            "Disaster Type",
            {1906: 1700, 2000: 70, 2001: 270},
        ),
    ],
    ids=["NOAA", "ICA", "EM-DAT"],
)
def test_an_agencys_list_leaves_only_the_choice_of_cost(data, text, costs, peril, expected):
    grid = data(text).table
    with pytest.raises(OpenQuestions) as refusal:
        settle(lambda answers: Inputs.of(Data(grid, stated=Stated().answering(answers))))
    (question,) = refusal.value.questions
    assert question.candidates == tuple(f"cost={it}" for it in costs)
    assert not refusal.value.obstacle
    given = data(text, columns={"cost": costs[0]})
    assert by_year(given) == expected
    assert Inputs.of(given).events[0][1] == peril
    assert About.UNKNOWN in kinds_of(given.notes)


def test_a_year_takes_its_month_and_day_from_beside_it(data):
    given = data(EM_DAT, columns={"cost": "Total Damage ('000 US$)"}, year_end=6)
    assert by_year(given) == {"1905/06": 50, "2000/01": 140, "2001/02": 60}
    assert any("1 event with no month" in note for note in given.notes)


def test_rows_and_columns_may_be_stated(data):
    columns = {"date": "End Date", "cost": "Unadjusted Cost"}
    where = [("Disaster", "Flooding")]
    assert by_year(data(NOAA, columns=columns, where=where)) == {1980: 700, 1983: 1500}


@pytest.mark.parametrize(
    "columns",
    [
        {"date": DAYS, "loss": COSTS},
        {"Year": [day.year for day in DAYS], "Total_loss": COSTS},
        {"Event_ID": [7, 8, 9, 11, 12], "Date": DAYS, "Deaths": [1, 0, 4, 2, 2], "USD": COSTS},
        {"Name": ["Ada", "Bo", "Cy", "Di", "Ed"], "Date": DAYS, "Cost": COSTS},
        {"Date": DAYS, "Loss_count": [9, 8, 9, 1, 2], "Loss": COSTS},
    ],
)
def test_events_need_no_peril(data, columns):
    assert by_year(data(table(**columns))) == {2001: 7, 2002: 9, 2003: 4}
    assert Inputs.of(data(table(**columns))).pair == ("All events", "")


def test_a_perils_code_is_its_name(data):
    assert Inputs.of(data(table(Date=DAYS, Peril=[1, 2, 1, 2, 1], Cost=COSTS))).pair == (
        "Peril 1",
        "Peril 2",
    )


def test_two_measures_of_cost_are_not_two_perils(data):
    with pytest.raises(OpenQuestions):
        Inputs.of(data(table(Date=DAYS, Insured_loss=COSTS, Economic_loss=COSTS[::-1])))


@pytest.mark.parametrize("other", [{"Deaths": COSTS}, {"Wind": COSTS, "Cost": ["TBD"] * 5}])
def test_nothing_stands_in_for_a_cost(data, other):
    with pytest.raises(InputError, match="no column is plainly the cost"):
        Inputs.of(data(table(Date=DAYS, Peril=["Hail"] * 5, **other)))


def test_a_list_needs_no_header(data):
    rows = table(a=DAYS, b=["Hail", "Fire", "Hail", "Fire", "Hail"], c=COSTS)[1:]
    assert by_year(data(rows)) == {2001: 7, 2002: 9, 2003: 4}


def test_events_are_found_among_other_columns():
    events = [[date(2001 + k // 2, 5, 1), ("Fire", "Hail")[k % 2], k * k] for k in range(6)]
    rows = [["No", "Name", "Date", "Peril", "Cost"], *([1, "Ada", *row] for row in events)]
    assert list(map(list, Inputs.of(Data(rows)).events[1:])) == events


def test_months_are_not_taken_for_years():
    rows = [[f"{month}-{97 + k}", k + 1, 5 - k * k] for k in range(3) for month in ("Apr", "May")]
    inputs = Inputs.of(Data([["Month", "Fire", "Hail"], *rows]))
    assert [row[0] for row in inputs.events[1:3]] == [date(1997, 4, 1), date(1997, 5, 1)]


def test_unknown_costs_in_a_range_or_a_series():
    years, costs = [2001, 2001, 2002, 2003], ["TBD", 4, "Not Available", 6]
    result = loss_by_year(pd.Series(years), "Hail", pd.Series(costs))
    assert (result.total, result.dropped) == (10, 2)
    ranges = [[[cell] for cell in column] for column in (years, ["Hail"] * 4, costs)]
    assert call(FORMULAS["LOSSBYYEAR"], *ranges, "dropped") == 2
    assert all(note in call(FORMULAS["LOSSBYYEAR"], *ranges, "notes") for note in result.notes)
    with pytest.raises(InputError, match="row 2"):
        loss_by_year([2001, 2002], "Hail", [1, "about 5"])


def test_an_annual_table_may_have_years_last_and_remarks():
    rows = [[*row[1:], "checked", row[0]] for row in ANNUAL]
    assert Inputs.of(Data(rows)).costs == audited(Data(rows)).cells == ANNUAL


def test_an_annual_table_may_have_one_column(data):
    fire = [row[:2] for row in ANNUAL]
    assert Inputs.of(data(fire)).costs == fire
    assert Inputs.of(data(ANNUAL, columns={"cost": "fire"})).costs == fire
    assert Inputs.of(data([["Year", "Fire", "Deaths"], *ANNUAL[1:]])).costs == fire


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "A", "B"], ["A", 1, 0.5], ["B", 0.5, 1]],
        [["AY", 1, 2, 3], [2001, 5, 8, 9], [2002, 6, 9, None], [2003, 7, None, None]],
        [["AY", "Lag", "Paid"], [2001, 1, 5], [2001, 2, 8], [2002, 1, 6]],
    ],
)
@pytest.mark.parametrize("read", [Inputs.of, audited])
def test_a_matrix_or_a_triangle_is_not_taken_for_observations(rows, read):
    with pytest.raises(InputError, match=r"a matrix|a triangle"):
        read(Data(rows))


def test_dates_are_not_variables(data):
    with pytest.raises(InputError, match=r"has 1\. Dates are not variables"):
        audited(data(REPORTS / "two_dates.csv")).first_pair()
    columns = audited(data(NOAA))
    assert columns.cells[0] == ["Date", "CPI-Adjusted Cost", "Unadjusted Cost", "Deaths"]
    assert columns.cells[1] == [date(1980, 4, 10), 2700.5, 700, 3]
    assert not any("Start" in name or "End" in name for name in audited(data(EM_DAT)).names)


def test_the_first_pair_may_be_stated(data):
    assert audited(data(NOAA, columns={"x": "deaths"})).first_pair() == (
        "Deaths",
        "CPI-Adjusted Cost",
    )
    with pytest.raises(InputError, match="x and y must be two"):
        audited(data(ANNUAL, columns={"x": "Fire", "y": "Fire"})).first_pair()


def test_events_that_are_listed_twice_are_not_added_in_silence(data):
    header, *rows = table(Date=DAYS, Peril=["Hail"] * 5, Cost=COSTS)
    parts = [[*row, state] for row in rows for state in ("NSW", "QLD")]
    wholes = [[day, peril, 2 * cost, "All"] for day, peril, cost in rows]
    with pytest.raises(OpenQuestions, match="sum of the rest"):
        Inputs.of(data([[*header, "State"], *parts, *wholes]))
    named = [[*row, name] for row, name in zip(rows, ["Ann", "Bob", "Cy", "Di", "Ed"], strict=True)]
    for copies in ([], named[:1]):
        given = data([[*header, "Name"], *named, *copies])
        Inputs.of(given)
        assert (About.DOUBTED_LABELS in kinds_of(given.notes)) == bool(copies)


YEARS = {2001: 7, 2002: 9, 2003: 4}


@pytest.mark.parametrize("has_perils", [True, False])
@pytest.mark.parametrize("name", ["Storm {year}", "Storm Ana"])
def test_yearly_totals_among_events_are_left_out(data, name, has_perils):
    rows = [["Year", "Event", "Peril", "Loss"]]
    for year, total in YEARS.items():
        rows += [[year, name.format(year=year), "Hail", it] for it in (1, total - 1)]
        rows += [[year, "Total", None, total]]
    given = data(rows if has_perils else [[*row[:2], row[3]] for row in rows])
    assert by_year(given) == YEARS
    assert About.TOTALS in kinds_of(given.notes)


@pytest.mark.parametrize("label", ["Total", "All perils", None])
def test_the_formula_leaves_out_such_totals_only_if_they_add_up(label):
    dates, perils = [it.year for it in DAYS] + [*YEARS], ["Hail"] * 5 + [label] * 3
    assert loss_by_year(dates, perils, [*COSTS, *YEARS.values()]).total == 20
    assert loss_by_year(dates, perils, [*COSTS, 9, 7, 4]).total == 40


def test_two_estimates_of_an_event_are_not_added_in_silence(data):
    names, kinds = ["Ana", "Bo", "Cy", "Di", "Ed"], ["Preliminary"] * 5 + ["Final"] * 5
    columns = {"Event": names * 2, "Date": DAYS * 2, "Peril": ["Hail"] * 10}
    rows = table(**columns, Estimate=kinds, Loss=[1] * 5 + COSTS)
    with pytest.raises(OpenQuestions, match="twice") as asked:
        by_year(data(rows))
    assert asked.value.questions[0].candidates[0] == "Estimate=Final"
    assert by_year(data(rows, where=[("Estimate", "Final")])) == YEARS
    by_year(given := data(table(**columns, Loss=[1] * 5 + COSTS)))
    assert any("5 rows with an earlier one's name and date" in it for it in given.notes)


def test_costs_with_units(data):
    costs = ["$5m", "2000K", "0.009bn", "1 million", "3.0M"]
    millions = {year: 1e6 * it for year, it in YEARS.items()}
    assert by_year(data(table(Date=DAYS, Deaths=COSTS, DAMAGE_PROPERTY=costs))) == millions
    assert loss_by_year(DAYS, "Hail", costs).total == 2e7
    columns = [[[it] for it in column] for column in (DAYS, ["Hail"] * 5, costs)]
    assert call(FORMULAS["LOSSBYYEAR"], *columns, "total") == 2e7
    with pytest.raises(InputError, match="row 5 has none"):
        loss_by_year(DAYS, "Hail", [*costs[:4], 3])


def test_a_row_of_nines_is_an_unknown_cost(data):
    dates, costs = DAYS + DAYS[:2], [*COSTS, -999, -999]
    assert by_year(data(table(Date=dates, Loss=costs))) == YEARS
    assert loss_by_year(dates, "Hail", costs).dropped == 2
    assert loss_by_year(dates, "Hail", [*COSTS, -999, -1]).total == 20 - 1000


@pytest.mark.parametrize(
    "dates",
    [
        ["1-3 Mar 2001", "1 - 2 Sep 2001", "Mar 1-4, 2002", "1 Mar 2003", "1–9 April 2003"],
        ["FY01", "FY01", "FY02", "FY03", "FY03"],
    ],
)
def test_spans_of_days_and_short_fiscal_years(data, dates):
    totals = by_year(data(table(When=dates, Peril=["Hail"] * 5, Loss=COSTS)))
    assert {int(str(year)[-4:]): it for year, it in totals.items()} == YEARS


def test_provisional_costs_of_the_newest_events_are_kept(data):
    status = ["Final"] * 3 + ["Provisional"] * 2
    assert by_year(data(table(Date=DAYS, Peril=["Hail"] * 5, Status=status, Loss=COSTS))) == YEARS


def test_a_peril_called_total_is_left_out_and_the_others_stay(data):
    parts = [(at, "Hail", it - 1) for at, it in YEARS.items()] + [(at, "Fire", 1) for at in YEARS]
    rows = [["Year", "Peril", "Loss"], *parts, *((at, "Total", it) for at, it in YEARS.items())]
    assert by_year(data(rows)) == YEARS
    assert Inputs.of(data(rows)).pair[0] == "Hail"


def test_annual_premium_is_no_peril_and_blanks_are_named(data):
    rows = [
        [*row, *more]
        for row, more in zip(ANNUAL, [("Premium", "Events"), *[(50, 2)] * 3], strict=True)
    ]
    given = data([*rows, [2004, 3, None, 60, 1]])
    assert list(Inputs.of(given).costs[0]) == ["Year", "Fire", "Hail"]
    assert any("no total in 1 year" in note for note in given.notes)


def test_annual_costs_by_short_fiscal_years_or_with_years_across(data):
    rows = [ANNUAL[0], *([f"FY{year % 100:02}", *costs] for year, *costs in ANNUAL[1:])]
    assert list(map(list, Inputs.of(data(rows)).costs)) == ANNUAL
    with pytest.raises(InputError, match="years across"):
        Inputs.of(data(list(zip(*ANNUAL, strict=True))))

import math

import pytest

from headless_support import OUR_TABLE, OURS, as_excel_saves, build, saved, text
from xladdin_udfs import CellError
from xladdin_udfs.hosts.headless import calculation, recalculate


@pytest.mark.parametrize(
    "prefix", ["", "[1]!", r"'C:\My (x86)\xladdin.xlam'!", "xladdin.xlam!", "_xldudf_", "_xludf."]
)
def test_our_formulas_are_known_however_excel_spells_them(prefix):
    result = recalculate(as_excel_saves(f"<row><c><f>2*{prefix}{OURS}</f><v>7</v></c></row>"))
    assert saved(result, "A1:A1") == [pytest.approx(2)]
    assert f"<f>2*{prefix}{OURS}</f>" in text(result)
    assert result.kept == result.errors == ()


def test_shared_formulas_move_their_relative_references():
    rows = '<row r="1"><c r="A1"><v>2</v></c><c r="B1"><f t="shared" ref="B1:C2" si="0">'
    rows += 'A1*$A$1&amp;""</f></c><c r="C1"><f t="shared" si="0"/></c></row>'
    rows += '<row r="2"><c r="A2"><v>5</v></c><c r="B2"><f t="shared" si="0"/></c></row>'
    assert saved(recalculate(as_excel_saves(rows)), "B1:C2") == ["4", "8", "10", None]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("x*10", 20),
        ("MAX(0,x-1)", 1),
        ("ROUND(x/3,1)", 0.7),
        ("_xlfn.SINGLE(A:A)", 2),
        ("SUM(x)", 7),
        ("SUM(IF(TRUE,x,0))", 7),
        ("SUMPRODUCT(x*x)", 21),
        ("SUM(A1:INDEX(x,2))", 3),
        ("ROWS(C$1:C2)", 2),
        ("INDEX(A:A,500)", 0),
        ('SUM(INDIRECT("x"))', 7),
        ("0.1+0.2=0.3", True),
        ('0.1+0.2&""', "0.3"),
        ('TEXT(12345,"0.00E+00")', "1.23E+04"),
        ("SUM(S:S!A1)", 1),
        ("twice(4)", 8),
        ("beside", 2),
        ("ours+1", 2),
    ],
)
def test_plain_formulas_follow_excels_rules(formula, expected):
    names = {
        "x": "=S!$A$1:$A$3",
        "beside": "=S!$A1",
        "twice": "=_xlfn.LAMBDA(_xlpm.v,2*_xlpm.v)",
        "ours": "=" + OURS,
    }
    result = recalculate(build({"A1": [1, 2, 4], "C2": "=" + formula}, names=names))
    assert result.value("S", "C2") == pytest.approx(expected)
    assert result.kept == ()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("LN(A1:A2)", [0, math.log(2)]),
        ('COUNTIF(A:A,"<="&A1:A2)', [1, 2]),
        ("IF(ISNUMBER(A3:A4),1,2)", [1, 2]),
        ("MATCH({4;1},A1:A3,0)", [3, 1]),
        ("LARGE(A1:A3,ROW(A1:A2))", [4, 2]),
        ('IFERROR(SMALL({7;"1";TRUE;3},{2;3}),0)', [7, 0]),
        ("CHOOSE({2;1},A1:A2,7)", [7, 2]),
        ("MMULT(MINVERSE({2,0;0,4}),A1:A2)", [0.5, 0.5]),
        (f"INDEX({OUR_TABLE},{{2;1}},2)", [-1, 1]),
        (f"IFERROR(INDEX({OUR_TABLE},{{1;99}},2),5)", [1, 5]),
    ],
)
def test_functions_apply_to_each_element_of_an_array(formula, expected):
    result = recalculate(build({"A1": [1, 2, 4], "C1:C2": "=" + formula}))
    assert saved(result, "C1:C2") == pytest.approx(expected)


def test_table_references():
    def table(_, sheet):
        columns = [{"header": "Paid, net"}, {"header": "b", "formula": "=T_1[@[Paid, net]]*2"}]
        sheet.add_table("A1:B3", {"name": "T_1", "data": [[1], [3]], "columns": columns})

    cells = {"D1": ["=SUM(T_1[b])", "=SUM(T_1[])", "=ROWS(T_1[#All])", "=SUM(T_1[Paid, net])"]}
    assert saved(recalculate(build(cells, extra=table)), "D1:D4") == [8, 12, 3, 4]


def test_what_our_functions_receive(monkeypatch):
    calls, messages = [], []
    monkeypatch.setattr(calculation, "call", lambda _, *arguments: calls.append(arguments) or 1)
    cells = {"A1": ["x", 0, "=1/0"], "B1": [True], "E1": "=BOOTCORR(A:A,B:B,,C:C)"}
    recalculate(build(cells), progress=messages.append)
    assert calls == [
        ([["x"], [0], [CellError("#DIV/0!")]], [[True], [None], [None]], "", [[None]] * 3)
    ]
    assert messages == ["BOOTCORR in S!E1"]


def test_an_interruption_is_not_turned_into_a_cell_error():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        recalculate(build({"A1": "=" + OURS}), progress=interrupt)


def test_errors_carry_our_cause():
    [error] = recalculate(build({"B2": '=2*MAXCORR("nonsense(1)","t(5)")'})).errors
    assert error[:3] == ("S", "B2", "#VALUE!")
    assert "nonsense" in error.cause


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("<f>IFERROR(THEIRS(1),0)</f>", "THEIRS"),
        ("<f>theirs+1</f>", "THEIRS"),
        ("<f>IFERROR([1]Rates!A1,0)</f>", "another workbook"),
        ("<f>[1]!rate</f>", "another workbook"),
        ("<f>IFERROR(A1,0)+1</f>", "circular"),
        ('<f t="dataTable" ref="A1" r1="C1"/>', "data table"),
        ("<f>IFERROR(SUM((C1,C2)),0)</f>", "union"),
        ('<f t="array" ref="A1">IFERROR(SUM(OFFSET(C1,{0,1},0)),0)</f>', "single values"),
        ("<f>1+</f>", "can't be"),
    ],
)
def test_what_cannot_be_calculated_keeps_its_value_and_is_reported(formula, reason):
    rows = f"<row><c>{formula}<v>21</v></c><c><f>IFERROR(A1*2,0)</f><v>0</v></c></row>"
    result = recalculate(as_excel_saves(rows, names={"theirs": "=OTHER.THEIRS()"}))
    assert saved(result, "A1:B1") == [21, 42]
    [kept] = result.kept
    assert kept.cell == "A1"
    assert reason in kept.reason

import io
import math
import re

import openpyxl
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from xladdin.errors import InputError
from xladdin_udfs import CellError
from xladdin_udfs.hosts.files import FileError
from xladdin_udfs.hosts.headless import calculation, recalculate
from xladdin_udfs.hosts.package import read_package, write_package

SHEET = "xl/worksheets/sheet1.xml"
NA = CellError("#N/A")
# Of two uniform laws, the largest correlation is 1.
OURS = 'MAXCORR("uniform(0,1)","uniform(0,2)")'
OUR_TABLE = 'MAXCORR("uniform(0,1)","uniform(0,2)","summary")'


def build(cells, *, names=None, extra=None, **options):
    """A sheet S. A range as key is a fixed array, and a key ending in # a dynamic one."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"use_future_functions": True, **options}) as book:
        sheet = book.add_worksheet("S")
        for where, content in cells.items():
            if where.endswith("#"):
                sheet.write_dynamic_array_formula(where[:-1], content)
            elif ":" in where:
                sheet.write_array_formula(where, content)
            elif isinstance(content, list):
                sheet.write_column(where, content)
            else:
                sheet.write(where, content)
        for name, text in (names or {}).items():
            book.define_name(name, text)
        if extra:
            extra(book, sheet)
    return buffer.getvalue()


def edited(book, old, new, part=SHEET):
    parts = read_package(book)
    parts[part], count = re.subn(old.encode(), lambda _: new.encode(), parts[part], flags=re.S)
    assert count
    return write_package(parts)


def as_excel_saves(rows, **options):
    book = edited(build({}, **options), "<sheetData/>", f"<sheetData>{rows}</sheetData>")
    return edited(book, ' fullCalcOnLoad="1"', "", "xl/workbook.xml")


def saved(result, cells):
    """Values as another library reads them from the file."""
    sheet = openpyxl.load_workbook(io.BytesIO(result.book), data_only=True)["S"]
    return [cell.value for row in sheet[cells] for cell in row]


def text(result, part=SHEET):
    return read_package(result.book)[part].decode()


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


def test_a_spill_grows_shrinks_and_carries_its_dependents():
    cells = {"A1": 4, "B1#": "=SEQUENCE(A1)", "C1#": "=B1#*2", "D1": "=SUM(C:C)+B4"}
    grown = recalculate(build(cells))
    assert saved(grown, "B4:C4") + saved(grown, "D1:D1") == [4, 8, 24]
    assert 'ref="C1:C4"' in text(grown)
    shrunk = recalculate(edited(grown.book, '<c r="A1"><v>4', '<c r="A1"><v>1'))
    assert saved(shrunk, "B1:D2") == [1, 2, 2, None, None, None]
    assert 'ref="C1"' in text(shrunk)


def test_a_spill_may_pass_the_engines_ten_thousand_cells():
    result = recalculate(build({"A1#": "=SEQUENCE(6000,2)", "D1": "=SUM(A:B)"}))
    assert result.value("S", "D1") == 12_000 * 12_001 / 2


def test_a_blocked_spill_overwrites_nothing_and_recovers():
    blocked = recalculate(build({"A1#": "=SEQUENCE(3)", "A3": "mine", "B1": "=IFERROR(A1,-1)"}))
    assert saved(blocked, "A1:B3") == ["#VALUE!", -1, None, None, "mine", None]
    [error] = blocked.errors
    assert error[:3] == ("S", "A1", "#SPILL!")
    assert "A3 is in the way" in error.cause
    freed = edited(edited(blocked.book, '<c r="A3".*?</c>', ""), "#VALUE!", "#SPILL!")
    assert saved(recalculate(freed), "A1:B3") == [1, 1, 2, None, 3, None]


def test_merged_cells_block_a_spill():
    book = build({"A1#": "=SEQUENCE(3)"}, extra=lambda _, s: s.merge_range("A2:B2", ""))
    assert recalculate(book).value("S", "A1") == CellError("#SPILL!")


def test_fixed_arrays_are_padded_cut_and_repeated():
    cells = {"A1:B3": "={1,2;3,4}", "C1:C2": "={1,2;3,4;5,6}", "D1:E2": "={7,8}", "F1:F2": "=9"}
    assert recalculate(build(cells)).value("S", "A1:F3") == [
        [1, 2, 1, 7, 8, 9],
        [3, 4, 3, 7, 8, 9],
        [NA, NA, None, None, None, None],
    ]


def test_a_table_formula_spills_if_a_script_wrote_it_but_not_if_excel_did():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "S"
    book.active["A1"] = "=" + OUR_TABLE
    book.save(buffer)
    result = recalculate(buffer.getvalue())
    assert saved(result, "A1:B2") == ["max", pytest.approx(1), "min", pytest.approx(-1)]
    assert 'cm="1"' in text(result)
    assert "XLDAPR" in text(result, "xl/metadata.xml")
    assert recalculate(result.book).book == result.book
    plain = as_excel_saves(f"<row><c><f>{OUR_TABLE}</f><v>0</v></c></row>")
    assert saved(recalculate(plain), "A1:B1") == ["max", None]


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


def test_a_formula_waits_for_the_arrays_that_it_reads():
    calls = []
    cells = {"A1": "=MAXCORR(B1:B4,C1:C4)", "B1:B4": "{=C1:C4*2}", "C1:C4": "{=ROW(D1:D4)^2}"}
    result = recalculate(build(cells), progress=calls.append)
    assert calls == ["MAXCORR in S!A1"]
    assert result.value("S", "A1") == pytest.approx(1)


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


def test_a_spill_that_feeds_itself_is_reported():
    [kept] = recalculate(build({"A1#": "=SEQUENCE(2)+A2"})).kept
    assert "circular" in kept.reason


@pytest.mark.parametrize("content", ["=1+1", "007", "#N/A", " <a> & b\n", "_x0041_", "é😀"])
@pytest.mark.parametrize("values_only", [False, True])
def test_text_stays_text(content, values_only):
    book = build({"B1": "=A1"}, extra=lambda _, sheet: sheet.write_string("A1", content))
    result = recalculate(book, values_only=values_only)
    assert result.errors == ()
    assert recalculate(edited(result.book, "<f>A1</f>|$", "")).value("S", "B1") == content


def test_rich_and_inline_strings_and_1904_dates():
    rows = '<row><c t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh><t>z</t></rPh></is></c>'
    rows += '<c t="d"><v>1905-01-01</v></c><c><f>A1&amp;YEAR(B1)&amp;DATE(1904,1,3)</f></c></row>'
    assert recalculate(as_excel_saves(rows, date_1904=True)).value("S", "C1") == "ab19052"


def charted(book, sheet):
    chart = book.add_chart({"type": "column"})
    chart.add_series({"name": "=S!$D$1", "categories": "=S!$A$1:$A$3", "values": "=S!$B$1:$B$3"})
    chart.add_series({"values": "=S!doubled"})
    chart.add_series({"values": "=(S!$B$3,S!$B$1)"})
    chart.set_title({"name": "=S!$D$1"})
    sheet.insert_chart("F1", chart)
    sheet.data_validation("C1", {"validate": "integer", "criteria": ">", "value": 0})
    sheet.conditional_format("B1:B3", {"type": "data_bar", "data_bar_2010": True})


@pytest.fixture
def report():
    cells = {"A1:A3": '={"a";"b";"c"}', "B1#": '=IF({1;0;1},{3;4;5},"")', "D1": '="R&D "&B1'}
    names = {"doubled": "=_xlfn.ANCHORARRAY(S!$E$1)", "ours": "=" + OURS}
    return build(cells | {"E1#": f"={{2;4}}*ROUND({OURS},3)"}, names=names, extra=charted)


def test_chart_caches_follow_the_values(report):
    chart = text(recalculate(report), "xl/charts/chart1.xml")
    caches = re.findall(r"<c:(num|str)Cache>(.*?)</c:\1Cache>", chart)
    assert [(kind, dict(re.findall(r'idx="(\d)"><c:v>(.*?)<', c))) for kind, c in caches] == [
        ("str", {"0": "R&amp;D 3"}),
        ("str", {"0": "R&amp;D 3"}),
        ("str", {"0": "a", "1": "b", "2": "c"}),
        ("num", {"0": "3", "2": "5"}),
        ("num", {"0": "2", "1": "4"}),
        ("num", {"0": "5", "1": "3"}),
    ]


def test_nothing_else_changes_and_a_second_run_changes_nothing(report):
    before = read_package(report) | {"xl/vbaProject.bin": bytes(range(256))}
    result = recalculate(write_package(before))
    after = read_package(result.book)
    assert list(after) == list(before)
    assert {name for name in after if after[name] != before[name]} == {
        SHEET,
        "xl/charts/chart1.xml",
    }
    cells = re.compile(rb"<dimension.*?>|<sheetData>.*</sheetData>")
    assert b"mc:Ignorable" in before[SHEET]
    assert cells.sub(b"", after[SHEET]) == cells.sub(b"", before[SHEET])
    assert recalculate(result.book).book == result.book


def test_a_values_only_copy_has_no_trace_of_formulas(report):
    result = recalculate(report, values_only=True)
    everything = b"".join(read_package(result.book).values())
    assert not re.search(rb"<f[ >]|MAXCORR|ANCHORARRAY|metadata\.xml| cm=", everything)
    assert "S!$E$1:$E$2" in text(result, "xl/workbook.xml")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(result.book)).get_sheet_by_index(0).to_python()
    assert rows == [["a", 3, "", "R&D 3", 2], ["b", "", "", "", 4], ["c", 5, "", "", ""]]


def test_results_can_be_read_by_name(report):
    result = recalculate(report)
    assert result.named("Doubled") == result.named("doubled") == [[2], [4]]
    assert result.named("ours") == pytest.approx(1)
    with pytest.raises(InputError, match="doubled"):
        result.named("tripled")
    with pytest.raises(InputError, match="Use one of: S"):
        result.value("T", "A1")


def test_prefixed_xml_in_utf_16():
    parts = read_package(build({"A1": 2, "B1#": "=SEQUENCE(A1)"}))
    xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", parts[SHEET].decode()).replace("xmlns=", "xmlns:x=")
    parts[SHEET] = xml.replace("UTF-8", "UTF-16").encode("utf-16")
    assert saved(recalculate(write_package(parts)), "B1:B2") == [1, 2]


@pytest.mark.parametrize(
    ("old", "new", "part", "cause"),
    [
        ("</sheetData>", "", SHEET, "damaged"),
        ("<v>1</v>", "<v>one</v>", SHEET, "damaged"),
        ("<v>1</v>", '<f t="array" ref="A1:XFD1048576">1</f>', SHEET, "smaller range"),
        ("<calcPr", '<calcPr fullPrecision="0"', "xl/workbook.xml", "precision as displayed"),
    ],
)
def test_workbooks_that_are_refused(old, new, part, cause):
    with pytest.raises(FileError, match=cause):
        recalculate(edited(build({"A1": 1}), old, new, part))


def test_a_long_chain_of_spills_is_not_taken_for_a_circle():
    cells = {f"A{row}:B{row}": f"=A{row + 1}:B{row + 1}+1" for row in range(1, 41)}
    result = recalculate(
        build(cells | {"D1#": "=SEQUENCE(2)*RAND()", "E1": "=SUM(OFFSET(A1,0,1))"})
    )
    assert result.kept == ()
    assert result.value("S", "E1") == 40


def test_a_values_only_copy_drops_the_calculation_chain_and_the_link_to_the_add_in():
    book = as_excel_saves(f"<row><c><f>[1]!{OURS}</f><v>0</v></c></row>")
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    names = ("calcChain", "externalLink")
    links = "".join(f'<Relationship Id="{n}" Type="{kinds}/{n}" Target="{n}.xml"/>' for n in names)
    book = edited(
        book, "</Relationships>", links + "</Relationships>", "xl/_rels/workbook.xml.rels"
    )
    listed = '<externalReferences><externalReference r:id="externalLink"/></externalReferences>'
    book = edited(book, "</sheets>", "</sheets>" + listed, "xl/workbook.xml")
    book = write_package(read_package(book) | {f"xl/{name}.xml": b"<a/>" for name in names})
    result = recalculate(book, values_only=True)
    assert saved(result, "A1:A1") == [pytest.approx(1)]
    assert not re.search("calcChain|externalLink", str(read_package(result.book)))


def test_layered_categories_and_newer_charts_are_refreshed():
    xml = (
        "<a><multiLvlStrRef><f>S!A1:B3</f></multiLvlStrRef>"
        "<numDim><f>S!B1:B3</f>"
        '<lvl ptCount="1" formatCode="0"><pt idx="0">9</pt></lvl></numDim></a>'
    )
    book = build({"A1": ["x"], "B1#": "=SEQUENCE(3)"}, extra=charted)
    chart = text(
        recalculate(edited(book, "^.+", xml, "xl/charts/chart1.xml")), "xl/charts/chart1.xml"
    )
    levels = [re.findall(r">(\w+)<", level) for level in re.findall("<lvl.*?</lvl>", chart)]
    assert levels == [["1", "2", "3"], ["x"], ["1", "2", "3"]]
    assert '<lvl ptCount="3" formatCode="0">' in chart


@pytest.mark.parametrize(
    "formula",
    [
        "=SEQUENCE(16000,1000)",
        "=SUMPRODUCT(B2:XFD1048576*2)",
        "=BOOTCORR(B2:P1048576,B2:B9)",
        "=SUM(--(SEQUENCE(9000)>SEQUENCE(1,9000)))",
        "=SUM(MMULT(SEQUENCE(9000),SEQUENCE(1,9000)))",
        "=SUM(ROUND(SEQUENCE(2000),SEQUENCE(1,2000)))",
    ],
)
def test_an_enormous_array_is_not_calculated(formula):
    (kept,) = recalculate(build({"A1#": formula})).kept
    assert ",000" in kept.reason


def test_spills_share_one_limit(monkeypatch):
    monkeypatch.setattr(calculation, "MAX_ARRAY_CELLS", 15)
    (kept,) = recalculate(build({"A1#": "=SEQUENCE(10)", "B1#": "=SEQUENCE(10)"})).kept
    assert "10 rows by 1 columns" in kept.reason


def test_a_chart_of_the_whole_sheet_keeps_its_cache():
    def chart(book, sheet):
        lines = book.add_chart({"type": "line"})
        lines.add_series({"values": "=S!$A$1:$A$2"})
        sheet.insert_chart("C1", lines)

    part = "xl/charts/chart1.xml"
    book = edited(build({"A1": [1, 2]}, extra=chart), r"\$A\$2", "$XFD$1048576", part)
    assert text(recalculate(book), part) == read_package(book)[part].decode()

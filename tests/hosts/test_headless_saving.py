"""What a calculated workbook holds: its charts, its other parts and the values-only copy."""

import io
import re

import pytest
from python_calamine import CalamineWorkbook

from headless_support import OURS, SHEET, as_excel_saves, build, edited, saved, text
from xladdin.errors import InputError
from xladdin_udfs.hosts.files import FileError
from xladdin_udfs.hosts.headless import recalculate
from xladdin_udfs.hosts.package import read_package, write_package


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


def test_a_chart_of_the_whole_sheet_keeps_its_cache():
    def chart(book, sheet):
        lines = book.add_chart({"type": "line"})
        lines.add_series({"values": "=S!$A$1:$A$2"})
        sheet.insert_chart("C1", lines)

    part = "xl/charts/chart1.xml"
    book = edited(build({"A1": [1, 2]}, extra=chart), r"\$A\$2", "$XFD$1048576", part)
    assert text(recalculate(book), part) == read_package(book)[part].decode()

"""Text files as people save them give the clean file's table, or a message that settles them."""

from datetime import date

import pytest

from xladdin.errors import InputError
from xladdin_udfs import CellError
from xladdin_workbooks.reading import ReadOptions, read_table

CLEAN = "Year,Fire,Grêle\n2001,1234.5,0\n2002,-20,7\n2003,3,11\n"
TABLE = [["Year", "Fire", "Grêle"], [2001, 1234.5, 0], [2002, -20, 7], [2003, 3, 11]]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, options=ReadOptions(**options))

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", "   ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",,\n")),
        CLEAN.replace("ê", "e\u0302").replace("11", "１１"),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Year;Fire;Grêle\n2001;1.234,50;0\n2002;-20;7\n2003;3;11\n",
        "Year;Fire;Grêle\n2001;1\xa0234,5 €;-\n2002;−20 €;7\n2003;3 €;11\n",
        'Year,Fire,Grêle\n2001,"$1,234.50",–\n2002,($20),700%\n2003,="3",11\n',
    ],
)
def test_another_spelling_gives_the_same_table_with_nothing_to_note(read, content):
    table = read(content)
    assert (table.rows, table.notes) == (TABLE, [])


@pytest.mark.parametrize(
    ("content", "noted"),
    [
        (CLEAN.encode("cp1252"), "cp1252"),
        ("Losses\n\n" + CLEAN, "Losses"),
        ("Losses, by peril, in $m\n\n" + CLEAN, "Losses"),
        ("Valued at:,31/12/2003\nVersion,2\n" + CLEAN, "2 row(s) above"),
        (CLEAN + "Source: Insurance Council, 2004\n", "Source"),
        (CLEAN + "\nProvisional\n", "Provisional"),
        (CLEAN.replace("\n2002", "\n,,\n2002"), "blank row"),
        (CLEAN.replace("\n2001", "\n,$m,($m)\n2001"), "units"),
        (CLEAN + "Total,1217.5,18\n", "Total"),
        (CLEAN + ",1217.5,18\n", "totals"),
        (CLEAN + "\nLargest,1234.5,11\n", "Largest"),
        (CLEAN.replace("\n2003", "\nTotal to 2002,1214.5,7\n2003"), "Total to"),
        ("Year,Fire,Grêle,TOTAL\n2001,1234.5,0,1235\n2002,-20,7,-13\n2003,3,11,14", "TOTAL"),
        (CLEAN.replace(",7\n", ",7,,check this\n"), "check this"),
    ],
)
def test_what_surrounds_the_table_is_left_out_and_noted(read, content, noted):
    table = read(content)
    assert table.rows == TABLE
    assert noted in " ".join(table.notes)


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("1\n0.5,1\n0.2,0.3,1\n", [[1, None, None], [0.5, 1, None], [0.2, 0.3, 1]]),
        ("A,1\nB,0.5,1\n", [["A", 1, None], ["B", 0.5, 1]]),
        ("Paid\n,Age\n,1,2,3\n1989/90,5,6,8\n", [[None, 1, 2, 3], ["1989/90", 5, 6, 8]]),
        (",1,2,3\n\n1,10,20,30\n", [[None, 1, 2, 3], [1, 10, 20, 30]]),
        (",a,b,c\nx,10,20,30\n", [[None, "a", "b", "c"], ["x", 10, 20, 30]]),
        ("year,x\n2001/02,4\n2002/03,\n", [["year", "x"], ["2001/02", 4], ["2002/03", None]]),
        ("loss\n1\n\n5\nNA\n2\n", [["loss"], [1], [None], [5], [None], [2]]),
        ("loss\n1,5\n2,25\n", [["loss"], [1.5], [2.25]]),
        ("loss\n1\n4\n2\n\n7\n", [["loss"], [1], [4], [2]]),
        ("loss\n1\n2\npending\n", [["loss"], [1], [2], ["pending"]]),
        ('d,x\na,"1,234"\nb,567\n', [["d", "x"], ["a", 1234], ["b", 567]]),
        ("p,x\nHail,-\n-,2\n", [["p", "x"], ["Hail", 0], [None, 2]]),
        ("d,x\n2020-01-31,1\n-,2\n", [["d", "x"], [date(2020, 1, 31), 1], [None, 2]]),
        ("y,x\n-,-\n2001,4\n2002,5\n", [["y", "x"], [2001, 4], [2002, 5]]),
        ("p,x\nHail,1\nHail.,2\n", [["p", "x"], ["Hail", 1], ["Hail", 2]]),
        ("m,x\nApr-99,1\nMay-99,2\n\nLargest,2\n", [["m", "x"], ["Apr-99", 1], ["May-99", 2]]),
        ("x,y\n1,#N/A\n", [["x", "y"], [1, CellError("#N/A")]]),
        ("region,x\nNA,1\nEU,2\n", [["region", "x"], ["NA", 1], ["EU", 2]]),
        ("kind,x\nFire,1\nTotal loss,5\n", [["kind", "x"], ["Fire", 1], ["Total loss", 5]]),
        ("year,kind,total\n1,a,5\n", [["year", "kind", "total"], [1, "a", 5]]),
        (",A,Total\nA,1,.5\nTotal,.5,1", [[None, "A", "Total"], ["A", 1, 0.5], ["Total", 0.5, 1]]),
        ("normal(0,1)\ngamma(2,1)\n", [["normal(0,1)"], ["gamma(2,1)"]]),
        ('"Paid\n2020",x\n1,2\n', [["Paid\n2020", "x"], [1, 2]]),
    ],
)
def test_data_that_resemble_clutter_are_kept(read, content, rows):
    assert read(content).rows == rows


@pytest.mark.parametrize(
    "spelling",
    [
        *("1999-04-14", "1999/4/14", "1999-04-14T09:30:00Z", "14/04/1999", "4/14/1999 9:30 AM"),
        *("14.04.99", "14-Apr-99", "14APR1999", "April 14th, 1999", "Wed, 14 April 1999"),
    ],
)
def test_dates(read, spelling):
    assert read(f"date;cost\n{spelling};5\n").rows[1] == [date(1999, 4, 14), 5]


def test_labels_that_end_in_a_number_do_not_make_spaces_the_delimiter(read):
    rows = [["AY 2020", 100], ["AY 2021", 2500]]
    assert read("Origin,Premium\nAY 2020,100\nAY 2021,2500").rows[1:] == rows
    assert read("Origin, Premium\nAY 2020,100\nAY 2021,2500").rows[1:] == rows
    assert read("Paid (EUR,000)\nYear x y\n2020 1 2\n2021 3 4").rows[1] == [2020, 1, 2]
    assert read("Line Ratio\nMotor 0,7\nHome 0,65").rows[1:] == [["Motor", 0.7], ["Home", 0.65]]


def test_one_date_settles_the_order_of_the_others(read):
    assert read("d,x\n01/02/2020,1\n13/02/2020,2\n").rows[1][0] == date(2020, 2, 1)
    assert read("d,x\n01/02/2020,1\n02/13/2020,2\n").rows[1][0] == date(2020, 1, 2)


@pytest.mark.parametrize(
    ("content", "flag", "option", "value"),
    [
        ("d;x\na;1.234\n", "row 2, column B.*--decimal", {"decimal": "comma"}, 1234),
        ("d\tx\na\t1,234\n", "--decimal", {"decimal": "comma"}, 1.234),
        ('d,x\na,"1,234"\nb,"2,500"\n', "--decimal", {"decimal": "comma"}, 1.234),
        ("d;x\na;1.5\nb;2,5\n", "row 3, column B.*--decimal", {"decimal": "."}, 1.5),
        ("x,d\n1,01/02/2020\n", "--date-order", {"date_order": "mdy"}, date(2020, 1, 2)),
        ("x,d\n1,99/04/14\n", "--date-order", {"date_order": "ymd"}, date(1999, 4, 14)),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(read, content, flag, option, value):
    with pytest.raises(InputError, match=flag):
        read(content)
    assert read(content, **option).rows[1][1] == value


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        *((header, "gbk") for header in ("年份,火灾", "年份,赔款", "日期,金额", "年度,保费")),
        *((header, "cp949") for header in ("연도,화재", "사고년도,지급보험금", "날짜별,손해액")),
    ],
)
def test_a_short_chinese_or_korean_header(read, header, encoding):
    assert read(f"{header}\n2001,5\n".encode(encoding)).rows[0] == header.split(",")


def test_a_code_page_is_detected_or_given(read):
    content = "Год,Пожары и наводнения,Страховые выплаты\n2001,5,6\n"
    assert read(content.encode("cp1251")).rows[0][0] == "Год"
    assert read("Łódź,x\n1,2".encode("cp1250"), encoding="cp1250").rows[0][0] == "Łódź"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor a workbook"),
        ("<html><table></table></html>", "HTML"),
        ("year,cost\n2001,1,234\n2002,567\n", "row 2 has 3 fields"),
        ('name,cost\n"Fire,1\nHail,2\nFlood,3\n', "row 2 opens a quote"),
        (CLEAN + "\nCounts\n" + CLEAN, "second table starts at row 6"),
        ("year,a,,year,b\n1,2,,1,3\n", "side by side.*A1:B2.*D1:E2"),
        ("d,x\n13/01/2020,1\n01/13/2020,2\n", "row 3.*row 2"),
    ],
)
def test_refusals_name_the_file_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=f"data.csv: .*{cause}"):
        read(content)


def test_columns_are_found_in_any_case_and_totals_by_name(read):
    table = read("year,Non Life,12,Total\n2001,1,2,3\n2002,4,5,9\n")
    assert table.column("non life") == [["Non Life"], [1], [4]]
    assert table.column("12") == [[12], [2], [5]]
    assert table.column("total") == [["Total"], [3], [9]]
    with pytest.raises(InputError, match="Its columns are year, Non Life, 12, Total"):
        table.column("Life")
    with pytest.raises(InputError, match="2 columns"):
        read("a,a\n1,2\n").column("a")


@pytest.mark.parametrize("name", ["decimal", "date_order", "encoding", "delimiter"])
def test_an_unknown_option_names_its_flag(name):
    with pytest.raises(InputError, match="--" + name.replace("_", "-")):
        ReadOptions(**{name: "nonsense"})

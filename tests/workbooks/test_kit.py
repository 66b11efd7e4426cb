import io

import openpyxl
import pytest

from workbook_support import chart_points, filled, parts_of, typed
from xladdin_udfs import PADTABLE, CellError
from xladdin_udfs.hosts.headless import recalculate
from xladdin_workbooks import kit

PAIRS = [["x", "y"], [1, 30], [2, 10], [3, 20], [4, 40]]
TAILS = kit.Call("TAILDEP", x="INDEX(pairs,0,1)", y="INDEX(pairs,0,2)")


def book_of(*blocks):
    sheet = kit.Sheet("Tom's sheet", "Title", "Purpose", blocks)
    return kit.Book("T", "P", [sheet], headlines={}, what_to_change="", sources="").to_bytes()


def ranks_book(room=8):
    columns = [
        kit.Column("u", "u"),
        kit.Column("v", "v"),
        kit.Column("high", "High", formula='IF([u]>0.3,[v]*[#],"")'),
    ]
    return book_of(
        kit.Chart("Ranks", "u", "v", [kit.Series("ranks_u", "ranks_high", mark="line")]),
        kit.Table("ranks", columns, rows=room, source=TAILS("ranks")),
        kit.Paste("pairs", "The pairs", PAIRS, rows=9, columns=2),
    )


def texts(computed):
    return [row[0] for row in computed.value("Tom's sheet", "B1:B40") if isinstance(row[0], str)]


@pytest.mark.parametrize("n", [4, 6, 8])
def test_a_table_follows_the_size_of_the_data(n):
    pairs = [["x", "y"], *([i, -i] for i in range(n))]
    computed = recalculate(typed(ranks_book(), pairs=pairs))
    assert filled(computed, "ranks_u") == pytest.approx([i / (n + 1) for i in range(1, n + 1)])
    assert computed.errors == computed.kept == ()


def test_a_chart_repeats_real_points_over_gaps_and_padding():
    points = chart_points(recalculate(ranks_book()).book, 1)
    expected = [(0.4, 0.4), (0.6, 1.2)] + [(0.8, 3.2)] * 6
    assert points == [pytest.approx(point) for point in expected]


@pytest.mark.parametrize(
    ("mark", "heights", "expected"),
    [
        ("line", [5, "n/a", 0, 7], [(1, 5), (3, 0), (4, 7), (4, 7), (4, 7)]),
        ("bars", [5, "n/a", 0, 7], [(1, 5), *[(4, 7)] * 4]),
        ("bars", [None, 0, 0, None], [(2, 0), *[(3, 0)] * 4]),
    ],
)
def test_a_line_steps_over_a_gap_and_bars_skip_zeros(mark, heights, expected):
    rows = [["x", "y"], *enumerate(heights, 1)]
    book = book_of(
        kit.Chart("Heights", "x", "y", [kit.Series("given_x", "given_y", mark=mark)]),
        kit.Paste("given", "Heights", rows, rows=6, columns=2, column_keys=("x", "y")),
    )
    assert chart_points(recalculate(book).book, 1) == expected


def test_a_failure_empties_the_table_and_gives_its_cause():
    computed = recalculate(typed(ranks_book(), pairs=[*PAIRS, [5, "lost"]]))
    assert filled(computed, "ranks_u") == []
    assert any("lost" in text and "not a number" in text for text in texts(computed))


def test_a_result_too_large_for_its_room_is_never_cut():
    computed = recalculate(ranks_book(room=3))
    assert set(filled(computed, "ranks_u")) == {CellError("#NUM!")}
    assert "This result is too large for its room." in texts(computed)


def test_a_paste_past_the_edge_warns_on_every_sheet():
    assert recalculate(ranks_book()).value("Start", "B3") == ""
    computed = recalculate(typed(ranks_book(), pairs=[[*row, 1] for row in PAIRS]))
    for sheet in ("Start", "Tom's sheet"):
        assert "The pairs runs past its 9 rows by 2 columns" in computed.value(sheet, "B3")


def test_an_error_in_the_data_stays_an_error():
    book = book_of(kit.Paste("cells", "Cells", [[1, CellError("#N/A")]], rows=2, columns=2))
    assert recalculate(book).named("cells")[0] == [1, CellError("#N/A")]


def test_users_text_stays_text():
    words = ["=1+1", "{=SUM(1)}", "http://example.com", "<r>a&b</r>", "007"]
    book = book_of(kit.Paste("words", "Words", [words], rows=2, columns=5))
    cells = openpyxl.load_workbook(io.BytesIO(book))["Tom's sheet"]["B5:F5"][0]
    assert [(cell.value, cell.data_type) for cell in cells] == [(word, "s") for word in words]


@pytest.mark.parametrize(
    ("size", "expected"),
    [(1234.5, 'A "big" 1,235, 123,450%, 1,234.50.'), (-1, "Under -1.00." + "!" * 300)],
)
def test_a_finding_follows_its_inputs(size, expected):
    finding = kit.Finding(
        "found",
        'A "big" {size|amount}, {size|0%}, {size|2}.',
        unless={"size<0": "Under {size|amount}." + "!" * 300},
    )
    book = book_of(kit.Number("size", "Size", 1.0, -5, 5000), finding)
    assert recalculate(typed(book, size=size)).named("found") == expected


@pytest.mark.parametrize(
    ("answer", "verdict"), [(None, "Enter a number."), (1.41, "Right."), (2, "Not yet. Less.")]
)
def test_an_exercise_checks_itself(answer, verdict):
    book = book_of(kit.Exercise("root", "Root of 2?", "SQRT(2)", within="0.01", hint="Less."))
    assert recalculate(typed(book, root=answer)).named("root_verdict") == verdict


@pytest.mark.parametrize("names", [["p995"], ["r"], ["bootcorr"], ["Upper"], ["twice", "twice"]])
def test_a_name_that_excel_would_misread_is_refused(names):
    with pytest.raises(ValueError, match=names[0]):
        book_of(*(kit.Value(name, "Label", "1") for name in names))


def test_an_option_that_a_drop_down_list_would_split_is_refused():
    with pytest.raises(ValueError, match="comma"):
        kit.Choice("average", "Average", "Simple", ("Simple", "Volume, all"))


def test_a_call_places_arguments_by_name():
    call = kit.Call("TAILDEP", x="a", y="b", seed="s")
    assert call("upper") == 'TAILDEP(a,b,"upper","","",s)'
    with pytest.raises(ValueError, match="sead"):
        kit.Call("TAILDEP", sead="s")


def test_the_same_book_gives_the_same_bytes():
    assert ranks_book() == ranks_book()
    assert b"2000-01-01" in parts_of(ranks_book())["docProps/core.xml"]


def test_padtable_pads_picks_and_refuses():
    table = [["a", "a", "b"], [1, None, CellError("#N/A")], [None] * 3]
    assert PADTABLE(table, 2, 4) == [["a", "a", "b", ""], [1, "", CellError("#N/A"), ""]]
    assert PADTABLE(PAIRS[:2], 2, "y, x") == [[30, 1], ["", ""]]
    assert PADTABLE(PAIRS, 4, 2) == CellError("#NUM!")
    assert PADTABLE(PAIRS, 9, "z") == CellError("#VALUE!")


def array_book(start, length):
    """A book whose one array formula has `length` characters, with its "="."""
    filler = "x" * (length - len(f'={start}&""'))
    return book_of(kit.Value("long", "Long", f'{start}&"{filler}"', array=True))


@pytest.mark.parametrize(
    ("start", "longest"),
    [
        ("PADTABLE(1,1,1)", 255),
        ("PADTABLE(1,40,1)", 255 - len("1048576") + len("40")),
        ("PADTABLE(A9,1,1)", 255 - len("R[-1048575]C[-16383]") + len("A9")),
        ('PADTABLE("A9 40",1,1)', 255),
    ],
)
def test_an_array_formula_that_the_add_in_might_not_enter_again_is_refused(start, longest):
    array_book(start, longest)
    with pytest.raises(ValueError, match="could pass 255 characters"):
        array_book(start, longest + 1)


def test_an_array_formula_that_does_not_call_ours_may_be_long():
    assert recalculate(array_book('"PADTABLE("', 260)).named("long").startswith("PADTABLE(x")


@pytest.mark.parametrize(("length", "source_columns"), [(217, 0), (213, 4)])
def test_a_table_with_a_long_source_is_filled_all_the_same(length, source_columns):
    source = f'IF(TRUE,{TAILS("ranks")},"{{}}")'
    source = source.format("x" * (length - len(source) + len("{}")))
    columns = [kit.Column(key, key) for key in "vu"]
    book = book_of(
        kit.Table("ranks", columns, rows=8, source=source, source_columns=source_columns),
        kit.Paste("pairs", "The pairs", PAIRS, rows=9, columns=2),
    )
    assert b"".join(parts_of(book).values()).count(b't="array"') == 2
    computed = recalculate(book)
    assert filled(computed, "ranks_u") == pytest.approx([0.2, 0.4, 0.6, 0.8])
    assert filled(computed, "ranks_v") == pytest.approx([0.6, 0.2, 0.4, 0.8])
    failed = recalculate(typed(book, pairs=[*PAIRS, [5, "lost"]]))
    assert filled(failed, "ranks_u") == []
    assert any("not a number" in text for text in texts(failed))

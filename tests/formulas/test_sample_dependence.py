import pytest

from support import column
from xladdin_udfs import BOOTCORR, TAILDEP


def test_bootcorr_reads_headers_blanks_and_options_by_position():
    x, y = column(["x", 1, 2, 3, 9, 4, 5]), column(["y", 2, 1, 4, None, 3, 5])
    summary = dict(BOOTCORR(x, y, None, "Kendall", 999, "shuffle", "two sided", 0))
    assert summary["correlation"] == pytest.approx((8 - 2) / 10)
    assert (summary["n"], summary["dropped"]) == (5, 1)
    assert "Dropped 1 pair" in summary["notes"]
    assert BOOTCORR(x, y, "histogram")[0] == ["correlation", "count", "share"]


def test_bootcorr_summary_keeps_the_cheap_labels_past_the_work_limit():
    x = column(range(3000))
    summary = dict(BOOTCORR(x, x, resamples=1_000_000))
    assert summary["correlation"] == summary["max_attainable"] == 1
    assert str(summary["p_value"]) == str(summary["ci_low"]) == "#NUM!"
    assert "Lower resamples" in summary["notes"]


def test_bootcorr_of_a_constant_does_not_exist():
    assert str(BOOTCORR(column([1, 2, 3]), column([0, 0, 0]), "correlation")) == "#NUM!"


def test_taildep_marks_only_the_emptied_tail():
    x = column([0] * 14 + [1, 2, 3, 4, 5, 6])
    summary = dict(TAILDEP(x, x))
    assert (summary["upper"], str(summary["lower"])) == (1, "#N/A")
    assert "14 of 20 values are 0" in summary["notes"]
    header, *rows = TAILDEP(x, x, "curve")
    assert header == ["tail", "upper", "upper_normal", "lower", "lower_normal"]
    assert [0.25, 1, 1, "", ""] in rows
    assert TAILDEP(x, x, "ranks")[:2] == [["u", "v"], [7.5 / 21, 7.5 / 21]]

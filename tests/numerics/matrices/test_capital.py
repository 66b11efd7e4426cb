import numpy as np
import pandas as pd
import pytest

from xladdin import agg_capital
from xladdin.errors import InputError, NoAnswerError

HALF = [[1, 0.5], [0.5, 1]]


@pytest.mark.parametrize("unit", [1, 1e-300, 1e300])
def test_euler_allocation_in_any_units(unit):
    result = agg_capital([30 * unit, 50 * unit], HALF)
    totals = np.array([result.capital, result.undiversified, result.benefit])
    assert totals / unit == pytest.approx([70, 80, 10])
    assert result.allocation["allocated"] / unit == pytest.approx([30 * 55 / 70, 50 * 65 / 70])
    assert result.allocation["share"].sum() == pytest.approx(1)


@pytest.mark.parametrize("capitals", [[0, 0], [0.3, 0.1 + 0.2]])
def test_no_capital_has_no_shares(capitals):
    result = agg_capital(capitals, [[1, -1], [-1, 1]])
    assert result.capital == 0
    assert result.allocation["allocated"].tolist() == [0, 0]
    assert "no shares" in result.notes[0]


def test_a_series_is_matched_by_name():
    matrix = pd.DataFrame(HALF, columns=["a", "b"])
    result = agg_capital(pd.Series({"B": 50, "A": 30}), matrix)
    assert result.allocation["capital"].tolist() == [30, 50]
    with pytest.raises(InputError, match="twice"):
        agg_capital(pd.Series({"b": 50, "a": 30}), pd.DataFrame(HALF, columns=["a", "a"]))


@pytest.mark.parametrize(
    ("capitals", "matrix", "error", "cause"),
    [
        ([1, -2], HALF, InputError, "-2 for risk 2"),
        ([1, None], HALF, InputError, "blank for risk 2"),
        ([1, 2, 3], HALF, InputError, "3 risks"),
        ([1, 2], [[4, 1], [1, 9]], InputError, "covariances"),
        ([1, 2], [[1, 1.1], [1.1, 1]], NoAnswerError, "eigenvalue of -0.1"),
        ([1e308, 1e308], HALF, NoAnswerError, "larger units"),
    ],
)
def test_refusals(capitals, matrix, error, cause):
    with pytest.raises(error, match=cause):
        agg_capital(capitals, matrix)

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from xladdin.errors import XladdinError
from xladdin.reserving.adjustments import price_levels, relative_exposure
from xladdin.reserving.triangle import as_triangle

FRAME = pd.DataFrame([[100, 150, 160], [110, 170, None], [120, None, None]], [2001, 2002, 2003])
TRIANGLE = as_triangle(FRAME)


def test_no_adjustment_is_ones():
    assert relative_exposure(TRIANGLE, None).tolist() == [1] * 3
    assert price_levels(TRIANGLE, None)[0].tolist() == [1] * 5


def test_exposure_comes_in_the_order_of_the_origins():
    assert_allclose(relative_exposure(as_triangle(FRAME[::-1]), [40, 30, 20]), [1, 1.5, 2])


def test_labelled_exposure_is_matched_by_year():
    exposure = pd.Series({"AY2003": 40, "AY2000": 5, "AY2001": 20, "AY2002": 30})
    assert_allclose(relative_exposure(TRIANGLE, exposure), [1, 1.5, 2])


def test_exposure_may_run_beside_a_paste_area():
    triangle = as_triangle(FRAME.reindex(range(2001, 2006)))
    assert_allclose(relative_exposure(triangle, [20, 30, 40, 0, 0]), [1, 1.5, 2])


@pytest.mark.parametrize(
    ("exposure", "cause"),
    [
        ([1, 2], "2 values and triangle has 3 origins"),
        ([1, 2, 3, 4], "4 values and triangle has 3 origins"),
        ([1, np.nan, 3], "no value for origin 2002"),
        ([1, 0, 3], "is 0 for origin 2002"),
        (pd.Series([1, 2, 3], [2002, 2003, 2004]), "no value for origin 2001"),
        (pd.Series([1, 2, 3, 4], [2001, 2002, 2002, 2003]), "second value for 2002"),
    ],
)
def test_bad_exposure_is_refused(exposure, cause):
    with pytest.raises(XladdinError, match=cause):
        relative_exposure(TRIANGLE, exposure)


@pytest.mark.parametrize(
    ("index", "expected", "note"),
    [
        ([80, 90, 100], [0.8, 0.9, 1, 1, 1], "latest diagonal's money"),
        ([80, 90, 100, 110], [0.8, 0.9, 1, 1.1, 1.1], "2004, and no more after"),
        (pd.Series([100, 90, 80, 70], range(2003, 1999, -1)), [0.8, 0.9, 1, 1, 1], "money"),
        ([1.2, 1.1, 1], [1.2, 1.1, 1, 1, 1], "should rise"),
        ([0.02, 0.05, 0.04], [0.5, 1.25, 1, 1, 1], "levels, not rates"),
    ],
)
def test_prices_are_relative_to_the_latest_diagonal(index, expected, note):
    levels, notes = price_levels(TRIANGLE, index)
    assert_allclose(levels, expected)
    assert note in " ".join(notes)


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        ([1, 2], "3 calendar periods so far"),
        ([1, 1, 1, np.nan, 1], "no value for calendar period 2004"),
        (pd.Series([1, 1, 1], [2000, 2001, 2002]), "no value for calendar period 2003"),
        ([1, -1, 1], "above 0"),
    ],
)
def test_a_bad_index_is_refused(index, cause):
    with pytest.raises(XladdinError, match=cause):
        price_levels(TRIANGLE, index)

"""The three adjustments."""

import numpy as np
import pytest

from xladdin import triangle_prep, triangle_reg
from xladdin.datasets import raa
from xladdin_udfs import TRIANGLEPREP


def test_the_projects_illustration():
    paid = [[100_000, 80_000], [105_000, 86_000], [110_000, 90_000]]
    adjusted = TRIANGLEPREP(paid, "adjusted", [[10_000], [11_000], [10_600]], "incremental")
    assert np.round(adjusted).tolist() == [[100_000, 80_000], [95_455, 78_182], [103_774, 84_906]]


def test_prices_are_those_of_the_latest_diagonal():
    steps = triangle_prep([[100, 155], [220, np.nan]], exposure=[1, 2], price_index=[100, 110])
    np.testing.assert_allclose(steps.adjusted.values, [[110, 55], [110, np.nan]])
    assert steps.design["calendar"].tolist() == [0, 1, 1]
    assert steps.design["development"].tolist() == [0, 1, 0]
    assert steps.design["log_amount"] == pytest.approx(np.log([110, 55, 110]))


def test_the_design_is_the_regressions_and_counts_what_has_no_log():
    options = {"exposure": np.arange(10, 20), "price_index": 1.05 ** np.arange(10)}
    steps, fit = triangle_prep(raa(), **options), triangle_reg(raa(), **options)
    assert (steps.n, steps.dropped) == (54, 1)
    assert "zero or less" in steps.notes[0]
    for column in ("calendar", "development", "log_amount"):
        assert steps.design[column] == pytest.approx(fit.design[column])

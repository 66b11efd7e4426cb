"""Single cases, each of which once broke one of the laws in this folder."""

import numpy as np
import pytest

import xladdin
from xladdin_udfs import BORNFERG, COPULASIM, ISPSD


def test_an_invalid_matrix_near_the_largest_number_has_its_eigenvalue():
    # With 1 on the diagonal and r elsewhere, the least eigenvalue is 1 + 2r.
    matrix = (np.where(np.eye(3), 1, -0.9) * 1.7e308).tolist()
    assert ISPSD(matrix, "min_eigenvalue") == pytest.approx(-0.8 * 1.7e308)
    assert "Not positive semidefinite" in ISPSD(matrix, "notes")


def test_group_sums_that_tie_in_whole_units_tie_in_tenths():
    panel = np.floor(5 * np.random.default_rng(1).pareto(2.5, (60, 12)))
    whole, tenths = (xladdin.agg_corr(it, draws=50).table for it in (panel, panel / 10))
    for column in ("upper_tail", "slope_index"):
        assert tenths[column] == pytest.approx(whole[column])


def test_a_total_that_overflows_is_put_in_words():
    triangle = [[-1e308, 1e307, 1e307], [-1e308, 1e307, None], [1e307, None, None]]
    assert "too large to hold" in BORNFERG(triangle, [[1], [1], [1]], "notes")


def test_an_infinite_copula_parameter_is_put_in_words():
    corr = [[1, 1, 0.5], [1, 1, 0.5], [0.5, 0.5, 1]]
    assert "2 to infinity" in COPULASIM(5, corr, "notes", family="clayton", target="kendall")

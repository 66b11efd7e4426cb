import numpy as np
import pytest
from pytest import approx

from support import cas_squares, shared_grid
from xladdin import chain_ladder
from xladdin.datasets import raa
from xladdin_udfs import BORNFERG, CHAINLADDER, CellError

PAST = np.add.outer(range(10), range(10)) < 10


@pytest.fixture(scope="module")
def cas():
    """Each company's paid triangle and premium."""
    squares = cas_squares().items()
    return {key: (np.where(PAST, paid, np.nan), premium) for key, (paid, premium) in squares}


def test_odd_labels_sorted_as_text_and_a_future_of_zeros():
    ages = [f"{12 * age} mths" for age in range(1, 11)]
    order = np.argsort(ages)
    values = np.nan_to_num(raa().values)[:, order].tolist()
    header = ["", *sorted(ages)]
    grid = [header, *([f"AY{1981 + i}", *row] for i, row in enumerate(values))]
    assert CHAINLADDER(grid, "reserve_se") == approx(26909.01116)
    assert [row[0] for row in CHAINLADDER(grid, "factors")] == ["age", *ages]
    assert CHAINLADDER(grid, "cumulative")[0] == header


def test_only_the_errors_are_missing_from_a_triangle_too_small_for_them():
    summary = dict(CHAINLADDER([[100, 150], [200, None]]))
    assert summary["reserve"] == 100
    assert str(summary["reserve_se"]) == str(summary["one_year_se"]) == "#N/A"
    assert "no standard error" in summary["notes"]


def test_every_cas_square_gives_numbers_or_a_cause(cas):
    assert len(cas) == 779
    for paid, premium in cas.values():
        for result in (CHAINLADDER(paid), BORNFERG(paid, premium)):
            if isinstance(result[0][0], CellError):
                assert result[0][1].startswith(("triangle has no usable factor", "premium"))
                continue
            summary = dict(result)
            notes = summary.pop("notes")
            assert summary["reserve"] >= 0 or "negative" in notes
            for label, value in summary.items():
                if isinstance(value, CellError):
                    assert label.endswith("_se")
                    assert value.code == "#N/A"
                else:
                    assert np.isfinite(value)


def test_cas_increments_passed_as_cumulative_never_give_a_silent_negative_reserve(cas):
    for paid, _ in cas.values():
        increments = np.diff(paid, prepend=0)
        reserve = CHAINLADDER(increments, "reserve")
        if not isinstance(reserve, CellError) and reserve < 0:
            assert '"incremental"' in CHAINLADDER(increments, "notes")


def test_meyers_mack_results(cas):
    for line, group, _, ultimate, error, *_ in shared_grid("meyers_200.csv")[1:]:
        # His figures are those of amounts raised to at least 1, which changes three triangles.
        result = chain_ladder(np.maximum(cas[line, group][0], 1))
        assert [result.ultimate, result.reserve_se] == approx([ultimate, error], abs=0.51)

import pytest

from xladdin_udfs import VARBOUNDS


@pytest.mark.parametrize(
    "cells",
    [
        [["=A", "B"], [0, 0], [0, 5], [9, None]],
        [["Year", "=A", "B"], [2001, 0, 0], [2002, 0, 5], [2003, 9, 1]],
        [["=A", "B"], ["normal(0, 1)", "normal(0, 1)"]],
        [["=A", "normal(0, 1)"], ["B", "poisson(2)"]],
    ],
)
def test_the_scenario_keeps_the_names_of_the_risks(cells):
    scenario = VARBOUNDS(cells, 0.9, "scenario")
    assert (scenario[0], len(scenario)) == (["=A", "B"], 1001)


def test_a_scenario_without_names_has_no_header():
    assert len(VARBOUNDS([["normal(0, 1)"], ["poisson(2)"]], 0.9, "scenario")) == 1000


def test_a_level_beyond_the_data_is_noted():
    cells = [["A", "B"], [0, 0], [0, 5], [9, None]]
    assert VARBOUNDS(cells, 0.995, "worst") == 14
    assert "beyond the data" in VARBOUNDS(cells, 0.995, "notes")

"""The reference answers in cases.jsonl, where the reference data are present."""

import json

import pytest

import xladdin_udfs
from support import SHARED, shared_grid

CASES = SHARED / "cases.jsonl"


def _cases():
    lines = CASES.read_text(encoding="utf-8").splitlines() if CASES.exists() else []
    cases = [(number, json.loads(line)) for number, line in enumerate(lines, 1)]
    return [
        pytest.param(case, id=f"{case['call']}-{number}")
        for number, case in cases
        if case["call"] in xladdin_udfs.FORMULAS
    ]


def _argument(value):
    is_file = isinstance(value, str) and value.startswith("@")
    return shared_grid(*value[1:].split(":")) if is_file else value


@pytest.mark.parametrize("case", _cases())
def test_reference_answer(case):
    named = {name: _argument(value) for name, value in case.get("named", {}).items()}
    result = getattr(xladdin_udfs, case["call"])(*map(_argument, case["args"]), **named)
    expect = case["expect"]
    if isinstance(expect, bool):
        assert result is expect
    elif isinstance(expect, str):
        assert result == (xladdin_udfs.CellError(expect) if expect[0] == "#" else expect)
    else:
        assert result == pytest.approx(expect, abs=case.get("abs", 0), rel=case.get("rel", 0))

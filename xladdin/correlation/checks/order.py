"""What the order of the rows shows, taken as time: memory, and a trend in both columns."""

from __future__ import annotations

import math

import numpy as np

from xladdin.correlation.checks.sample import (
    OK,
    UNTESTED,
    WARN,
    Column,
    Finding,
    Sample,
    fixed,
    names,
    too_few,
)
from xladdin.correlation.coefficients import pearson, standardise
from xladdin.tables import Floats

_FEWEST_PAIRS = 10
_MATERIAL_MEMORY = 0.15
_MATERIAL_TREND = 0.05
# In standard errors: 1% for either column, and 10% for both at once.
_MEMORY_Z, _TREND_Z = 2.58, 1.645
_CHANGES = "correlate the changes from row to row"


def serial_dependence(sample: Sample) -> Finding:
    if sample.n < _FEWEST_PAIRS:
        return too_few(sample.n, _FEWEST_PAIRS)
    if ordered := _sorted_columns(sample):
        return _sorted_finding(ordered)
    before = np.flatnonzero(np.diff(sample.positions) == 1)
    time = standardise(sample.positions.astype(float))
    lags = [math.nan]
    if len(before) >= _FEWEST_PAIRS - 1:
        residuals = (_detrended(column.scores, time) for column in sample.columns)
        lags = [float(pearson(it[before], it[before + 1])) for it in residuals]
    if np.isnan(lags).any():
        return Finding(
            UNTESTED,
            f"Blanks leave too little to compare: {len(before):,} pairs follow another directly.",
            "Fill the gaps, or remove blank rows that are not missing periods.",
        )
    limit = max(_MATERIAL_MEMORY, _MEMORY_Z / math.sqrt(len(before)))
    evidence = (
        f"In ranks, with any trend removed, each row correlates with the next {fixed(lags[0])} in "
        f"x and {fixed(lags[1])} in y. Up to {fixed(limit)} either way passes."
    )
    if max(map(abs, lags)) <= limit:
        return Finding(OK, evidence)
    return Finding(
        WARN,
        evidence,
        "The rows are not independent, so p-values and intervals can mislead. Measure the memory "
        f"with BOOTAUTOCORR. If it is strong, {_CHANGES}, or use longer periods.",
    )


def common_trend(sample: Sample) -> Finding:
    if sample.n < _FEWEST_PAIRS:
        return too_few(sample.n, _FEWEST_PAIRS)
    time = standardise(sample.positions.astype(float))
    x, y = (standardise(column.ranks) for column in sample.columns)
    x_trend, y_trend = float(x @ time), float(y @ time)
    evidence = f"In ranks, x correlates {fixed(x_trend)} with the row order and y {fixed(y_trend)}."
    error = 1 / math.sqrt(sample.n - 1)
    weaker, stronger = sorted((abs(x_trend), abs(y_trend)))
    ordered = _sorted_columns(sample)
    if len(ordered) == 1:
        return _sorted_finding(ordered)
    if weaker <= _TREND_Z * error or weaker * stronger < _MATERIAL_TREND:
        if stronger > max(_MEMORY_Z * error, math.sqrt(_MATERIAL_TREND)):
            name = "x" if abs(x_trend) == stronger else "y"
            return Finding(OK, evidence, f"Only {name} has a clear trend. Allow for it in {name}.")
        return Finding(OK, evidence)
    if not ordered:
        left = float(pearson(_detrended(x, time), _detrended(y, time)))
        if not math.isnan(left):
            evidence += (
                f" Without it, Spearman goes from {fixed(sample.spearman)} to {fixed(left)}."
            )
    return Finding(
        WARN,
        evidence,
        "If the rows are in time order, a shared trend distorts the correlation: adjust for "
        f"inflation and exposure, or {_CHANGES}. If they are only sorted by size, ignore this.",
    )


def _detrended(unit: Floats, time: Floats) -> Floats:
    return unit - float(unit @ time) * time


def _sorted_columns(sample: Sample) -> list[Column]:
    steps = {column: np.diff(column.ranks) for column in sample.columns}
    return [column for column, it in steps.items() if it.min() >= 0 or it.max() <= 0]


def _sorted_finding(ordered: list[Column]) -> Finding:
    return Finding(
        UNTESTED,
        f"The rows are sorted by {names(ordered)}, so time can't be told from size.",
        f"If the rows have dates, put them in date order. If they already are, {_CHANGES}.",
    )

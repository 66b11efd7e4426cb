"""Notes on how far the range can be trusted."""

from __future__ import annotations

import math

import numpy as np

from xladdin.reserving.calibrated.cells import Cells
from xladdin.reserving.calibrated.model import Forecast
from xladdin.reserving.development import DOUBTFUL_TIMES_PAID, Development
from xladdin.reserving.triangle import Triangle

_CALIBRATED_SHAPE = (10, 10)
_MANY_RECOVERIES = 0.1
# More years than this are likelier to be quarters or months without dates.
_MOST_YEARS = 30


def on_forecast(development: Development, cells: Cells, found: Forecast) -> list[str]:
    notes = []
    if cells.recovered > _MANY_RECOVERIES:
        notes.append(
            f"Falls are {cells.recovered:.0%} of the movement after the first age. The model "
            "expects growth at every age, so it overstates incurred losses or steady recoveries."
        )
    if (gaps := np.asarray((development.cumulative <= 0).any(axis=1))).any():
        notes.append(
            f"Paid to date is zero or less at some age for {development.origins_named(gaps)}. "
            "On real books with such gaps the range proved too narrow."
        )
    reserve, paid = found.mean * cells.unit, abs(float(development.latest.sum()))
    if reserve > DOUBTFUL_TIMES_PAID * paid > 0:
        notes.append(f"The reserve is {reserve / paid:.3g} times all that was paid: check it.")
    if found.error > found.mean / 2:
        notes.append(
            "Payments are few or erratic, so the range is rough and reserve_se rests on its far "
            "tail. Read the percentiles."
        )
    return notes


def on_chain_ladder(reserve: float, low: float, high: float) -> list[str]:
    if math.isnan(reserve) or low <= reserve <= high:
        return []
    side = "below p05" if reserve < low else "above p95"
    return [f"The chain ladder's reserve is {side}: see methods, and look for the cause."]


def on_calibration(triangle: Triangle) -> list[str]:
    shape, per_year = triangle.cumulative.shape, triangle.ages_per_year
    source = "The calibration was made on ten annual years of US paid losses, with no tail"
    if shape == _CALIBRATED_SHAPE and per_year == 1:
        return [f"{source}."]
    ages = "annual ages" if per_year == 1 else f"ages, {per_year} to a year"
    notes = [f"{source}. With {shape[0]} origins and {shape[1]} {ages}, it may not hold."]
    if per_year == 1 and shape[1] > _MOST_YEARS:
        notes.append("Periods were taken as years. If they are shorter, label origins with dates.")
    return notes

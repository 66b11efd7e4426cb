"""Notes on how far the range can be trusted."""

from __future__ import annotations

import math

import numpy as np

from xladdin.reserving.calibrated.model import Forecast, PaidFit
from xladdin.reserving.calibrated.outlook import Reconciled
from xladdin.reserving.development import DOUBTFUL_TIMES_PAID, Development
from xladdin.reserving.triangle import Triangle
from xladdin.tables import Floats

_CALIBRATED_SHAPE = (10, 10)
_MANY_RECOVERIES = 0.1
_DISAGREEMENT = 3
# One origin's case reserves are worth a note from this share of the whole reserve.
_MATERIAL, _MATERIAL_SHORTFALL = 0.1, 0.02
# More years than this are likelier to be quarters or months without dates.
_MOST_YEARS = 30


def on_forecast(development: Development, paid_fit: PaidFit, found: Forecast) -> list[str]:
    cells, alone, notes = paid_fit.cells, paid_fit.total, []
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
        is_paid = alone.error > alone.mean / 2
        cause = "Payments are few or erratic" if is_paid else "Case reserves are low or erratic"
        notes.append(
            f"{cause}, so the range is rough and its standard error rests on its far tail. "
            "Read the percentiles."
        )
    return notes


def on_case_reserves(development: Development, found: Reconciled, highs: Floats) -> list[str]:
    notes = []
    if found.disagreement > _DISAGREEMENT:
        notes.append(
            "Payments and case reserves disagree by far more than their history explains, which "
            "widened the range. See methods, and look for a large claim or a change in practice."
        )
    if (large := found.large > _MATERIAL * found.means.sum()).any():
        notes.append(
            "Case reserves are far above what payments suggest for "
            f"{development.origins_named(large)}. They were taken for large claims, which raised "
            "the reserve. Check the amounts."
        )
    excess = found.case > np.maximum(highs, _MATERIAL * found.means.sum())
    if excess.any():
        notes.append(
            f"Case reserves are above p95 for {development.origins_named(excess)}: the model "
            "expects them to fall, or to be paid after the last age. Check the open claims."
        )
    if (short := found.case < -_MATERIAL_SHORTFALL * found.means.sum()).any():
        notes.append(
            f"incurred is below paid to date for {development.origins_named(short)}, which "
            "lowered the reserve. Unless recoveries are due, check both triangles."
        )
    elif not found.case.any() and found.means.any():
        notes.append(
            "No origin holds case reserves on the latest diagonal, which lowered the reserve. "
            "Check that incurred is up to date."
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

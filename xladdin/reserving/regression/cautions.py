"""What a reader of a regression's reserve should know, most important first."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from xladdin.errors import NoAnswerError
from xladdin.inputs import counted
from xladdin.reserving.development import DOUBTFUL_TIMES_PAID
from xladdin.reserving.regression.breaks import MOST_AUTO_BREAKS, Breaks
from xladdin.reserving.regression.design import Axis
from xladdin.reserving.regression.fitting import Fit
from xladdin.reserving.regression.forecast import Forecast
from xladdin.reserving.regression.models import BREAK_ARGUMENTS
from xladdin.reserving.regression.observations import Observations

EXACT_FIT = "The fit is exact, so there are no t or p values."

_ESTIMATORS_APART = 1.1
_FEW_DEGREES_OF_FREEDOM = 5


def on_size(data: Observations, forecast: Forecast) -> Iterator[str]:
    try:
        reserve, paid = float(forecast.means.sum()), data.total_paid
        if reserve > DOUBTFUL_TIMES_PAID * paid:
            yield f"The reserve is {reserve / paid:.3g} times all that was paid: check the trends."
        if forecast.total_se > reserve:
            yield "The prediction error exceeds the reserve."
    except NoAnswerError as error:
        yield str(error)


def on_data(data: Observations) -> Iterator[str]:
    if left_out := int((data.known & ~data.used & ~data.nil).sum()):
        yield (
            f"Dropped {counted(left_out, 'increment')} of zero or less, which overstates the "
            "reserve; odp errors keep them."
        )
    if names := data.nil_names:
        listed = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
        yield f"Nothing was paid in {listed}: left out of the fit and forecast as zero."
    if unknown := int((~data.known & ~data.future).sum()):
        yield (
            f"{counted(unknown, 'unknown increment')} up to the latest diagonal: estimated in "
            "the forecast table, but not part of the reserve."
        )
    if not data.future.any():
        yield "The triangle has no future cells, so the reserve is 0."


def on_back_transform(data: Observations, forecast: Forecast) -> Iterator[str]:
    if data.errors != "lognormal":
        return
    reserves = [value for value in forecast.estimators.values() if not math.isnan(value)]
    if reserves and max(reserves) > _ESTIMATORS_APART * min(reserves):
        low, high = (
            f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"
            for value in (min(reserves), max(reserves))
        )
        yield f"The estimators of the reserve are far apart, from {low} to {high}."


def on_fit(fit: Fit) -> Iterator[str]:
    data = fit.data
    if fit.is_exact:
        yield EXACT_FIT
    elif fit.df < _FEW_DEGREES_OF_FREEDOM:
        yield f"Sigma rests on only {counted(fit.df, 'degree')} of freedom."
    calendar = fit.design.latest_trend(Axis.CALENDAR)
    if calendar is not None and fit.design.column(data.cells, calendar).max() <= 1:
        yield "The calendar trend that is carried forward rests on one period's change."
    development = fit.design.latest_trend(Axis.DEVELOPMENT)
    is_extended = data.paid.shape[1] > data.triangle.incremental.shape[1]
    if is_extended and development is not None and fit.coefficients[development] >= 0:
        yield "Payments do not fall with age, so the reserve grows without limit in extra_ages."


def on_chosen_breaks(axes: Sequence[Axis], chosen: Breaks) -> Iterator[str]:
    for axis in axes:
        periods = ", ".join(str(at.period) for at in sorted(chosen) if at.axis == axis)
        yield f"BIC chose {BREAK_ARGUMENTS[axis]}: {periods or 'none'}."
    if len(chosen) == MOST_AUTO_BREAKS:
        yield f"The search stops at {MOST_AUTO_BREAKS} breaks."
    if chosen:
        yield (
            "A chosen break may be noise: with auto on all three axes, about 1 in 10 triangles of "
            "10 x 10 with no break get one. Standard errors ignore the search, so are too small."
        )

"""The tables of a regression."""

from __future__ import annotations

import numpy as np
import scipy

from xladdin.limits import MAX_CELLS, check_size
from xladdin.reserving.regression.design import Axis
from xladdin.reserving.regression.fitting import Fit, inverse
from xladdin.reserving.regression.forecast import Forecast
from xladdin.tables import Floats, Labelled, Table


def coefficient_table(fit: Fit) -> Table:
    se = np.sqrt(np.diag(fit.covariance))
    t = np.full(len(se), np.nan) if fit.is_exact else fit.coefficients / se
    return Table(
        {
            "term": [term.name for term in fit.design.terms],
            "estimate": fit.coefficients,
            "se": se,
            "t": t,
            "p": 2 * scipy.special.stdtr(fit.df, -abs(t)),
            "vif": _variance_inflation(fit),
        }
    )


def _variance_inflation(fit: Fit) -> Floats:
    """1 / (1 − R²) of each regressor on the others, unweighted. The intercept has none."""
    gram = fit.design.gram(fit.data.cells, np.ones(fit.data.n))
    factors = np.diag(inverse(gram)) * (np.diag(gram) - gram[0] ** 2 / fit.data.n)
    factors[0] = np.nan
    return factors


def residual_table(fit: Fit) -> Table:
    data = fit.data
    fitted = fit.design.predict(data.cells, fit.coefficients)
    if data.errors == "lognormal":
        observed, residuals = np.log(data.amounts), fit.residuals
    else:
        observed, fitted = data.amounts, np.exp(fitted)
        residuals = fitted * fit.residuals
    freedom = 1 - fit.weights * fit.design.variances(data.cells, fit.unscaled_covariance)
    # A cell with a coefficient to itself is fitted exactly, whatever its error.
    variances = np.where((freedom > 1e-8) & (not fit.is_exact), freedom * fit.dispersion, np.nan)
    return Table(
        {
            "origin": [data.triangle.origins[period] for period in data.periods(Axis.ORIGIN)],
            "development": data.periods(Axis.DEVELOPMENT),
            "calendar": data.periods(Axis.CALENDAR),
            "observed": observed,
            "fitted": fitted,
            "residual": residuals,
            "standardized": fit.residuals * np.sqrt(fit.weights / variances),
            "origin_period": data.periods(Axis.ORIGIN),
        }
    )


def design_table(fit: Fit) -> Table:
    """What another program needs to repeat the fit."""
    data, terms = fit.data, fit.design.terms
    check_size("cells of the design table", data.n * len(terms), MAX_CELLS)
    response = (
        {"log_amount": np.log(data.amounts)}
        if data.errors == "lognormal"
        else {"amount": data.amounts}
    )
    if data.errors == "odp":
        response["weight"] = data.exposure[data.used]
    others = {
        term.name: fit.design.column(data.cells, index)
        for index, term in enumerate(terms)
        if term.name not in ("intercept", "dev_trend", "cal_trend")
    }
    periods = {
        "calendar": data.periods(Axis.CALENDAR),
        "development": data.periods(Axis.DEVELOPMENT),
    }
    return Table({**periods, **response, **others})


def reserve_table(fit: Fit, forecast: Forecast) -> Table:
    reserves, se = forecast.by_period(Axis.ORIGIN, fit.data.grid.span(Axis.ORIGIN))
    return Table({"origin": fit.data.triangle.origins, "reserve": reserves, "se": se})


def cashflow_table(fit: Fit, forecast: Forecast) -> Table:
    triangle = fit.data.triangle
    periods = fit.data.grid.span(Axis.CALENDAR)[triangle.latest_period + 1 :]
    payments, se = forecast.by_period(Axis.CALENDAR, periods)
    return Table(
        {
            "calendar": [triangle.calendar_label(period) for period in periods.tolist()],
            "payment": payments,
            "se": se,
            "period": periods,
        }
    )


def completed_triangle(fit: Fit, forecast: Forecast) -> Labelled:
    """The increments as paid, with the future and any holes at their means."""
    data = fit.data
    values = np.where(data.nil & ~data.known, 0, data.paid)
    values[forecast.mask] = forecast.means
    holes = np.isnan(values)
    means = forecast.cell_means(holes)
    values[holes] = np.where(np.isfinite(means), means, np.nan)
    return data.triangle.like(values)

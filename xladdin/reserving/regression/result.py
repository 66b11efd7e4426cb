"""The labels and tables of a regression."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xladdin.errors import NotAvailableError
from xladdin.inputs import is_constant
from xladdin.reserving.regression import cautions, reports
from xladdin.reserving.regression.design import Axis
from xladdin.reserving.regression.fitting import Fit
from xladdin.reserving.regression.forecast import Forecast
from xladdin.results import Result
from xladdin.tables import Labelled, Table


@dataclass(frozen=True, eq=False)
class TriangleReg(Result):
    """A fitted triangle. Trends are those of the latest segment, per period of the ages."""

    n: int
    dropped: int
    _model: str = field(repr=False)
    _fit: Fit = field(repr=False)
    _forecast: Forecast = field(repr=False)
    _input_notes: tuple[str, ...] = field(repr=False)

    @property
    def intercept(self) -> float:
        return self._coefficient("estimate", 0)

    @property
    def intercept_se(self) -> float:
        return self._coefficient("se", 0)

    @property
    def intercept_t(self) -> float:
        return self._coefficient("t", 0)

    @property
    def intercept_p(self) -> float:
        return self._coefficient("p", 0)

    @property
    def dev_trend(self) -> float:
        return self._coefficient("estimate", self._development)

    @property
    def dev_trend_se(self) -> float:
        return self._coefficient("se", self._development)

    @property
    def dev_trend_t(self) -> float:
        return self._coefficient("t", self._development)

    @property
    def dev_trend_p(self) -> float:
        return self._coefficient("p", self._development)

    @property
    def cal_trend(self) -> float:
        return self._coefficient("estimate", self._calendar)

    @property
    def cal_trend_se(self) -> float:
        return self._coefficient("se", self._calendar)

    @property
    def cal_trend_t(self) -> float:
        return self._coefficient("t", self._calendar)

    @property
    def cal_trend_p(self) -> float:
        return self._coefficient("p", self._calendar)

    @property
    def sigma(self) -> float:
        """The residual standard deviation of the logs, or the root of the Pearson dispersion."""
        return math.sqrt(self._fit.dispersion) * math.sqrt(self._fit.unit)

    @property
    def r_squared(self) -> float:
        self._require_lognormal("r_squared")
        logs = np.log(self._fit.data.amounts)
        if is_constant(logs) or (self._fit.is_exact and not self._fit.coefficients[1:].any()):
            raise NotAvailableError("The increments are all equal, so there is nothing to explain.")
        return 1 - self._fit.pearson / float(((logs - logs.mean()) ** 2).sum())

    @property
    def regressor_correlation(self) -> float:
        """Between the regressors of `dev_trend` and `cal_trend`, over the cells used."""
        design, cells = self._fit.design, self._fit.data.cells
        columns = [design.column(cells, index) for index in (self._development, self._calendar)]
        return float(np.corrcoef(columns).flat[1])

    @property
    def estimator_correlation(self) -> float:
        """Between the estimates of `dev_trend` and `cal_trend`."""
        i, j, covariance = self._development, self._calendar, self._fit.unscaled_covariance
        return float(covariance[i, j] / math.sqrt(covariance[i, i] * covariance[j, j]))

    @property
    def vif(self) -> float:
        """The factor by which the other regressors raise the variance of `cal_trend`."""
        return self._coefficient("vif", self._calendar)

    @property
    def row_trend(self) -> float:
        return self.dev_trend + self.cal_trend

    @property
    def column_trend(self) -> float:
        return self.cal_trend

    @property
    def diagonal_trend(self) -> float:
        """The step down and to the right."""
        return self.column_trend + self.row_trend

    @property
    def antidiagonal_trend(self) -> float:
        """The step down and to the left, which stays in one calendar period."""
        return 0 - self.dev_trend

    @property
    def reserve(self) -> float:
        return float(self._forecast.means.sum())

    @property
    def reserve_se(self) -> float:
        """The prediction error: that of the coefficients and of the payments together."""
        return self._forecast.total_se

    @cached_property
    def coefficients(self) -> Table:
        return reports.coefficient_table(self._fit)

    @cached_property
    def forecast(self) -> Labelled:
        return reports.completed_triangle(self._fit, self._forecast)

    @cached_property
    def reserves(self) -> Table:
        return reports.reserve_table(self._fit, self._forecast)

    @cached_property
    def cashflow(self) -> Table:
        return reports.cashflow_table(self._fit, self._forecast)

    @cached_property
    def residuals(self) -> Table:
        return reports.residual_table(self._fit)

    @cached_property
    def design(self) -> Table:
        return reports.design_table(self._fit)

    @cached_property
    def estimators(self) -> Table:
        self._require_lognormal("estimators")
        reserves = self._forecast.estimators
        return Table({"estimator": list(reserves), "reserve": list(reserves.values())})

    @property
    def notes(self) -> tuple[str, ...]:
        data = self._fit.data
        return (
            *cautions.on_size(data, self._forecast),
            *cautions.on_data(data),
            *cautions.on_back_transform(data, self._forecast),
            *cautions.on_fit(self._fit),
            *self._input_notes,
        )

    @property
    def _development(self) -> int:
        return self._trend(Axis.DEVELOPMENT, "it has a level for each age. Use the trend model")

    @property
    def _calendar(self) -> int:
        return self._trend(Axis.CALENDAR, "its levels absorb it. Use the trend or levels model")

    def _trend(self, axis: Axis, reason: str) -> int:
        index = self._fit.design.latest_trend(axis)
        if index is None:
            raise NotAvailableError(
                f"The {self._model} model has no {axis.name.lower()} trend: {reason}."
            )
        return index

    def _coefficient(self, column: str, index: int) -> float:
        if self._fit.is_exact and column in ("t", "p"):
            raise NotAvailableError(cautions.EXACT_FIT)
        return float(self.coefficients[column][index])

    def _require_lognormal(self, label: str) -> None:
        if self._fit.data.errors != "lognormal":
            raise NotAvailableError(
                f"{label} needs lognormal errors: {self._fit.data.errors} errors fit the "
                "amounts, not their logarithms."
            )

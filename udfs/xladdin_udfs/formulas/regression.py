"""The regression of a loss triangle."""

from xladdin.reserving.regression import ERRORS, MODELS, triangle_reg
from xladdin_udfs.cells.options import Number, NumberList, Word
from xladdin_udfs.cells.triangles import PeriodList, PeriodValues
from xladdin_udfs.formulas.triangle_arguments import BASIS, EXPOSURE, TRIANGLE
from xladdin_udfs.registry import Argument, Example, Formula


def _coefficient(label: str, meaning: str) -> dict[str, str]:
    return {
        label: meaning,
        f"{label}_se": f"Standard error of {label}.",
        f"{label}_t": f"{label} over its standard error.",
        f"{label}_p": f"Two-sided p-value of {label} against 0.",
    }


TRIANGLEREG = Formula(
    name="TRIANGLEREG",
    help="Fits development and calendar trends to a loss triangle, and forecasts the reserve.",
    compute=triangle_reg,
    required=(TRIANGLE,),
    options=(
        EXPOSURE,
        BASIS,
        Argument(
            "model",
            Word(*MODELS),
            "trend (development and calendar trends), levels (a level per age, and a calendar "
            "trend) or twoway (origin and age levels). threeway has no unique fit, and says why.",
        ),
        Argument(
            "dev_breaks",
            NumberList("auto"),
            "Development periods, from 0, after which the trend changes; or auto.",
            default="none",
        ),
        Argument(
            "cal_breaks",
            PeriodList("auto"),
            "Years, labels such as 2019Q3, or periods from 0, after which the calendar trend "
            "changes; or auto.",
            default="none",
        ),
        Argument(
            "origin_breaks",
            PeriodList("auto"),
            "Origins, by year, label or period from 0, at which a new level starts; or auto.",
            default="none",
        ),
        Argument(
            "errors",
            Word(*ERRORS),
            "lognormal, gamma or odp (over-dispersed Poisson). Only odp keeps increments of zero "
            "or less.",
        ),
        Argument(
            "price_index",
            PeriodValues(),
            "One value per calendar period, rising with prices. It may run on into the future.",
            default="none",
        ),
        Argument(
            "future_shift",
            Number(),
            "Added to the calendar trend in each future period: 0.02 is about 2% more inflation.",
        ),
        Argument(
            "extra_ages",
            Number(),
            "Ages to forecast beyond the triangle, along the last development trend.",
        ),
    ),
    labels={
        **_coefficient("intercept", "Log of the first origin's first increment, as fitted."),
        **_coefficient("dev_trend", "Change in the log per development period, latest segment."),
        **_coefficient("cal_trend", "Change in the log per calendar period, latest segment."),
        "sigma": "Residual standard deviation of the logs; for odp and gamma, √dispersion.",
        "r_squared": "Share of the variance of the logs that the model explains.",
        "n": "Increments used.",
        "dropped": "Increments of zero or less that were left out.",
        "regressor_correlation": "Correlation of the development and calendar regressors.",
        "estimator_correlation": "Correlation of the estimates of the two trends.",
        "vif": "Factor by which the other regressors raise the variance of cal_trend.",
        "row_trend": "Trend along a row: dev_trend + cal_trend.",
        "column_trend": "Trend down a column, per unit of exposure: cal_trend.",
        "diagonal_trend": "Step down and to the right: dev_trend + 2 × cal_trend.",
        "antidiagonal_trend": "Step down and to the left: −dev_trend.",
        "reserve": "Mean of the total of future payments.",
        "reserve_se": "Prediction error of that total.",
    },
    tables={
        "coefficients": "Each term, with its estimate, se, t, p and vif.",
        "forecast": "The incremental triangle, completed with the mean of each future cell.",
        "reserves": "Reserve and prediction error by origin.",
        "cashflow": "Payments and prediction error by future calendar period.",
        "residuals": "Observed, fitted, residual and standardized residual of each increment used.",
        "design": "The regression's data: calendar, development, response and any other terms.",
        "estimators": "The reserve by medians, plug-in, Finney's unbiased and predictive mean.",
    },
    example=Example(
        {
            "triangle": [[100, 50, 25], [200, 100, None], [400, None, None]],
            "show": "reserve",
            "basis": "incremental",
        },
        expect=350,
        source="Payments halve along each row: 50 + 200 + 100.",
    ),
)

"""The Trends and Residuals sheets."""

from xladdin_workbooks.kit import (
    COUNT,
    GENERAL,
    PERCENT,
    Beside,
    Chart,
    Column,
    Exercise,
    Finding,
    Heading,
    Series,
    Sheet,
    Table,
    Value,
)
from xladdin_workbooks.templates.loss_development.data import FIT, Room


def sheet() -> Sheet:
    return Sheet(
        "Trends",
        "Trends",
        "A straight line through the logarithm of each payment, by age and by calendar period.",
        [
            *_findings(),
            Heading("The fit"),
            Value("dev_trend", "Development trend", FIT("dev_trend"), hint="Per period of age."),
            Value("cal_trend", "Calendar trend", FIT("cal_trend"), hint="Per calendar period."),
            Value("cal_trend_se", "Its standard error", FIT("cal_trend_se")),
            Value("cal_trend_p", "Its p-value", FIT("cal_trend_p"), hint="Against no trend."),
            Value("sigma", "Sigma", FIT("sigma"), hint="The scatter of the logs about the line."),
            Value("r_squared", "Share of variance explained", FIT("r_squared"), PERCENT),
            Value("cells_fitted", "Payments fitted", FIT("n"), COUNT),
            Value(
                "cells_dropped",
                "Payments left out",
                FIT("dropped"),
                COUNT,
                hint="A zero or negative payment has no logarithm.",
            ),
            Heading("Coefficients"),
            Table(
                "coefficients",
                [
                    Column("term", "Term", GENERAL),
                    Column("estimate", "Estimate"),
                    Column("se", "Standard error"),
                    Column("t", "t", "0.00"),
                    Column("p", "p-value"),
                    Column("vif", "Variance inflation", "0.00"),
                ],
                rows=3,
                source=FIT("coefficients"),
            ),
            Heading("Check your reading"),
            Exercise(
                "inflation_exercise",
                "By what factor does the calendar trend multiply a payment over five periods?",
                "EXP(5*cal_trend)",
                within="0.005*EXP(5*cal_trend)",
                hint="Trends add on the log scale.",
            ),
        ],
    )


def _findings() -> list[Finding]:
    calendar = "Payments change by {EXP(cal_trend)-1|1%} per calendar period at the same age"
    return [
        Finding(
            "development_finding",
            "Apart from inflation, payments fall by {1-EXP(dev_trend)|1%} with each period of age.",
            unless={
                "dev_trend>=0": "Apart from inflation, payments rise by {EXP(dev_trend)-1|1%} "
                "with each period of age, so the triangle is far from run off."
            },
        ),
        Finding(
            "calendar_finding",
            calendar + ", which can't be told from no trend (p = {cal_trend_p|3}).",
            unless={
                "cal_trend_p<0.001": calendar + ", a clear trend (p < 0.001).",
                "cal_trend_p<0.05": calendar + ", a significant trend (p = {cal_trend_p|3}).",
            },
        ),
    ]


def residual_sheet(room: Room) -> Sheet:
    return Sheet(
        "Residuals",
        "Residuals",
        "What the line misses. A curve or a step in these plots is a trend that the model lacks.",
        [
            Finding(
                "residual_finding",
                'Standardised residuals beyond ±2: {COUNTIF(residuals_standardized,">2")'
                '+COUNTIF(residuals_standardized,"<-2")} of {cells_fitted}. '
                "Chance alone would put about {0.0455*cells_fitted|1} there.",
            ),
            Beside(_plot("development", "development"), _plot("calendar", "calendar")),
            Beside(
                _plot("origin_period", "origin"),
                Chart(
                    "Residuals by fitted value",
                    "Fitted logarithm",
                    "Standardised residual",
                    [Series("residuals_fitted", "residuals_standardized")],
                ),
            ),
            Table(
                "residuals",
                [
                    Column("origin_period", "Origin period", GENERAL),
                    Column("development", "Development period", GENERAL),
                    Column("calendar", "Calendar period", GENERAL),
                    Column("observed", "Observed logarithm"),
                    Column("fitted", "Fitted logarithm"),
                    Column("residual", "Residual"),
                    Column("standardized", "Standardised", "0.00"),
                ],
                rows=room.rows * room.columns,
                source=FIT("residuals"),
            ),
        ],
        print_until="residuals_residual",
    )


def _plot(key: str, period: str) -> Chart:
    return Chart(
        f"Residuals by {period} period",
        f"{period.capitalize()} period, from 0",
        "Standardised residual",
        [Series(f"residuals_{key}", "residuals_standardized")],
    )

"""Step 4: three trends in two dimensions, and what multicollinearity costs."""

from xladdin_workbooks.kit import (
    DECIMAL,
    Beside,
    Call,
    Column,
    Figures,
    Finding,
    Grid,
    Heading,
    Line,
    Number,
    Prose,
    Sheet,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.loss_development.calls import PLAIN
from xladdin_workbooks.templates.loss_development.regress import filled

_SIZE = 5
_TRIANGLE = Call(
    "TRIANGLESIM",
    size=str(_SIZE),
    intercept="10",
    dev_trend="three_dev",
    cal_trend="three_cal",
    sigma="0",
    origin_trend="three_origin",
)
_TWO_TRENDS = Call("TRIANGLEREG", triangle="three_logs", basis='"log"', labels='"none"')


def sheet() -> Sheet:
    return Sheet(
        "Trends",
        "4. See why three trends are one too many",
        "Origin + development = calendar in every cell, so a triangle has only two dimensions.",
        [*_adding_up(), *_not_unique(), *_correlated()],
        one_page=True,
    )


def _adding_up() -> list[Block]:
    def step(key: str, label: str, trends: str, row: int, column: int) -> Line:
        seen = f"INDEX(three_logs,{row},{column})-INDEX(three_logs,1,2)"
        return Line(key, label, {"sum": trends, "seen": seen})

    steps = [
        step("row", "Along a row: development + calendar", "three_dev+three_cal", 1, 3),
        step("column", "Down a column: origin + calendar", "three_origin+three_cal", 2, 2),
        step(
            "diagonal",
            "Down and right: origin + development + 2 × calendar",
            "three_origin+three_dev+2*three_cal",
            2,
            3,
        ),
        step("antidiagonal", "Down and left: origin − development", "three_origin-three_dev", 2, 1),
    ]
    return [
        Heading("Trends add"),
        Beside(
            [
                Prose("Three trends in the logs, and their triangle without noise."),
                Number("three_dev", "Development trend", -0.2, -2, 2, format=DECIMAL),
                Number("three_origin", "Origin trend", 0.05, -2, 2, format=DECIMAL),
                Number("three_cal", "Calendar trend", 0.08, -2, 2, format=DECIMAL),
            ],
            Grid("three_logs", _TRIANGLE("log"), rows=_SIZE, columns=_SIZE, labelled=False),
        ),
        Figures(
            "step",
            [Column("sum", "Sum of the trends"), Column("seen", "Step in the triangle")],
            steps,
            corner="One step",
            label_columns=5,
        ),
    ]


def _not_unique() -> list[Block]:
    columns = [
        Column("dev", "Development"),
        Column("origin", "Origin"),
        Column("cal", "Calendar"),
        Column("row", "Along a row", DECIMAL, "[dev]+[cal]"),
        Column("column", "Down a column", DECIMAL, "[origin]+[cal]"),
    ]

    def moved(by: str) -> dict[str, str | float]:
        return {"dev": f"three_dev-{by}", "origin": f"three_origin-{by}", "cal": f"three_cal+{by}"}

    fitted = {"dev": _TWO_TRENDS("dev_trend"), "origin": "0", "cal": _TWO_TRENDS("cal_trend")}
    lines = [
        Line("true", "As chosen", {key: f"three_{key}" for key in ("dev", "origin", "cal")}),
        Line("moved", "With that amount moved", moved("three_moved")),
        Line("no_calendar", "With no calendar trend", moved("(-three_cal)")),
        Line("fitted", "As TRIANGLEREG fits them", fitted),
    ]
    return [
        Heading("They can't all be fitted"),
        Prose(
            "Take any amount from the development and origin trends, add it to the calendar "
            "trend, and no cell changes. So the regression leaves out the origin trend, and "
            "exposure stands in for it. Growth that the exposure misses is read as inflation."
        ),
        Number("three_moved", "Amount to move", 0.1, -2, 2, format=DECIMAL),
        Figures("same", columns, lines, corner="Trends that give the same triangle"),
    ]


def _correlated() -> list[Block]:
    calendar, development = filled("calendar"), filled("development")
    covariance = f"COVAR({calendar},{development})"
    by_hand = {
        "regressor_correlation": (
            "Correlation r: covariance over both standard deviations",
            f"{covariance}/SQRT(VARP({calendar})*VARP({development}))",
        ),
        "vif": ("Factor on each trend's variance: 1 / (1 − r²)", "1/(1-{r}^2)"),
        "cal_trend_se": (
            "Standard error of the calendar trend, with that factor",
            f"check_sigma_sheet*SQRT(hand_vif_sheet/DEVSQ({calendar}))",
        ),
        "estimator_correlation": ("Correlation of the two estimates: −r", "-{r}"),
    }
    r = "hand_regressor_correlation_sheet"
    lines = [
        Line(key, label, {"sheet": formula.format(r=r), "ours": PLAIN(key)})
        for key, (label, formula) in by_hand.items()
    ]
    found = (
        f"Development and calendar period correlate {{{r}|3}} in the triangle in use, which "
        "raises the variance of each trend by {hand_vif_sheet-1|1%}."
    )
    return [
        Heading("The two that remain are correlated"),
        Finding(
            "collinearity_finding",
            found,
            unless={
                f"ABS({r}-0.5)>0.000001": found + " It is not 0.5 because the cells fitted do not "
                "make a full triangle."
            },
        ),
        Prose(
            "Why 0.5? Late ages are seen only in late calendar periods. In a full triangle, "
            "origin, age and the periods left to the latest diagonal are interchangeable and add "
            "up to a constant, so any two correlate −0.5. Calendar period is the last of them, "
            "reversed."
        ),
        Prose(
            "Why a third? Only the share 1 − r² of a regressor's spread is its own, and 1 / 0.75 "
            "is 4/3. Why negative? Along a row the two periods rise together, so the data fix the "
            "sum of the trends better than either: too much of one goes with too little of "
            "the other."
        ),
        Figures(
            "hand",
            [Column("sheet", "By hand"), Column("ours", "TRIANGLEREG")],
            lines,
            label_columns=5,
        ),
    ]

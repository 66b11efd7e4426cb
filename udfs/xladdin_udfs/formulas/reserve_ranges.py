"""How far a reserve can be trusted: its simulated range, and each method's record."""

from xladdin.reserving.backtest import backtest
from xladdin.reserving.basis import BASES
from xladdin.reserving.bootstrap import boot_reserve
from xladdin_udfs.cells.options import Number, Word
from xladdin_udfs.cells.triangles import PeriodValues, TriangleRange
from xladdin_udfs.registry import SEED, Argument, Example, Formula

_TRIANGLE = Argument("triangle", TriangleRange(), "Losses, with origins down and ages across.")
_BASIS = Argument(
    "basis",
    Word(*BASES),
    "What the triangle holds: cumulative, incremental or log (logs of increments).",
)

BOOTRESERVE = Formula(
    name="BOOTRESERVE",
    help="The range of the chain ladder's reserve, by the over-dispersed Poisson bootstrap.",
    compute=boot_reserve,
    required=(_TRIANGLE,),
    options=(_BASIS, Argument("sims", Number(), "How many run-offs to simulate."), SEED),
    labels={
        "reserve": "Mean of the simulated totals of future payments.",
        "reserve_se": "Their standard deviation: estimation and process error together.",
        "p05": "The 5th percentile of the total.",
        "p25": "The 25th percentile.",
        "p50": "The median.",
        "p75": "The 75th percentile.",
        "p95": "The 95th percentile.",
        "p995": "The 99.5th percentile, of the whole run-off and not of one year.",
    },
    tables={
        "reserves": "Reserve, prediction error, p05, p50 and p95 by origin.",
        "histogram": "The simulated totals: bin midpoint and share.",
    },
    example=Example(
        {
            "triangle": [[100, 150, 165], [200, 300, None], [400, None, None]],
            "show": "reserve",
        },
        expect=290,
        source="Factors of 1.5 and 1.1 fit exactly, so every draw is 30 + 260.",
    ),
)

BACKTEST = Formula(
    name="BACKTEST",
    help="Refits each reserving method without the last diagonals, and scores its forecast.",
    compute=backtest,
    required=(_TRIANGLE,),
    options=(
        Argument(
            "exposure",
            PeriodValues(),
            "One volume per origin, for the regressions and Cape Cod.",
            default="equal volumes, and no Cape Cod",
        ),
        _BASIS,
        Argument("holdout", Number(), "How many of the latest diagonals to hide and forecast."),
    ),
    labels={"best": "The method with the least cell_error. Read notes before relying on it."},
    tables={
        "methods": "Each method's forecast of the hidden cells, their actual total, the relative "
        "error of the total, the absolute errors over the absolute actuals, and notes.",
    },
    default_show="methods",
    example=Example(
        {
            "triangle": [
                [100, 150, 165, 170],
                [400, 600, 660, None],
                [200, 300, None, None],
                [300, None, None, None],
            ],
            "show": "best",
        },
        expect="chain ladder",
        source="Factors of 1.5 and 1.1 forecast both hidden cells exactly.",
    ),
)

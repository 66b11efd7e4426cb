"""Reserves from development factors."""

from xladdin.reserving.born_ferg import born_ferg
from xladdin.reserving.chain_ladder import chain_ladder
from xladdin.reserving.mack import SIGMA_RULES
from xladdin_udfs.cells.options import Number, Word
from xladdin_udfs.cells.triangles import PeriodValues
from xladdin_udfs.formulas.triangle_arguments import BASIS, TRIANGLE
from xladdin_udfs.registry import Argument, Example, Formula

_SMALL_TRIANGLE = [[100, 150, 165], [200, 330, None], [300, None, None]]

CHAINLADDER = Formula(
    name="CHAINLADDER",
    help="The chain ladder reserve, with Mack's error and Merz and Wüthrich's one-year error.",
    compute=chain_ladder,
    required=(TRIANGLE,),
    options=(
        BASIS,
        Argument("tail", Number(), "Factor from the last age to ultimate: 1.05 adds 5%."),
        Argument(
            "sigma_rule",
            Word(*SIGMA_RULES),
            "Sigma at ages with one origin: mack (from the two before) or loglinear (from all).",
        ),
    ),
    labels={
        "reserve": "Ultimate less latest.",
        "reserve_se": "Mack's prediction error of the reserve.",
        "latest": "Total of each origin's latest cumulative amount.",
        "ultimate": "Total of the projected amounts, tail included.",
        "one_year_se": "Prediction error of the change in the ultimate over the next year.",
    },
    tables={
        "factors": "By age: the factor to the next, its error, sigma and the factor to ultimate.",
        "reserves": "Latest, ultimate, reserve and both errors by origin.",
        "forecast": "The incremental triangle, completed to its last age.",
        "cumulative": "The cumulative triangle, completed to its last age.",
    },
    example=Example(
        {"triangle": _SMALL_TRIANGLE, "show": "reserve"},
        expect=261,
        source="The factors are 1.6 and 1.1: 330 × 0.1 + 300 × 0.76.",
    ),
)

BORNFERG = Formula(
    name="BORNFERG",
    help="The Bornhuetter-Ferguson reserve from premium and a loss ratio; Cape Cod without one.",
    compute=born_ferg,
    required=(TRIANGLE, Argument("premium", PeriodValues(), "One premium per origin.")),
    options=(
        Argument(
            "loss_ratio",
            Number(),
            "Expected ultimate losses over premium: 0.7 is 70%.",
            default="the Cape Cod estimate",
            zero_may_be_meant=True,
        ),
        BASIS,
    ),
    labels={
        "reserve": "Premium × loss ratio × the share unpaid, over all origins.",
        "ultimate": "Latest amounts plus the reserve.",
        "loss_ratio": "The ratio given, or else latest amounts over premium × the share paid.",
    },
    tables={"reserves": "Premium, latest, share paid, ultimate and reserve by origin."},
    example=Example(
        {
            "triangle": _SMALL_TRIANGLE,
            "premium": [[220], [440], [880]],
            "show": "reserve",
            "loss_ratio": 0.6,
        },
        expect=252,
        source="The factors to ultimate are 1.1 and 1.76: 0.6 × (440 − 400 + 880 − 500).",
    ),
)

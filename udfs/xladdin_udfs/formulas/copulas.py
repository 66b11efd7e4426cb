"""Dependence apart from the margins."""

from xladdin.copulas.tail_dependence import tail_dep
from xladdin_udfs.cells.options import Number
from xladdin_udfs.formulas.correlation import PAIR_COUNTS, X_AND_Y
from xladdin_udfs.registry import SEED, Argument, Example, Formula

TAILDEP = Formula(
    name="TAILDEP",
    help="How often x is extreme when y is, tested against a normal copula with the same ties.",
    compute=tail_dep,
    required=X_AND_Y,
    options=(
        Argument("tail", Number(), "Each tail's share of the data; above 0.5 it means 1 - tail."),
        Argument("sims", Number(), "How many samples of the normal copula to simulate."),
        SEED,
    ),
    labels={
        "upper": "Of the rows in the upper tail of y, the share also in the upper tail of x.",
        "lower": "Of the rows in the lower tail of y, the share also in the lower tail of x.",
        "upper_p": "How often the normal copula gives an upper coefficient at least as large.",
        "lower_p": "How often the normal copula gives a lower coefficient at least as large.",
        "upper_normal": "The normal copula's mean upper coefficient.",
        "upper_low": "The low end of the normal copula's 90% interval for upper.",
        "upper_high": "The high end of the normal copula's 90% interval for upper.",
        "lower_normal": "The normal copula's mean lower coefficient.",
        "lower_low": "The low end of the normal copula's 90% interval for lower.",
        "lower_high": "The high end of the normal copula's 90% interval for lower.",
        "indicator_correlation": "The correlation between x and y being in their upper tails.",
        "rho": "The parameter of the normal copula whose Spearman, after ties, is the data's.",
        **PAIR_COUNTS,
    },
    tables={
        "curve": "Observed and normal-copula coefficients for tail shares from 0.01 to 0.5.",
        "ranks": "Each complete pair as u and v, its average ranks over n + 1.",
    },
    example=Example(
        {
            "x": [[1], [2], [3], [4], [5], [6], [7], [8]],
            "y": [[1], [2], [3], [7], [4], [5], [6], [8]],
            "show": "upper",
        },
        0.5,
        source="a count: one of the two largest y is beside one of the two largest x",
    ),
)

"""The correlation of samples."""

from xladdin.correlation.bootstrap import SAMPLINGS, boot_corr
from xladdin.correlation.methods import METHODS
from xladdin.correlation.resampling import ALTERNATIVES
from xladdin_udfs.cells.columns import Paired
from xladdin_udfs.cells.options import Number, Word
from xladdin_udfs.registry import SEED, Argument, Example, Formula

X_AND_Y = (
    Argument("x", Paired(), "A row or column of numbers, with or without a header."),
    Argument("y", Paired(), "The numbers that pair with x. A pair with a blank is dropped."),
)
PAIR_COUNTS = {"n": "The number of complete pairs.", "dropped": "Pairs left out for a blank."}

BOOTCORR = Formula(
    name="BOOTCORR",
    help="A correlation with its significance by resampling, for skewed or discrete data too.",
    compute=boot_corr,
    required=X_AND_Y,
    options=(
        Argument("method", Word(*METHODS), "pearson, spearman or kendall (tau-b)."),
        Argument("resamples", Number(), "How many draws the test and the interval each take."),
        Argument("sampling", Word(*SAMPLINGS), "How the test draws x and y: shuffle or replace."),
        Argument("alternative", Word(*ALTERNATIVES), "The test: two-sided, greater or less."),
        SEED,
    ),
    labels={
        "correlation": "The sample correlation.",
        "p_value": "How often unrelated x and y give a correlation as extreme.",
        "p_value_se": "The simulation error of p_value.",
        "p_equal_tailed": "Twice the smaller one-sided p: fair to both signs on skewed data.",
        "ci_low": "The low end of the 95% paired percentile bootstrap interval.",
        "ci_high": "The high end of that interval.",
        "min_attainable": "The least correlation that any pairing of these values gives.",
        "max_attainable": "The greatest correlation that any pairing of these values gives.",
        "share_attainable": "The correlation over the attainable bound of its own sign, 0 to 1.",
        **PAIR_COUNTS,
    },
    tables={"histogram": "The correlations of unrelated x and y: bin midpoint, count and share."},
    example=Example(
        {"x": [[1], [2], [3], [4], [5]], "y": [[2], [1], [4], [3], [5]], "show": "correlation"},
        0.8,
        source="a sum of products of 8 over sums of squares of 10",
    ),
)

"""Whether a correlation can be trusted."""

from xladdin.correlation.checks.report import corr_check
from xladdin_udfs.formulas.correlation import PAIR_COUNTS, X_AND_Y
from xladdin_udfs.registry import SEED, Example, Formula

_FAULTS = {
    "sample_size": "there are too few pairs, or too few that vary",
    "significance": "unrelated columns could give this correlation",
    "linearity": "a curve fits clearly better than a line",
    "skewness": "a column is strongly skewed",
    "discreteness": "a column has many ties",
    "boundary": "a column crowds against a floor or a cap",
    "attainable_range": "no pairing of these values comes near 1, or none near -1",
    "finite_variance": "a tail is so heavy that the correlation may not exist",
    "outliers": "a few outlying pairs move the correlation",
    "tail_dependence": "extremes come together more than under a normal copula",
    "hidden_dependence": "the dependence is much stronger than the correlation shows",
    "serial_dependence": "a row depends on the one before",
    "common_trend": "both columns drift with the row order",
}

CORRCHECK = Formula(
    name="CORRCHECK",
    help="Can this correlation be trusted? Thirteen checks, each with its evidence and advice.",
    compute=corr_check,
    required=X_AND_Y,
    options=(SEED,),
    labels={
        "warnings": "How many checks warn.",
        **{check: f"warn if {fault}, else ok." for check, fault in _FAULTS.items()},
        "untested": "How many checks could not be made. Their own labels give #N/A.",
        "correlation": "The Pearson correlation that is checked.",
        **PAIR_COUNTS,
    },
    tables={"checks": "A row per check: verdict (ok, warn or untested), evidence and advice."},
    default_show="checks",
    example=Example(
        {
            "x": [[x] for x in range(-5, 6)],
            "y": [[x * x] for x in range(-5, 6)],
            "show": "linearity",
        },
        "warn",
        source="Priest's parabola, an exact relationship with a correlation of 0",
    ),
)

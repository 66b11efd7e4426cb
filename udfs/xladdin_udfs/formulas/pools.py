"""Pools of weakly correlated risks."""

from xladdin.pools.aggregation import agg_corr
from xladdin.pools.latent import LATENT_FAMILIES, latent_sim
from xladdin.pools.micro import micro_corr
from xladdin.pools.ruin import pool_risk
from xladdin.pools.sums import sum_tail_dep
from xladdin_udfs.cells.columns import Column
from xladdin_udfs.cells.distributions import DistributionOrData
from xladdin_udfs.cells.options import Number, NumberList, Word
from xladdin_udfs.cells.tables import PanelRange
from xladdin_udfs.registry import SEED, Argument, Example, Formula

_PANEL = Argument("panel", PanelRange(), "Losses, with periods down and regions across.")
_EXPOSURE = Argument(
    "exposure",
    PanelRange(),
    "What to divide the losses by: a table like panel, one row or one column. "
    "Labels are matched by name.",
    default="none",
)
_PANEL_COUNTS = {"regions": "How many columns were used.", "periods": "How many rows were used."}

POOLRISK = Formula(
    name="POOLRISK",
    help="A pool's reserve and chance of ruin when every pair of its risks is a little correlated.",
    compute=pool_risk,
    required=(
        Argument("n", Number(), "How many risks; with ranges of mean and sd, how many of each."),
        Argument("mean", Column(), "One risk's mean loss, or a range for unlike risks."),
        Argument("sd", Column(), "One risk's standard deviation, or a range for unlike risks."),
        Argument("rho", Number(), "The correlation between any two risks."),
    ),
    options=(Argument("level", Number(), "The chance with which the reserve must suffice."),),
    labels={
        "sd_independent": "The standard deviation of the total, if the risks were independent.",
        "sd_correlated": "The standard deviation of the total, with the correlation.",
        "reserve_independent": "The total's normal quantile at level, under independence.",
        "reserve_correlated": "The total's normal quantile at level, with the correlation.",
        "premium_ratio_independent": "The mean total over the independent reserve.",
        "premium_ratio_correlated": "The mean total over the correlated reserve.",
        "ruin_probability": "The chance that the correlated pool exceeds the independent reserve.",
        "ruin_factor": "That chance over the intended one, 1 - level.",
        "pool_correlation": "The correlation between the totals of two such pools.",
        "prob_negative": "The chance that the correlated total is below 0.",
    },
    tables={"curve": "The chance of ruin and both reserves, for up to 30 pool sizes from 1 to n."},
    example=Example(
        {"n": 10000, "mean": 10, "sd": 316.07, "rho": 0.01, "show": "ruin_probability"},
        0.38,
        source="Kousky and Cooke, section 3.3",
        tolerance=0.005,
    ),
)

MICROCORR = Formula(
    name="MICROCORR",
    help="The mean correlation over all pairs of regions, tested by shuffling each region.",
    compute=micro_corr,
    required=(_PANEL,),
    options=(_EXPOSURE, Argument("resamples", Number(), "How many shuffles to draw."), SEED),
    labels={
        "mean_correlation": "The mean Pearson correlation over all pairs of columns.",
        "p_value": "How often shuffled columns give a mean at least as high (one-sided).",
        "p_value_se": "The simulation error of p_value.",
        "share_insignificant": "The share of pairs that a t test at 5% would call uncorrelated.",
        **_PANEL_COUNTS,
    },
    tables={"histogram": "The share of pairs in 40 bins, as observed and with columns shuffled."},
    example=Example(
        {"panel": [[1, 1, 3], [2, 2, 2], [3, 3, 1]], "show": "mean_correlation"},
        -1 / 3,
        source="the mean of 1, -1 and -1",
    ),
)

AGGCORR = Formula(
    name="AGGCORR",
    help="How correlation and tail dependence grow as regions are summed in larger groups.",
    compute=agg_corr,
    required=(_PANEL,),
    options=(
        Argument(
            "sizes",
            NumberList(),
            'Regions in a group: a range, or text such as "1, 5, 20".',
            default="1, 2, 5, 10, ... up to half the regions",
        ),
        _EXPOSURE,
        Argument("draws", Number(), "How many pairs of groups to draw for each size."),
        SEED,
    ),
    labels=_PANEL_COUNTS,
    tables={
        "table": "For each size: the correlation, upper tail dependence at 90%, tail index and "
        "correlation of shuffled columns, then their simulation errors.",
        "histogram": "The share of correlations in 40 bins, with a column for each size.",
    },
    default_show="table",
    example=Example(
        {"panel": [[1, 2, 0, 3], [2, 1, 0, 5], [4, 8, 0, 4]], "show": "regions"},
        3,
        source="a count: one of the four columns is constant",
    ),
)

LATENTSIM = Formula(
    name="LATENTSIM",
    help="A simulated panel whose regions are independent but for one latent variable.",
    compute=latent_sim,
    required=(
        Argument("periods", Number(), "How many rows to draw."),
        Argument("regions", Number(), "How many columns to draw."),
        Argument(
            "rho",
            Number(),
            "Roughly the correlation of two regions, from 0 to 1. Each has rank correlation "
            "SQRT(rho) with the latent variable; in family l1, the Pareto shape is 1/rho.",
        ),
    ),
    options=(
        Argument("family", Word(*LATENT_FAMILIES), "How a region depends on the latent variable."),
        Argument(
            "marginal",
            DistributionOrData(),
            "Every region's distribution, as text or data.",
            default="uniform(0, 1), or for l1 its own Pareto",
        ),
        SEED,
    ),
    labels={
        "latent_correlation": "The model's rank correlation of a region with the latent variable.",
        "rank_correlation": "The model's rank correlation between two regions.",
    },
    tables={
        "sample": "A row for each period and a column for each region, without labels.",
        "latent": "The latent variable in each period, as a level between 0 and 1.",
    },
    default_show="sample",
    example=Example(
        {"periods": 5, "regions": 4, "rho": 0.01, "show": "latent_correlation"},
        0.1,
        source="Kousky and Cooke, section 4.3",
        tolerance=1e-6,
    ),
)

SUMTAILDEP = Formula(
    name="SUMTAILDEP",
    help="Tail dependence between two sums of n Pareto risks that share an uncertain scale.",
    compute=sum_tail_dep,
    required=(
        Argument("shape", Number(), "The Pareto shape: the lower, the heavier the tail."),
        Argument("n", Number(), "How many risks are in each sum, up to 1,000,000."),
    ),
    options=(Argument("fraction", Number(), "The threshold for lower, as a share of the mean."),),
    labels={
        "upper": "The coefficient of upper tail dependence between the two sums.",
        "lower": "The chance that one sum is below the threshold, given that the other is.",
        "pair_correlation": "The correlation between two single risks.",
        "sum_correlation": "The correlation between the two sums.",
    },
    default_show="upper",
    example=Example(
        {"shape": 3, "n": 10, "show": "upper"},
        0.523,
        source="Kousky and Cooke, appendix table 1",
        tolerance=5e-4,
    ),
)

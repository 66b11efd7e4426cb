"""Distributions, and the correlations that they allow."""

from xladdin.correlation.attainable import max_corr, min_corr
from xladdin.distributions import FAMILIES, dist_spec
from xladdin_udfs.cells.distributions import DistributionOrData
from xladdin_udfs.cells.options import Number, Word
from xladdin_udfs.registry import Argument, Example, Formula

A_AND_B = (
    Argument("a", DistributionOrData(), 'Text such as "lognormal(0, 1)", or a range of data.'),
    Argument("b", DistributionOrData(), "The other distribution, or data of any length."),
)
_BOUNDS = {
    "max": "Pearson's correlation when the two risks always rise together.",
    "min": "Pearson's correlation when one always falls as the other rises.",
}
_LOGNORMALS = {"a": "lognormal(0, 1)", "b": "lognormal(0, 2)"}

MAXCORR = Formula(
    name="MAXCORR",
    help="The largest Pearson correlation that two distributions or samples can have.",
    compute=max_corr,
    required=A_AND_B,
    labels=_BOUNDS,
    default_show="max",
    example=Example(_LOGNORMALS, 0.6657553, source="Puccetti, table 1.1", tolerance=1e-7),
)

MINCORR = Formula(
    name="MINCORR",
    help="The smallest Pearson correlation that two distributions or samples can have.",
    compute=min_corr,
    required=A_AND_B,
    labels=_BOUNDS,
    default_show="min",
    example=Example(_LOGNORMALS, -0.0901002, source="Puccetti, table 1.1", tolerance=1e-7),
)

DISTSPEC = Formula(
    name="DISTSPEC",
    help="Distribution text from cells, which reads back exactly in any locale.",
    compute=dist_spec,
    required=(Argument("family", Word(*FAMILIES), "The family."),),
    options=(
        Argument("p1", Number(), "The family's first parameter. Here 0 is 0."),
        Argument("p2", Number(), "Its second parameter, if it has one."),
    ),
    example=Example(
        {"family": "gamma", "p1": 1.5, "p2": 2}, "gamma(1.5, 2)", source="the form of the text"
    ),
)

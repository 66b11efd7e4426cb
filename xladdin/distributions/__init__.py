"""Distributions of one risk, from text such as "gamma(2, 100)" or from data.

>>> float(as_distribution("x", "uniform(0, 10)").quantile(0.25))
2.5
"""

from xladdin.distributions.base import Atoms, Continuous, Discrete, Distribution
from xladdin.distributions.empirical import Empirical
from xladdin.distributions.parsing import FAMILIES, DistributionLike, as_distribution, dist_spec

__all__ = [
    "FAMILIES",
    "Atoms",
    "Continuous",
    "Discrete",
    "Distribution",
    "DistributionLike",
    "Empirical",
    "as_distribution",
    "dist_spec",
]

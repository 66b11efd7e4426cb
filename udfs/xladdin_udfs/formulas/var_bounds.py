"""The value at risk of a sum whose dependence is unknown."""

from xladdin.tails.var_bounds.bounds import var_bounds
from xladdin_udfs.cells.marginals import Marginals
from xladdin_udfs.cells.options import Number
from xladdin_udfs.registry import SEED, Argument, Example, Formula

VARBOUNDS = Formula(
    name="VARBOUNDS",
    help="The value at risk of a sum of risks: at best, independent, comonotonic and at worst.",
    compute=var_bounds,
    required=(
        Argument("marginals", Marginals(), "A list of distribution texts, or columns of data."),
        Argument("level", Number(), "The probability, such as 0.995."),
    ),
    options=(Argument("copies", Number(), "How many times each risk is taken."), SEED),
    labels={
        "best": "The least value at risk under any dependence, exact or within 0.1%.",
        "independent": "The value at risk of independent risks, by convolution.",
        "independent_se": "Its numerical error, which is 0 where it is exact.",
        "comonotonic": "That of risks that rise together: the sum of their values at risk.",
        "worst": "The greatest value at risk under any dependence, exact or within 0.1%.",
        "worst_low": "A lower bound on the worst case, which some dependence attains.",
        "worst_high": "An upper bound on the worst case.",
        "best_low": "A lower bound on the best case.",
        "best_high": "An upper bound on the best case, which some dependence attains.",
    },
    tables={
        "scenario": "A joint sample of up to 1,000 rows whose sum has the worst value at risk.",
        "curve": "The four cases at levels from 0.5 to 0.999, and at the level given.",
    },
    example=Example(
        {"marginals": "normal(0, 1)", "level": 0.95, "show": "worst", "copies": 2},
        3.919928,
        source="Puccetti, table 1.2",
        tolerance=1e-6,
    ),
)

"""The Pool sheet: flood policies whose slight correlation undoes their pooling."""

from xladdin_workbooks.kit import (
    AMOUNT,
    COUNT,
    DECIMAL,
    Axis,
    Beside,
    Call,
    Chart,
    Column,
    Figures,
    Finding,
    Heading,
    Line,
    Notes,
    Number,
    Prose,
    Series,
    Sheet,
    Table,
)
from xladdin_workbooks.kit.canvas import Block

_CHANCE = "0.00%"
_CURVE_ROWS = 30
_CORRELATIONS = {"independent": "0", "first": "pool_rho", "second": "pool_second_rho"}


def sheet() -> Sheet:
    blocks: list[Block] = [
        Finding(
            "pool_flood_finding",
            "If independent, a pool of {pool_policies|0} flood policies needs "
            "{pool_flood_reserve_independent|amount} for a {1-pool_level|2%} chance of ruin. If "
            "they correlate {pool_rho}, the normal approximation puts that chance at "
            "{pool_flood_ruin_first|2%}, and the reserve needed at "
            "{pool_flood_reserve_first|amount}.",
        ),
        Prose(
            "The variance of a total of n like policies is 1 + (n − 1) × correlation times what "
            "independence gives, so a correlation too slight to see in any pair rules a large "
            "pool. The sheet opens on Kousky and Cooke's example. They find a reserve of 197,673, "
            "ruin at 38%, and premiums that fall from 0.506 of the reserve to 0.048 at 0.041."
        ),
        Heading("Try it"),
        *_inputs(),
        Heading("Results, by the normal approximation"),
        _results(),
        Finding(
            "pool_approximation_finding",
            "The approximation is a guide only. By the exact binomial law, independent policies "
            "overrun their reserve with a chance of {1-BINOMDIST(MIN(pool_policies,INT("
            "pool_flood_reserve_independent/pool_claim)),pool_policies,pool_chance,TRUE)|2%}. For "
            "the correlated pool, the normal law gives a {pool_flood_negative_first|1%} chance "
            "to total claims below zero, which can't happen: the larger that is, the less its "
            "chance of ruin can be trusted.",
        ),
        _charts(),
        Notes("pool_flood_notes", _pool("pool_rho")),
        Heading("As the pool grows, at the first correlation", new_page=True),
        _curve(),
    ]
    purpose = "How a slight correlation between policies raises the chance of ruin as a pool grows."
    return Sheet("Pool", "A pool of flood policies", purpose, blocks)


def _pool(rho: str) -> Call:
    return Call(
        "POOLRISK",
        n="pool_policies",
        mean="pool_claim*pool_chance",
        sd="pool_claim*SQRT(pool_chance*(1-pool_chance))",
        rho=rho,
        level="pool_level",
    )


def _inputs() -> list[Block]:
    counties = "0.041 is their average between US counties' flood claims."
    return [
        Number("pool_policies", "Policies", 10_000, 2, 10_000_000, format=COUNT),
        Number("pool_claim", "Paid for a flood", 10_000.0, 1, 1_000_000_000, format=COUNT),
        Number("pool_chance", "Chance of a flood in a year", 0.001, 0.0001, 0.5, format=_CHANCE),
        Number("pool_rho", "Correlation of any two policies", 0.01, 0, 1, hint="Try 0.0001."),
        Number("pool_second_rho", "A second one, to compare", 0.041, 0, 1, hint=counties),
        Number(
            "pool_level",
            "Chance that the reserve suffices",
            0.999,
            0.75,
            0.9999,
            format=_CHANCE,
            hint="Solvency II asks for 99.5%.",
        ),
    ]


def _results() -> Figures:
    def line(key: str, label: str, show: str, style: str) -> Line:
        return Line(key, label, {at: _pool(rho)(show) for at, rho in _CORRELATIONS.items()}, style)

    each = {at: f"pool_flood_reserve_{at}/pool_policies" for at in _CORRELATIONS}
    lines = [
        Line("rho", "Correlation", _CORRELATIONS, "General"),
        line("sd", "Standard deviation of total claims", "sd_correlated", AMOUNT),
        line("reserve", "Reserve needed", "reserve_correlated", AMOUNT),
        Line("each", "Reserve for each policy", each, AMOUNT),
        line("ratio", "Fair premiums over that reserve", "premium_ratio_correlated", DECIMAL),
        line("ruin", "Chance of ruin on the independent reserve", "ruin_probability", _CHANCE),
        line("factor", "That chance over the one intended", "ruin_factor", "#,##0.0"),
        line("between", "Correlation between two such pools", "pool_correlation", DECIMAL),
        line("negative", "Chance given to claims below zero", "prob_negative", _CHANCE),
    ]
    columns = [Column(key, key.capitalize()) for key in _CORRELATIONS]
    return Figures("pool_flood", columns, lines, label_columns=4)


def _curve() -> Table:
    columns = [
        Column("n", "Policies", COUNT),
        Column("ruin_probability", "Chance of ruin", _CHANCE),
        Column("reserve_independent", "Reserve if independent", AMOUNT),
        Column("reserve_correlated", "Reserve if correlated", AMOUNT),
        Column("intended", "Chance intended", _CHANCE, "1-pool_level"),
        Column("each_independent", "A policy, if independent", AMOUNT, "[reserve_independent]/[n]"),
        Column("each_correlated", "A policy, if correlated", AMOUNT, "[reserve_correlated]/[n]"),
    ]
    return Table("pool_curve", columns, rows=_CURVE_ROWS, source=_pool("pool_rho")("curve"))


def _charts() -> Beside:
    policies = Axis("Policies in the pool", COUNT, low=1, log=True)

    def lines(correlated: str, independent: str) -> list[Series]:
        return [
            Series("pool_curve_n", f"pool_curve_{correlated}", "First correlation", "line"),
            Series("pool_curve_n", f"pool_curve_{independent}", "Independent", "dashes"),
        ]

    return Beside(
        Chart(
            "Ruin, holding the independent reserve",
            policies,
            Axis("Chance of ruin", "0.0%", low=0),
            lines("ruin_probability", "intended"),
        ),
        Chart(
            "What pooling saves",
            policies,
            Axis("Reserve for each policy", log=True),
            lines("each_correlated", "each_independent"),
        ),
    )

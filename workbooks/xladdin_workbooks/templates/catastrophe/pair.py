"""The Pair and Tails sheets: two chosen perils."""

from xladdin.tables import Label
from xladdin_workbooks.kit import (
    AMOUNT,
    AS_TYPED,
    COUNT,
    GENERAL,
    PERCENT,
    Axis,
    Beside,
    Call,
    Chart,
    Choice,
    Column,
    Finding,
    Heading,
    Notes,
    Number,
    Series,
    Sheet,
    Table,
    Value,
)

_TEST = Call("BOOTCORR", x="pair_x", y="pair_y", method="method", seed="seed")
_TAILS = Call("TAILDEP", x="pair_x", y="pair_y", tail="tail_share", seed="seed")
_KNOWN = {"a": "pair_x_paired", "b": "pair_y_paired"}


def sheet(first: Label, second: Label, rows: int) -> Sheet:
    return Sheet(
        "Pair",
        "A pair of perils",
        "Their correlation, whether chance could explain it, and how high it could possibly be.",
        [
            *_findings(),
            Heading("Choices"),
            Choice("first_peril", "First peril", first, "costs_headers"),
            Choice("second_peril", "Second peril", second, "costs_headers"),
            Choice("method", "Measure", "pearson", ("pearson", "spearman", "kendall")),
            Number("seed", "Seed", 0, 0, 999_999, hint="Another seed gives other random draws."),
            Heading("Results"),
            _position("x_column", "first_peril", 1),
            _position("y_column", "second_peril", 2),
            Value("correlation", "Correlation", _TEST("correlation")),
            Value(
                "p_value",
                "p-value",
                _TEST("p_equal_tailed"),
                hint="From shuffling the years; equal-tailed, as costs are skewed.",
            ),
            Value("ci_low", "95% interval, from", _TEST("ci_low")),
            Value("ci_high", "95% interval, to", _TEST("ci_high")),
            Value("least_pearson", "Least attainable Pearson", Call("MINCORR", **_KNOWN)()),
            Value("most_pearson", "Greatest attainable Pearson", Call("MAXCORR", **_KNOWN)()),
            Value("years_paired", "Years with both costs", _TEST("n"), COUNT),
            Notes("pair_notes", _TEST),
            _charts(),
            Beside(_costs(rows), _histogram(), widths=(7, 3)),
        ],
        print_until="pair_x",
    )


def _position(name: str, choice: str, fallback: int) -> Value:
    # MATCH on the name itself would read * and ? in it as wildcards.
    found = f"MATCH(TRUE,costs_headers={choice},0)"
    return Value(
        name,
        f"Column of the {choice.replace('_', ' ')}",
        f'IF({choice}="",{fallback},IFERROR({found},{fallback}))',
        COUNT,
        hint=f"Column {fallback} if the data have no peril of that name.",
        array=True,
    )


def _peril(axis: str) -> str:
    """A sentence's field for the name of the peril in use as x or y."""
    return f"{{INDEX(costs_headers,1,{axis}_column)}}"


def _findings() -> list[Finding]:
    found = (
        f"{_peril('x')} and {_peril('y')} correlate {{correlation|2}} over {{years_paired}} years"
    )
    return [
        Finding(
            "correlation_finding",
            found + ", which chance could explain (p = {p_value|3}).",
            unless={
                "p_value<0.001": found + ", far more than chance would give (p < 0.001).",
                "p_value<0.05": found + ", more than chance would give (p = {p_value|3}).",
            },
        ),
        Finding(
            "range_finding",
            "Under any pairing of these costs, the Pearson correlation would lie between "
            "{least_pearson|2} and {most_pearson|2}.",
        ),
    ]


def _charts() -> Beside:
    return Beside(
        Chart(
            "Costs in the same year",
            Axis("First peril", AS_TYPED),
            Axis("Second peril", AS_TYPED),
            [Series("pair_x", "pair_y")],
        ),
        Chart(
            "Correlations that chance gives",
            Axis("Correlation after shuffling the years", "0.0", low=-1, high=1),
            Axis("Share of shuffles", "0%", low=0),
            [Series("chance_correlation", "chance_share", mark="bars")],
        ),
    )


def _costs(rows: int) -> Table:
    def cell(reference: str) -> str:
        return f'IF({reference}="","",{reference})'

    year = "INDEX(costs,[#]+1,1)"
    x, y = (f"INDEX(costs_body,[#],{axis}_column)" for axis in "xy")
    columns = [
        # A row without its year still counts.
        Column("year", "Year", GENERAL, f'IF({year}="",IF({x}&{y}="","","?"),{year})'),
        Column("x", _peril("x"), AMOUNT, cell(x)),
        Column("y", _peril("y"), AMOUNT, cell(y)),
        Column("x_paired", "First, if both known", AMOUNT, 'IF([y]="","",[x])'),
        Column("y_paired", "Second, if both known", AMOUNT, 'IF([x]="","",[y])'),
    ]
    return Table("pair", columns, rows=rows)


def _histogram() -> Table:
    columns = [Column("correlation", "Correlation"), Column("share", "Share of shuffles", PERCENT)]
    return Table("chance", columns, rows=40, source=_TEST("histogram"))


def tail_sheet(rows: int) -> Sheet:
    found = (
        f"In {{upper|0%}} of the worst years for {_peril('y')}, {_peril('x')} also had one of its "
        "worst. A normal copula gives {upper_normal|0%}, "
    )
    return Sheet(
        "Tails",
        "The worst years",
        "Whether the chosen pair are extreme together more often than a normal copula allows.",
        [
            Finding(
                "tail_finding",
                found + "and the data can't show more than that (p = {upper_p|3}).",
                unless={"upper_p<0.05": found + "which is significantly less (p = {upper_p|3})."},
            ),
            Heading("Choices"),
            Number(
                "tail_share", "Share of years that count as worst", 0.25, 0.01, 0.5, format="0%"
            ),
            Heading("Results"),
            Value("upper", "Upper tail dependence", _TAILS("upper")),
            Value("upper_normal", "Under a normal copula", _TAILS("upper_normal")),
            Value("upper_low", "Its 90% interval, from", _TAILS("upper_low")),
            Value("upper_high", "Its 90% interval, to", _TAILS("upper_high")),
            Value("upper_p", "p-value", _TAILS("upper_p"), hint="One-sided, with the data's ties."),
            Notes("tail_notes", _TAILS),
            _tail_charts(),
            _tail_tables(rows),
        ],
        print_until="ranks_u",
    )


def _tail_charts() -> Beside:
    return Beside(
        Chart(
            "Ranks in the same year",
            Axis("Rank of the first peril", "0.0", low=0, high=1),
            Axis("Rank of the second peril", "0.0", low=0, high=1),
            [Series("ranks_u", "ranks_v")],
        ),
        Chart(
            "Upper tail dependence",
            Axis("Share of years in the tail", "0%", low=0, high=0.5),
            Axis("Share also extreme", "0%", low=0, high=1),
            [
                Series("curve_tail", "curve_upper", "Observed", "line"),
                Series("curve_tail", "curve_upper_normal", "Normal copula", "dashes"),
            ],
        ),
    )


def _tail_tables(rows: int) -> Beside:
    ranks = [Column("u", "First peril's rank"), Column("v", "Second peril's rank")]
    curve = [
        Column("tail", "Share in the tail", "0%"),
        Column("upper", "Observed"),
        Column("upper_normal", "Normal copula"),
    ]
    return Beside(
        Table("ranks", ranks, rows=rows, source=_TAILS("ranks")),
        Table("curve", curve, rows=12, source=_TAILS("curve")),
    )

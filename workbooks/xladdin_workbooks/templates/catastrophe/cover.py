"""The Cover sheet: what memory does to the price of a multi-year aggregate cover."""

from dataclasses import dataclass
from itertools import product

from xladdin_workbooks.kit import (
    AMOUNT,
    AS_TYPED,
    GENERAL,
    PERCENT,
    Array,
    Axis,
    Beside,
    Call,
    Chart,
    Choice,
    Column,
    Figures,
    Finding,
    Heading,
    Line,
    Number,
    Prose,
    Series,
    Sheet,
    Table,
    Value,
    or_none,
    styles,
)
from xladdin_workbooks.kit.canvas import Area, Block, Canvas, used
from xladdin_workbooks.templates.catastrophe import sources
from xladdin_workbooks.templates.catastrophe.blocks import (
    TELLING_LENGTH,
    UNKNOWN_PERIL,
    position,
)
from xladdin_workbooks.templates.catastrophe.given import Inputs

_LONGEST_TERM, _TERMS_DRAWN = 5, 4_000
_NO_COUNTS = "COUNT(own_count)=0"
_NAME = "{INDEX(perils_name,cover_place)}"
_TRENDS = {"kept": "keep", "removed": "remove"}
_NOT_COUNTED = f"{_NAME} has no counts of events: the Frequency sheet says what is needed."


def _layer(trend: str) -> Call:
    # About a million events in all, however many there are in a year.
    sims = "MAX(2000,MIN(30000,ROUND(1000000/(1+term*AVERAGE(own_count)),-3)))"
    return Call(
        "CATLAYER",
        counts="own_count",
        severity="severities",
        deductible="cover_deductible",
        limit="cover_limit",
        years="term",
        sims=sims,
        seed="seed",
        trend=f'"{trend}"',
    )


def workings(inputs: Inputs) -> list[Block]:
    own = [
        Column("year", "Year", GENERAL, "INDEX(calendar_year,[#])"),
        Column("cost", "Cost", AMOUNT, "INDEX(yearly_body,[#],cover_place)"),
        Column("count", "Count", GENERAL, "INDEX(frequency_body,[#],cover_place)"),
        Column("each", "Per event", AMOUNT, 'IF(N([cost])*N([count])>0,[cost]/[count],"")'),
        Column(
            "before",
            "Earlier events",
            GENERAL,
            'SUMIFS(own_count,own_year,"<"&[year],own_each,">0")',
        ),
    ]
    covered = [Column("weight", "In the term", GENERAL, "IF([#]<=term,1,0)")]
    blocks: list[Block] = [
        position("cover_place", "cover_peril", "1"),
        Table("own", own, rows=inputs.years),
        Table("covered", covered, rows=_LONGEST_TERM),
    ]
    columns: list[Block] = [Array("severities", _severities(inputs.event_rows), inputs.event_rows)]
    costs: list[Block] = []
    for key in ("none", *_TRENDS):
        lagged = f"INDEX(cost_memory_{key},cover_place)"
        required = Call("COPULACORR", a="own_cost", b="own_cost", rho=lagged)("required")
        sample = Call(
            "COPULASIM",
            n=str(_TERMS_DRAWN),
            corr=f"chain_{key}",
            marginals="own_cost",
            seed="seed",
        )
        blocks.append(
            Value(f"link_{key}", "Copula parameter", "0" if key == "none" else or_none(required))
        )
        blocks.append(_Chain(f"chain_{key}", f"link_{key}"))
        cost = or_none(f"MMULT({sample()},covered_weight)")
        costs.append(Array(f"term_cost_{key}", cost, _TERMS_DRAWN))
        over = f"term_cost_{key}-cover_deductible"
        paid = f"IF({over}>cover_limit,cover_limit,IF({over}>0,{over},0))"
        columns.append(Array(f"paid_{key}", f'IFERROR({paid},"")', _TERMS_DRAWN))
    return [*blocks, Beside(*columns, *costs, widths=(1,) * len(columns + costs))]


@dataclass(frozen=True)
class _Chain:
    """The correlation matrix of a term's years, each tied to the one before by `link`."""

    name: str
    link: str

    def draw(self, canvas: Canvas, line: Area) -> Area:
        area = line.part(0, 0, _LONGEST_TERM, _LONGEST_TERM)
        for down, across in product(range(_LONGEST_TERM), repeat=2):
            power = or_none(f"{self.link}^{abs(down - across)}") if down != across else "1"
            canvas.formula(area.part(down, across), power, styles.NUMBER)
        canvas.define(self.name, area)
        return used(line, _LONGEST_TERM + 1)


def _severities(rows: int) -> str:
    """The peril's share of each event or, from annual totals, each year's cost per event."""

    def plain(text: str) -> str:
        return f'"/"&SUBSTITUTE(LOWER({text})," ","")'

    names = sources.NAMES
    own = plain(f'LEFT(INDEX(perils_name,cover_place)&"/",{TELLING_LENGTH})')
    is_own = f'ISNUMBER(FIND({own},{plain(names)}&"/"))'
    shares = f'(1+LEN({names})-LEN(SUBSTITUTE({names},"/","")))'
    named = (
        f'IF({is_own}*ISNUMBER({sources.COSTS})*({sources.COSTS}>=0),{sources.COSTS}/{shares},"")'
    )
    column = "INDEX(events_body,0,INDEX(perils_column,cover_place))"
    wide = f'IF(ISNUMBER({column})*ISNUMBER(event_year)*({column}>0),{column},"")'
    return (
        f'IFERROR(IF({sources.TOTALS},{_each_event(rows)},IF({sources.NAMED},{named},{wide})),"")'
    )


def _each_event(rows: int) -> str:
    """A year's cost per event, once for each of its events, scaled down if they would not fit."""
    weighed = 'SUMIF(own_each,">0",own_count)'
    place = f"(ROW(events_rows)-ROW(INDEX(events,1,1))-0.5)*MAX(1,{weighed}/{rows})"
    return f'IF({place}<{weighed},LOOKUP({place},own_before,own_each),"")'


def sheet(inputs: Inputs) -> Sheet:
    expected = "term*AVERAGE(own_cost)"
    return Sheet(
        "Cover",
        "5. The price of memory",
        "The expected cost of a cover whose deductible and limit apply once to several years.",
        [
            *_findings(),
            Heading("Choices"),
            Choice("cover_peril", "Peril", inputs.pair[1], "perils_name", hint=UNKNOWN_PERIL),
            Number("term", "Term in years", 3, 2, _LONGEST_TERM),
            Number(
                "deductible_share",
                "Deductible",
                1.5 if inputs.is_example else 1.1,
                0.01,
                100,
                format="0%",
                hint="As a share of the term's cost at the average of all years.",
            ),
            Number("limit_share", "Limit", 2.0, 0.01, 100, format="0%", hint="Likewise."),
            Value(
                "cover_deductible",
                "Deductible in money",
                or_none(f"deductible_share*{expected}"),
                AMOUNT,
            ),
            Value("cover_limit", "Limit in money", or_none(f"limit_share*{expected}"), AMOUNT),
            Heading("Prices"),
            _prices(),
            Prose(
                "Costs: each year is drawn from the annual costs, tied to the year before by a "
                "normal copula that gives the autocorrelation on Memory; n/a if none can. Counts: "
                "Poisson against the counts' own spread and autocorrelation; less their log-linear "
                "trend, both are priced at the latest year's frequency. Event sizes come from the "
                "list, or else are each year's cost per event, which understates their spread. "
                "Memory can also lower a price, as bad years that come together share one limit."
            ),
            *(
                Finding(
                    f"layer_{key}_notes",
                    f"Counts, trend {key}: {{{_layer(trend)('notes')}}}",
                    unless={_NO_COUNTS: f"Counts, trend {key}: nothing to price."},
                    lines=3,
                )
                for key, trend in _TRENDS.items()
            ),
            Chart(
                "The peril's cost by year",
                Axis("Year", "0"),
                Axis("Cost", AS_TYPED, low=0),
                [Series("own_year", "own_cost", mark="bars")],
            ),
        ],
        one_page=True,
    )


def _prices() -> Figures:
    lines, trends = [], {"kept": "as they are", "removed": "less their trend"}
    for key, label in trends.items():
        cells = {
            "lag": f"INDEX(cost_memory_{key},cover_place)",
            "without": "AVERAGE(paid_none)",
            "with": f"AVERAGE(paid_{key})",
            "se": f"STDEV(paid_{key})/SQRT({_TERMS_DRAWN})",
            "attach": f'COUNTIF(paid_{key},">0")/COUNT(paid_{key})',
        }
        lines.append(Line(f"costs_{key}", f"Annual costs, {label}", cells))
    labels = {
        "lag": "autocorrelation",
        "without": "poisson_cost",
        "with": "clustered_cost",
        "se": "cost_se",
        "attach": "clustered_attach",
    }
    for key, label in trends.items():
        layer = _layer(_TRENDS[key])
        cells = {at: f'IF({_NO_COUNTS},"no counts",{layer(it)})' for at, it in labels.items()}
        lines.append(Line(f"counts_{key}", f"Counts, {label}", cells))
    columns = [
        Column("lag", "Lag-1 correlation"),
        Column("without", "Price with no memory", AMOUNT),
        Column("with", "Price with it", AMOUNT),
        Column("se", "Simulation error", AMOUNT),
        Column("ratio", "Ratio of prices", "0.00", "[with]/[without]"),
        Column("attach", "Chance of a claim", PERCENT),
    ]
    return Figures("price", columns, lines, corner="Memory in")


def _findings() -> list[Finding]:
    def ratio(line: str) -> str:
        return f'{{IF(ISNUMBER(price_{line}_ratio),FIXED(price_{line}_ratio,2),"n/a")}}'

    return [
        Finding(
            "cost_price_finding",
            f"For a {{term}}-year cover of {_NAME}, the autocorrelation of annual costs multiplies "
            f"the price by {ratio('costs_kept')}, or by {ratio('costs_removed')} once a trend is "
            "removed. That autocorrelation looks like: {INDEX(cost_memory_verdict,cover_place)}.",
            unless={
                "COUNT(price_costs_kept_ratio,price_costs_removed_ratio)=0": f"The annual costs of "
                f"{_NAME} give no ratio of prices: they never reach this cover, or no copula fits."
            },
        ),
        Finding(
            "count_price_finding",
            f"The spread and autocorrelation of its counts multiply the Poisson price by "
            f"{ratio('counts_kept')}, or by {ratio('counts_removed')} once a trend is removed. "
            "At the latest year's frequency, the price is {price_counts_removed_with|amount}, "
            "against {price_counts_kept_with|amount} at the average.",
            unless={
                _NO_COUNTS: _NOT_COUNTED,
                "COUNT(price_counts_kept_with,price_counts_removed_with)<2": "The counts can't "
                "give both prices. The notes on the Cover sheet say why.",
            },
        ),
    ]

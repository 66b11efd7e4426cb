"""Ultimates by each method, the user's weights, and the selected ultimate."""

from xladdin_workbooks.kit import (
    COUNT,
    GENERAL,
    ORIGIN,
    SUM,
    Alarm,
    Call,
    Column,
    Finding,
    Heading,
    Joined,
    Listed,
    Notes,
    Prose,
    Shade,
    Sheet,
    Table,
    Typed,
    Words,
    Working,
    or_none,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.reserve_review import premium
from xladdin_workbooks.templates.reserve_review.calls import (
    ADD_INCURRED,
    ADD_PREMIUM,
    ORIGINS,
    SIDES,
    by_origin,
    number_in,
    origin_text,
    projection,
    unless_placed,
    with_reason,
)
from xladdin_workbooks.templates.reserve_review.given import Inputs

# Each method's header, and the data without which it takes no default weight.
METHODS = {
    "paid_cl": ("Paid chain ladder", "TRUE"),
    "incurred_cl": ("Incurred chain ladder", "has_incurred"),
    "paid_bf": ("Paid BF", "has_premium"),
    "incurred_bf": ("Incurred BF", "AND(has_incurred,has_premium)"),
    "benktander": ("Benktander", "has_premium"),
    "cape_cod": ("Cape Cod", "has_premium"),
    "expected": ("Expected losses", "has_premium"),
}
_DEFAULT_WEIGHTS = {"paid_cl": [0.5], "incurred_cl": [0.5]}
_WEIGHT = "0%"


def _from_premium(side: str, method: str) -> Call:
    return projection(side, method, loss_ratio="expected_ratio")


def sheet(inputs: Inputs) -> Sheet:
    either = {
        it: number_in(f"IF(has_incurred,incurred_{it}_ultimate,paid_{it}_ultimate)")
        for it in ("benktander", "cape_cod")
    }
    either["expected"] = or_none("expected_premium*expected_ratio")
    methods = [
        by_origin(key, header, either.get(key, number_in(f"{key}_ultimate")))
        for key, (header, _) in METHODS.items()
    ]
    own = "INDEX(own_ultimate,INDEX(raw_at,[#]))"
    terms = (f"IF(INDEX(raw_{it},[#])=0,0,INDEX(raw_{it},[#])*[{it}])" for it in METHODS)
    blend = or_none(f"({'+'.join(terms)})/INDEX(raw_sum,[#])")
    selected = Column(
        "selected", "Selected", COUNT, f"IF(INDEX(raw_is_typed,[#]),{own},{blend})", total=SUM
    )
    return Sheet(
        "Ultimates",
        "Ultimates by method, and their weights",
        "Each method on your selected factors and tail. Weight them, origin by origin.",
        [
            _finding(),
            Table("method", [ORIGINS, *methods, selected], rows=inputs.origins),
            Shade("method_selected", "ISNUMBER([cell])", {"bold": True}),
            Prose(
                "BF is Bornhuetter-Ferguson. Benktander and Cape Cod use incurred if there is any. "
                "The expected loss ratios are on the Premium sheet."
            ),
            *_weighting(inputs),
            Heading("The weights in use", new_page=True),
            _weights_in_use(inputs),
            Heading("Notes"),
            *(
                Notes(
                    f"{it}_cl_notes", projection(it), f"{it.title()} chain ladder", f"{it}_is_ready"
                )
                for it in SIDES
            ),
            Notes("bf_notes", _from_premium("paid", "born_ferg"), "Paid BF", "paid_is_priced"),
            *(
                Notes(f"{it}_cape_cod_notes", premium.cape_cod(it), "Cape Cod", f"{it}_pools")
                for it in SIDES
            ),
        ],
    )


def _finding() -> Finding:
    totals = "method_totals"
    advice = (
        f'{{IF(has_incurred,""," For the incurred methods, {ADD_INCURRED}.")}}'
        f'{{IF(has_premium,""," For Bornhuetter-Ferguson and Cape Cod, {ADD_PREMIUM}.")}}'
    )
    return Finding(
        "methods_finding",
        f"The {{COUNT({totals})}} methods give reserves from "
        f"{{MIN({totals})-total_paid|amount}} to {{MAX({totals})-total_paid|amount}}.{advice}",
        unless={
            "NOT(paid_is_read)": "{data_finding}",
            f"COUNT({totals})=0": "No method has an answer. Check the factors and the tail.",
            f"COUNT({totals})=1": f"Only one method has an answer.{advice}",
        },
        lines=2,
    )


def _weighting(inputs: Inputs) -> list[Block]:
    def weights(values: dict[str, list[float]]) -> list[Column]:
        return [
            Column(key, header, _WEIGHT, typed=Typed(0, 100, values.get(key, ())))
            for key, (header, _) in METHODS.items()
        ]

    first, *_, last = METHODS
    placed = "SUMPRODUCT(ISNUMBER(own_placed_at)*ISNUMBER(own_entries))"
    return [
        Heading("Your weights"),
        Prose(
            "The default serves each origin that is not listed under it, and skips methods whose "
            "data are missing. Each row is scaled to add up to 100%. A typed ultimate overrules "
            "the weights."
        ),
        Table(
            "default",
            [Column("origin", "Origin", GENERAL, '"Default"'), *weights(_DEFAULT_WEIGHTS)],
            rows=1,
        ),
        Table(
            "own",
            [
                Column("origin", "Origin", ORIGIN, typed=Listed("origins_label")),
                *weights({}),
                Column("ultimate", "Or a typed ultimate", COUNT, typed=Typed(-(10**15), 10**15)),
                Column("reason", "Reason", GENERAL, typed=Words(), span=2),
            ],
            rows=inputs.origins,
        ),
        Joined("own_weights", f"own_{first}", f"own_{last}"),
        Joined("own_entries", f"own_{first}", "own_ultimate"),
        Joined("method_totals", f"method_{first}_total", f"method_{last}_total"),
        Alarm(
            f"COUNTA(own_entries)>{placed}",
            "A weight or ultimate is not applied: its origin is unknown or repeated.",
        ),
    ]


def _weights_in_use(inputs: Inputs) -> Table:
    def share(key: str) -> str:
        raw = f"INDEX(raw_{key},[#])"
        return f'IF(OR(INDEX(raw_is_typed,[#]),{raw}=0),"",{or_none(f"{raw}/INDEX(raw_sum,[#])")})'

    source = 'IF(INDEX(raw_is_typed,[#]),"typed",IF(INDEX(raw_is_own,[#]),"listed","default"))'
    columns = [Column(key, header, _WEIGHT, share(key)) for key, (header, _) in METHODS.items()]
    return Table(
        "weight",
        [ORIGINS, *columns, Column("source", "From", GENERAL, source)],
        rows=inputs.origins,
    )


def steps(inputs: Inputs) -> list[Block]:
    def projected(name: str, call: Call, when: str) -> Table:
        ultimate = [Column("ultimate", "Ultimate")]
        return Table(name, ultimate, rows=inputs.origins, source=call("origins"), when=when)

    blocks: list[Block] = [premium.placing("own", inputs.origins)]
    for side in SIDES:
        blocks += [
            Working(f"{side}_is_ready", f"AND({side}_has_factors,ISNUMBER({side}_tail))"),
            Working(f"{side}_is_priced", f"AND({side}_is_ready,has_loss_ratios)"),
            projected(f"{side}_cl", projection(side), f"{side}_is_ready"),
            projected(f"{side}_bf", _from_premium(side, "born_ferg"), f"{side}_is_priced"),
            projected(f"{side}_benktander", _from_premium(side, "benktander"), f"{side}_is_priced"),
        ]
    raw = [
        Column(
            key,
            key,
            formula=f"IF([is_own],N(INDEX(own_{key},[at])),IF({needs},N(default_{key}),0))",
        )
        for key, (_, needs) in METHODS.items()
    ]
    columns = [
        ORIGINS,
        Column("at", "Listed at", GENERAL, "IFERROR(MATCH([#],own_placed_at,0),0)"),
        Column(
            "is_own", "Own weights", GENERAL, "IF([at]=0,FALSE,COUNT(INDEX(own_weights,[at],0))>0)"
        ),
        Column("is_typed", "Typed", GENERAL, "IF([at]=0,FALSE,ISNUMBER(INDEX(own_ultimate,[at])))"),
        *raw,
        Column("sum", "Sum", formula="+".join(f"[{key}]" for key in METHODS)),
    ]
    return [*blocks, Table("raw", columns, rows=inputs.origins)]


def _listed(weights: dict[str, str], total: str) -> str:
    """Such as "Paid BF 25%, Cape Cod 75%"."""
    parts = (
        f'IF({it}=0,"",", {METHODS[key][0]} "&ROUND(100*{it}/({total}),1)&"%")'
        for key, it in weights.items()
    )
    return f'IF({total}=0,"none",MID({"&".join(parts)},3,999))'


def judgements(inputs: Inputs) -> list[str]:
    default = {key: f"N(default_{key})*{needs}" for key, (_, needs) in METHODS.items()}
    said = [f'"Default weights: "&{_listed(default, "+".join(default.values()))}&"."']
    for row in range(1, inputs.origins + 1):
        origin, typed, reason = (
            f"INDEX(own_{it},{row})" for it in ("origin", "ultimate", "reason")
        )
        own = {key: f"N(INDEX(own_{key},{row}))" for key in METHODS}
        weights = _listed(own, f"SUM(INDEX(own_weights,{row},0))")
        what = f'IF(ISNUMBER({typed}),"ultimate typed as "&FIXED({typed},0),{weights})'
        start = unless_placed(f"ISNUMBER(INDEX(own_placed_at,{row}))")
        text = f'{start}&"Origin "&{origin_text(origin)}&": "&{what}&"."&{with_reason(reason)}'
        said.append(f'IF(COUNTA(INDEX(own_entries,{row},0))=0,"",{text})')
    return said

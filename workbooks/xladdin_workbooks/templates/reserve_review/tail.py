"""Development past the last age: from a fitted curve, or typed."""

from xladdin_workbooks.kit import (
    GENERAL,
    Alarm,
    Axis,
    Beside,
    Call,
    Chart,
    Choice,
    Column,
    Entry,
    Finding,
    Heading,
    Listed,
    Notes,
    Number,
    Prose,
    Remark,
    Series,
    Sheet,
    Table,
    Typed,
    Value,
    Working,
    or_else,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.reserve_review.calls import ADD_INCURRED, SIDES, with_reason
from xladdin_workbooks.templates.reserve_review.given import Inputs

MOST_PERIODS = 100
_FACTOR = "0.0000"
# Each curve's x, at the position {} of a step.
_CURVES = {"exponential": "{}", "inverse_power": "LN({})"}
_CHARTED_BEYOND = 5


def curve(side: str, name: str) -> Call:
    first, periods = f"{side}_fit_at", f"{side}_periods"
    return Call("TAILCURVE", factors=f"{side}_factors", curve=name, first=first, periods=periods)


def sheet(inputs: Inputs) -> Sheet:
    share = "100*(INDEX(incurred_latest_amount,1)/INDEX(paid_latest_amount,1)-1)"
    still_open = f'" The oldest origin\'s case reserves are "&FIXED({share},1)&"% of its paid."'
    return Sheet(
        "Tail",
        "The tail",
        "Development past the last age: none, a curve fitted to the selected factors, or typed.",
        [
            Finding(
                "tail_finding",
                "Past age {last_age}, the paid tail is {paid_tail|4}"
                '{IF(incurred_is_read," and the incurred tail "&FIXED(incurred_tail,4),"")}.'
                f'{{IF(incurred_is_read,IFERROR({still_open},""),"")}}',
                unless={
                    "NOT(paid_is_read)": "{data_finding}",
                    "NOT(has_tails)": "A chosen tail has no value: see the Tail sheet.",
                    "AND(paid_tail=1,NOT(incurred_is_read))": "There is no tail, so nothing is "
                    "reserved past age {last_age}. The Tail sheet offers some.",
                },
            ),
            Working(
                "has_tails",
                "AND(ISNUMBER(paid_tail),OR(NOT(incurred_is_read),ISNUMBER(incurred_tail)))",
            ),
            Alarm("AND(paid_is_read,NOT(has_tails))", "A tail has no value: see the Tail sheet."),
            *(block for side in SIDES for block in _section(inputs, side)),
            Prose(
                "Each curve is a least-squares line through ln(factor − 1), for the factors above "
                "1. Fit from the age at which the points start to follow it."
            ),
        ],
        one_page=True,
    )


def _section(inputs: Inputs, side: str) -> list[Block]:
    method, names = f"{side}_tail_is", {it.replace("_", " "): it for it in _CURVES}
    fitted = "".join(f'IF({method}="{it}",{side}_{key},' for it, key in names.items())
    is_placed = f"AND(ISNUMBER({side}_typed_tail),{side}_typed_from=last_age)"
    chosen = f'{fitted}IF({method}="none",1,IF({is_placed},{side}_typed_tail,"n/a"))))'
    ages = "paid_used_headers"
    choices: list[Block] = [
        Choice(
            method,
            "Take the tail as",
            "exponential" if inputs.is_example else "none",
            ("none", *names, "typed"),
        ),
        Entry(f"{side}_fit_from", "Fit from age (empty: the first)", hint="", allows=Listed(ages)),
        Number(
            f"{side}_periods",
            "Carry a curve on for periods",
            inputs.ages,
            1,
            max(MOST_PERIODS, inputs.ages),
        ),
        *(
            Value(f"{side}_{key}", f"The {it} curve gives", _fitted(side, key, "tail"), _FACTOR)
            for it, key in names.items()
        ),
        Entry(
            f"{side}_typed_tail", "A typed tail", hint="", allows=Typed(0.001, 1000), format=_FACTOR
        ),
        Entry(
            f"{side}_typed_from",
            "It runs from age",
            hint="",
            allows=Listed(ages, inputs.first_ages[-1:]),
        ),
        Value(f"{side}_tail", "Selected tail", f'IF({side}_is_read,{chosen},"n/a")', _FACTOR),
    ]
    chart = Chart(
        f"{side.title()} factors and the fitted curves",
        Axis("Age at the start of the step", low=0),
        Axis("ln(factor − 1)", "0.0"),
        [
            Series(f"{side}_fit_age", f"{side}_fit_selected", "Selected", optional=True),
            *(
                Series(
                    f"{side}_fit_age", f"{side}_fit_{key}", it.capitalize(), "line", optional=True
                )
                for it, key in names.items()
            ),
        ],
    )
    without = {"NOT(has_incurred)": f"For this tail, {ADD_INCURRED}."} if side == "incurred" else {}
    advice = Finding(
        f"{side}_tail_finding",
        f"The tail is {{{side}_tail|4}}.",
        unless=without
        | {
            f"NOT({side}_has_factors)": f"{{{side}_factors_finding}}",
            f'AND({method}="typed",NOT({is_placed}))': "Type a tail, and say under it that it runs "
            "from age {last_age}, the triangle's last.",
            f"NOT(ISNUMBER({side}_fit_at))": "The age to fit from is not one of the triangle's.",
            f"NOT(ISNUMBER({side}_tail))": "That curve gives no tail. The notes below say why.",
            f'AND({method}<>"typed",{side}_typed_tail<>"")': f"The tail is {{{side}_tail|4}}. To "
            "use the one that you typed, take the tail as typed.",
        },
        lines=2,
    )
    is_curve = f"{side}_has_curve"
    return [
        Heading(side.title()),
        Beside([*choices, advice], chart, widths=(4, 6)),
        Working(is_curve, f'AND({side}_has_factors,{method}<>"none",{method}<>"typed")'),
        Remark(f"{side}_tail_reason", "Your reason for this tail"),
        Notes(f"{side}_tail_notes", curve(side, method), when=is_curve),
    ]


def _fitted(side: str, key: str, show: str) -> str:
    call = curve(side, f'"{key}"')(show)
    return f'IF({side}_has_factors,{or_else(call, "n/a")},"n/a")'


def steps(inputs: Inputs, side: str) -> list[Block]:
    first, second = (f"INDEX(paid_used_headers,1,{at})" for at in (1, 2))
    place = f"{side}_fit_place"
    age = f"IF(COUNT({first},{second})=2,{first}+({place}-1)*({second}-{first}),{place})"
    factor = f"INDEX({side}_selected_factor,1,[#])"
    lines = [
        Column(
            key,
            key,
            formula=f'IFERROR(IF({place}<{side}_fit_at,"",'
            f'{side}_{key}_intercept+{side}_{key}_slope*{x.format(place)}),"")',
            whole=True,
        )
        for key, x in _CURVES.items()
    ]
    shown = f'IF({side}_is_read*({place}<age_count+{_CHARTED_BEYOND})=1,{age},"")'
    at = f'IF({side}_fit_from="",1,IFERROR(MATCH({side}_fit_from,paid_used_headers,0),"n/a"))'
    return [
        Working(f"{side}_fit_at", at),
        *(
            Working(f"{side}_{key}_{part}", _fitted(side, key, part))
            for key in _CURVES
            for part in ("intercept", "slope")
        ),
        Table(
            f"{side}_fit",
            [
                Column("place", "Step", GENERAL, "[#]"),
                Column("age", "Age", GENERAL, shown, whole=True),
                Column(
                    "selected",
                    "Selected",
                    formula=f'IF([#]<age_count,IFERROR(LN({factor}-1),""),"")',
                ),
                *lines,
            ],
            rows=inputs.ages + _CHARTED_BEYOND,
        ),
    ]


def judgement(side: str) -> str:
    method, start = f"{side}_tail_is", f'"{side.title()} tail past age "&last_age&": "'
    value = f'IF(ISNUMBER({side}_tail),FIXED({side}_tail,4),"NO VALUE")'
    first = f'IF({side}_fit_from="",INDEX(paid_used_headers,1,1),{side}_fit_from)'
    fitted = (
        f'", "&{method}&" curve fitted from age "&{first}&'
        f'" and carried on for "&{side}_periods&" periods."'
    )
    typed = f'", typed for age "&{side}_typed_from&"."'
    how = f'IF({method}="none","none.",{value}&IF({method}="typed",{typed},{fitted}))'
    return f'IF(has_{side},{start}&{how}&{with_reason(f"{side}_tail_reason")},"")'

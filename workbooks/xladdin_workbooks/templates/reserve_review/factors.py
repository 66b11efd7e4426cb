"""A triangle's link ratios and their averages, and the factors that the user selects."""

from functools import partial

from xladdin.reserving.development import step_names
from xladdin.reserving.link_ratios import USUAL_AVERAGES
from xladdin_workbooks.kit import (
    DECIMAL,
    GENERAL,
    ORIGIN,
    PERCENT,
    TEXT,
    Across,
    Alarm,
    Axis,
    Beside,
    Call,
    Chart,
    Choice,
    Column,
    Entry,
    Finding,
    Grid,
    Heading,
    Joined,
    Listed,
    Prose,
    Remark,
    Series,
    Shade,
    Sheet,
    Table,
    Typed,
    Words,
    Working,
    or_none,
    places,
    styles,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.reserve_review.calls import (
    ADD_INCURRED,
    BAD_INCURRED,
    ORIGINS,
    on_triangle,
    origin_text,
    unless_placed,
    with_reason,
)
from xladdin_workbooks.templates.reserve_review.given import Inputs

STRIKES = 16
_DEFAULT = next(iter(USUAL_AVERAGES))
# In standard deviations from the column's mean, with the fills for high and for low.
_OUTLIER_FILLS = {1.5: ("#F2B27E", "#9DC3EA"), 1: ("#FBE3CE", "#DCEAF8")}


def _selection(side: str) -> Call:
    return on_triangle("LINKRATIO", side, exclude=f"{side}_strikes")


def sheet(inputs: Inputs, side: str) -> Sheet:
    grid = partial(Grid, columns=inputs.ages, parts=True, when=f"{side}_is_read")
    return Sheet(
        f"{side.title()} factors",
        f"{side.title()} link ratios and selected factors",
        "Look at the link ratios, strike out odd ones, and overrule the average where you must.",
        [
            _finding(side),
            Prose(
                "Orange link ratios are high for their age and blue ones low: pale beyond one "
                "standard deviation, and dark beyond one and a half. Grey ones are struck out."
            ),
            grid(
                f"{side}_ratios",
                on_triangle("LINKRATIO", side)("ratios"),
                rows=inputs.origins + 1,
            ),
            *_shading(side),
            grid(
                f"{side}_averages",
                _selection(side)("averages"),
                rows=len(USUAL_AVERAGES) + 1,
            ),
            Heading("Select the factors", new_page=True),
            *_selecting(inputs, side),
            Heading("Strike out link ratios"),
            Beside(_striking(side), _chart(side), widths=(7, 7)),
        ],
        narrow=True,
        wide_labels=True,
    )


def _finding(side: str) -> Finding:
    without = {
        "NOT(has_incurred)": f"For these factors, {ADD_INCURRED}.",
        "NOT(incurred_is_read)": BAD_INCURRED,
    }
    return Finding(
        f"{side}_factors_finding",
        f"The selected factors multiply to {{PRODUCT({side}_selected_factor)|3}} before any tail. "
        f"Factors overruled: {{COUNT({side}_choice_typed)}}. "
        f"Link ratios struck out: {{COUNTIF({side}_counted_body,0)}}.",
        unless=(without if side == "incurred" else {})
        | {
            "NOT(paid_is_read)": "{data_finding}",
            f"NOT({side}_strikes_fit)": "The list of link ratios to strike out names one that the "
            "triangle lacks. The red line above the averages says which.",
            f"NOT({side}_has_factors)": "An age has no average. Type a factor under each n/a.",
        },
    )


def _shading(side: str) -> list[Block]:
    ratios, counted = f"{side}_ratios_body", f"INDEX({side}_counted_body,[down],[across])"
    is_struck = f"AND(ISNUMBER({counted}),{counted}=0)"
    shades: list[Block] = [Shade(ratios, is_struck, styles.STRUCK)]
    for size, fills in _OUTLIER_FILLS.items():
        for sign, fill in zip(("", "-"), fills, strict=True):
            is_outlier = f"{sign}([cell]-AVERAGE([column]))>{size}*STDEV([column])+1E-9"
            condition = f"IF(AND(ISNUMBER([cell]),COUNT([column])>2),{is_outlier},FALSE)"
            shades.append(Shade(ratios, condition, {"bg_color": fill}))
    return shades


def _selecting(inputs: Inputs, side: str) -> list[Block]:
    steps, choice = inputs.ages - 1, f"{side}_choice"
    step = f'IF({side}_is_read,INDEX({side}_ratios_headers,1,[#]),"")'
    average = f"INDEX({side}_averages_body,MATCH({side}_average,{side}_averages_labels,0),[#])"
    typed, typed_for, default = (
        f"INDEX({choice}_{it},1,[#])" for it in ("typed", "for", "default")
    )
    onwards = f"[factor]*IF([#]+1<age_count,[onwards+],{side}_tail)"
    is_misplaced = f'({choice}_typed<>"")*(1-ISNUMBER({choice}_typed)*({choice}_for={choice}_step))'
    # No origin needs a factor from before the youngest one's age.
    selected, youngest = f"{side}_selected_factor", f"MAX(1,MIN({side}_latest_at))"
    known = f"SUMPRODUCT(ISNUMBER({selected})*({places(selected, 'COLUMN')}>={youngest}))"
    return [
        Choice(
            f"{side}_average",
            "The default is the average",
            _DEFAULT,
            f"{side}_averages_labels",
            span=3,
        ),
        Across(
            choice,
            [
                Column("step", "Ages", GENERAL, step),
                Column("default", "Default", DECIMAL, or_none(f'IF({average}="","n/a",{average})')),
                Column("typed", "Overrule it with", typed=Typed(0.001, 10_000)),
                Column(
                    "for",
                    "That factor is for ages",
                    TEXT,
                    typed=Listed(f"{choice}_step", step_names(inputs.all_ages)),
                ),
            ],
            columns=steps,
        ),
        Across(
            f"{side}_selected",
            [
                Column("step", "Ages", GENERAL, step),
                Column(
                    "factor",
                    "Selected",
                    DECIMAL,
                    f"IF(AND(ISNUMBER({typed}),{typed_for}=[step]),{typed},{default})",
                ),
                Column("onwards", "To ultimate, with the tail", DECIMAL, or_none(onwards)),
                Column("share", f"Share {side}", PERCENT, or_none("1/[onwards]")),
            ],
            columns=steps,
        ),
        Joined(f"{side}_factors", f"{side}_selected_step", f"{side}_selected_factor"),
        Shade(
            f"{side}_selected_factor",
            f"AND(ISNUMBER([cell]),[cell]=INDEX({choice}_typed,1,[across]))",
            styles.OVERRULED,
        ),
        Prose(
            "Overruled factors are green. Each counts only while the ages under it match those "
            "above, so that new data can't move it to another age."
        ),
        Remark(f"{side}_reason", "Your reason for overruling"),
        Working(f"{side}_has_factors", f"AND({side}_is_read,{known}=age_count-{youngest})"),
        Alarm(
            f"SUMPRODUCT({is_misplaced})>0",
            f"A typed {side} factor is not applied: its ages do not match its column.",
        ),
    ]


def _striking(side: str) -> list[Block]:
    return [
        Prose("Give the origin and the age at which the ratio starts. No age means all of them."),
        Table(
            f"{side}_strike",
            [
                Column("origin", "Origin", ORIGIN, typed=Listed("origins_label")),
                Column("age", "Age", GENERAL, typed=Listed("paid_used_headers")),
                Column("reason", "Reason", GENERAL, typed=Words(), span=5),
            ],
            rows=STRIKES,
        ),
        Joined(f"{side}_strikes", f"{side}_strike_origin", f"{side}_strike_age"),
        Working(f"{side}_strikes_fit", f"COUNT({side}_counted_body)>0"),
        Alarm(
            f"AND({side}_is_read,COUNTA({side}_strikes)>0,NOT({side}_strikes_fit))",
            f"A struck-out {side} ratio is not in the triangle.",
        ),
    ]


def _chart(side: str) -> list[Block]:
    x = "origins_x"
    return [
        Entry(
            f"{side}_charted",
            "Chart the ages",
            hint="Empty: the first.",
            allows=Listed(f"{side}_choice_step"),
            format=TEXT,
        ),
        Chart(
            "Link ratios by origin",
            Axis("Origin", "0"),
            Axis("Link ratio", DECIMAL),
            [
                Series(x, f"{side}_plot_ratio", "Link ratio", "line", optional=True),
                Series(x, f"{side}_plot_selected", "Selected", "dashes", optional=True),
            ],
        ),
    ]


def steps(inputs: Inputs, side: str) -> list[Block]:
    at = f"{side}_charted_at"
    selected = f'IF(ISNUMBER([ratio]),INDEX({side}_selected_factor,1,{at}),"")'
    return [
        Grid(
            f"{side}_counted",
            _selection(side)("used"),
            rows=inputs.origins + 1,
            columns=inputs.ages,
            parts=True,
            when=f"{side}_is_read",
        ),
        Working(
            at, f'IF({side}_charted="",1,IFERROR(MATCH({side}_charted,{side}_choice_step,0),1))'
        ),
        Table(
            f"{side}_plot",
            [
                ORIGINS,
                Column("ratio", "Link ratio", DECIMAL, f"INDEX({side}_ratios_body,[#],{at})"),
                Column("selected", "Selected", DECIMAL, selected),
            ],
            rows=inputs.origins,
        ),
    ]


def judgements(inputs: Inputs, side: str) -> list[str]:
    """A formula for each judgement that could be made: its sentence, or ""."""
    name, said = side.title(), []
    for row in range(1, STRIKES + 1):
        origin, age, reason = (
            f"INDEX({side}_strike_{it},{row})" for it in ("origin", "age", "reason")
        )
        which = f'IF({age}="",", at every age.",", from age "&{age}&".")'
        text = f'"{name} link ratio struck out: origin "&{origin_text(origin)}&{which}'
        start = unless_placed(f"{side}_strikes_fit")
        said.append(f'IF({origin}&{age}="","",{start}&{text}&{with_reason(reason)})')
    for at in range(1, inputs.ages):
        typed, typed_for, step, default = (
            f"INDEX({side}_choice_{it},1,{at})" for it in ("typed", "for", "step", "default")
        )
        instead = (
            f'IF(AND({typed_for}={step},ISNUMBER({default}))," in place of "&FIXED({default},4),"")'
        )
        text = f'"{name} factor for ages "&{typed_for}&": "&{typed}&{instead}&"."'
        start = unless_placed(f'AND(ISNUMBER({typed}),{typed_for}={step},{step}<>"")')
        said.append(f'IF({typed}="","",{start}&{text}&{with_reason(f"{side}_reason")})')
    average = (
        f'IF(has_{side},"{name} factors default to the average: "&LOWER({side}_average)&".","")'
    )
    return [average, *said]

"""What the sheets share. Equal arguments make calls share one computation."""

from xladdin_workbooks.kit import COUNT, ORIGIN, SUM, Call, Column

SIDES = ("paid", "incurred")
ADD_INCURRED = "paste incurred amounts on the Incurred sheet"
ADD_PREMIUM = "paste premium on the Premium sheet"
BAD_INCURRED = "The incurred triangle can't be used: the Incurred sheet says why."

# The first column of every table by origin.
ORIGINS = Column("origin", "Origin", ORIGIN, "origins_label", whole=True)
_AS_READ = {"basis": '"cumulative"', "labels": '"both"'}


def on_triangle(formula: str, side: str, **arguments: str) -> Call:
    """A call on the triangle as it was read: cumulative, labelled and oldest first."""
    triangle = "paid" if formula == "RESERVEFLOW" else "triangle"
    return Call(formula, **{triangle: f"{side}_used"}, **_AS_READ, **arguments)


def projection(side: str, method: str = "chain_ladder", **arguments: str) -> Call:
    selections = {"factors": f"{side}_factors", "tail": f"{side}_tail", "earned": "earned_share"}
    # The chain ladder uses no premium, but without any its notes would ask for some.
    arguments["premium"] = "origins_number" if method == "chain_ladder" else "whole_premium"
    return on_triangle("PROJECTLOSS", side, method=f'"{method}"', **selections, **arguments)


def number_in(column: str) -> str:
    return f'IF(ISNUMBER({column}),{column},"n/a")'


def by_origin(
    key: str, header: str, formula: str, look: str = COUNT, total: str | None = SUM
) -> Column:
    """A column that one array formula works out from other columns by origin."""
    return Column(key, header, look, f'IF(origins_label="","",{formula})', total=total, whole=True)


def true_zero(cell: str) -> str:
    """A 0 as text, since a formula takes a bare 0 for an option left out."""
    return f'IF({cell}=0,"0",{cell})'


def origin_text(cell: str) -> str:
    """An origin for a sentence, where a date would show as its serial."""
    is_date = f"AND(N({cell})>=20000,N({cell})<100000)"
    return f'IF({is_date},YEAR({cell})&"-"&RIGHT("0"&MONTH({cell}),2),{cell})'


def with_reason(cell: str, word: str = "Reason") -> str:
    return f'IF({cell}="",""," {word}: "&{cell})'


def unless_placed(is_placed: str) -> str:
    """The start of a judgement that names an origin or age which the data lack."""
    return f'IF({is_placed},"","NOT APPLIED: ")'

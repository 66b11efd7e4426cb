"""From selected factors to a tail, ultimates and discounted payments."""

from xladdin.reserving.cash_flow import reserve_flow
from xladdin.reserving.projection import METHODS, project_loss
from xladdin.reserving.tail_curve import CURVES, tail_curve
from xladdin_udfs.cells.options import Number, Word
from xladdin_udfs.cells.patterns import FactorRange, OriginsRange, Ultimates
from xladdin_udfs.cells.triangles import PeriodValues
from xladdin_udfs.formulas.triangle_arguments import BASIS
from xladdin_udfs.registry import Argument, Example, declare

_SMALL_TRIANGLE = [[100, 150, 165], [200, 330, None], [300, None, None]]
_FACTORS = Argument("factors", FactorRange())
_TAIL = Argument("tail", Number())

TAILCURVE = declare(
    name="TAILCURVE",
    compute=tail_curve,
    required=(_FACTORS,),
    options=(
        Argument("curve", Word(*CURVES)),
        Argument("first", Number()),
        Argument("periods", Number()),
    ),
    labels="tail intercept slope",
    tables="factors",
    default_show="tail",
    example=Example(
        {"factors": [[1.8, 1.4, 1.2]], "show": "tail", "periods": 2},
        expect=1.155,
        source="The excess over 1 halves at each step: 1.1 × 1.05.",
    ),
)

PROJECTLOSS = declare(
    name="PROJECTLOSS",
    compute=project_loss,
    required=(
        Argument("triangle", OriginsRange()),
        _FACTORS,
    ),
    options=(
        Argument("method", Word(*METHODS)),
        _TAIL,
        Argument("premium", PeriodValues()),
        Argument("loss_ratio", PeriodValues(), zero_may_be_meant=True),
        Argument("trend", Number()),
        Argument("decay", Number(), zero_may_be_meant=True),
        Argument("earned", Number()),
        BASIS,
    ),
    labels="latest ultimate reserve loss_ratio",
    tables="origins forecast",
    default_show="origins",
    example=Example(
        {"triangle": _SMALL_TRIANGLE, "factors": [[1.5, 1.2]], "show": "reserve"},
        expect=306,
        source="330 × (1.2 − 1) + 300 × (1.5 × 1.2 − 1).",
    ),
)

RESERVEFLOW = declare(
    name="RESERVEFLOW",
    compute=reserve_flow,
    required=(
        Argument("paid", OriginsRange("paid")),
        _FACTORS,
    ),
    options=(
        Argument("ultimates", Ultimates()),
        Argument("rates", PeriodValues()),
        _TAIL,
        BASIS,
    ),
    labels="reserve discounted duration",
    tables="cashflow years origins",
    default_show="cashflow",
    example=Example(
        {"paid": _SMALL_TRIANGLE, "factors": [[1.5, 1.2]], "show": "discounted", "rates": 0.21},
        expect=216 / 1.1 + 90 / 1.331,
        source="216 is paid in half a year and 90 a year later: 216 / 1.1 + 90 / 1.1³.",
    ),
)

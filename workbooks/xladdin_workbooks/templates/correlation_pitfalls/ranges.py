"""The Ranges sheet: the correlations that two distributions can attain."""

from collections.abc import Callable

from xladdin_workbooks.kit import (
    GENERAL,
    Axis,
    Beside,
    Call,
    Chart,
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
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.correlation_pitfalls.blocks import STANDARD_NORMAL, Lesson

_BOUNDS = [Column("min", "Least", "0.0000000"), Column("max", "Greatest", "0.0000000")]


def _lognormals(sigma: str) -> Call:
    return Call("MAXCORR", a='"lognormal(0, 1)"', b=f'DISTSPEC("lognormal",0,{sigma})')


def _normal_and_t(df: str) -> Call:
    return Call("MAXCORR", a=STANDARD_NORMAL, b=f'DISTSPEC("t",{df})')


def _counts(mean: str) -> Call:
    return Call("MAXCORR", a='DISTSPEC("poisson",range_mean)', b=f'DISTSPEC("poisson",{mean})')


def attainable() -> Lesson:
    def between(key: str) -> str:
        decimals = f"IF(range_{key}_max<0.1,7,3)"
        least, most = (f"{{FIXED(range_{key}_{it.key},{decimals})}}" for it in _BOUNDS)
        return f"from {least} to {most}"

    yours = [
        _line("lognormal", "Two lognormals", _lognormals("range_sigma")),
        _line("t", "A normal and a t", _normal_and_t("range_df")),
        _line("counts", "Two Poisson counts", _counts("range_other_mean")),
    ]
    printed = [_line(f"s{n}", f"Sigma {n}", _lognormals(str(n))) for n in range(1, 6)]
    blocks: list[Block] = [
        Finding(
            "range_finding",
            f"Lognormals with sigmas of 1 and {{range_sigma}} can only correlate "
            f"{between('lognormal')}; the normal and the t {between('t')}; the counts "
            f"{between('counts')}.",
        ),
        Prose(
            "The greatest correlation is that of risks that always rise together. It is 1 only "
            "if their distributions have the same shape. So judge a correlation against its "
            "range: a small one may be perfect dependence."
        ),
        Heading("Try it"),
        Number("range_sigma", "Sigma of the second lognormal", 2.0, 0.1, 5, hint="The first is 1."),
        Number("range_df", "Degrees of freedom of the t", 2.1, 2.01, 100, hint="Try 2.01 and 3."),
        Number("range_mean", "Mean of the first count", 0.1, 0.01, 100),
        Number("range_other_mean", "Mean of the second count", 2.0, 0.01, 100),
        Heading("Results"),
        Figures("range", _BOUNDS, yours, corner="Pearson's correlation"),
        Beside(
            _chart("by_sigma", "Two lognormals", Axis("Second sigma", low=0, high=5)),
            _chart("by_df", "A normal and a t", Axis("Degrees of freedom", low=2, high=4)),
        ),
        Beside(
            _chart("by_mean", "Two counts", Axis("Second mean", low=0.01, high=100, log=True)),
            [
                Heading("Puccetti's table 1.1, recomputed"),
                Figures("printed", _BOUNDS, printed, corner="Against a lognormal of sigma 1"),
            ],
        ),
    ]
    curves = [
        _curve("by_sigma", "[#]/4", 20, _lognormals),
        _curve("by_df", "2+2*([#]/12)^2", 12, _normal_and_t),
        _curve("by_mean", "10^(([#]-9)/4)", 17, _counts),
    ]
    purpose = "Most pairs of distributions can't reach −1 or 1, however tightly they are tied."
    sheet = Sheet("Ranges", "Attainable ranges", purpose, blocks, one_page=True)
    return Lesson(sheet, "range_finding", curves)


def _line(key: str, label: str, bounds: Call) -> Line:
    return Line(key, label, {column.key: bounds(column.key) for column in _BOUNDS})


def _curve(name: str, at: str, rows: int, bounds: Callable[[str], Call]) -> Table:
    columns = [Column(it.key, it.header, formula=bounds("[at]")(it.key)) for it in _BOUNDS]
    return Table(name, [Column("at", "Parameter", GENERAL, at), *columns], rows=rows)


def _chart(curve: str, title: str, x: Axis) -> Chart:
    lines = [
        Series(f"{curve}_at", f"{curve}_{it.key}", it.header, "line", full=True)
        for it in _BOUNDS[::-1]
    ]
    return Chart(title, x, Axis("Correlation", "0.0", low=-1, high=1, step=0.5), lines)

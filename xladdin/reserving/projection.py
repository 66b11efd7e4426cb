"""Ultimates from any pattern: by the chain ladder, from premium, or by a blend of the two."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xladdin.docstrings import documented
from xladdin.errors import InputError, NotAvailableError
from xladdin.inputs import TableLike, as_number, as_word, quoted
from xladdin.reading.factors import Factors
from xladdin.reading.notes import About, is_doubt, kinds_of
from xladdin.reading.one_origin import read_origins_to_project
from xladdin.reading.questions import Stated
from xladdin.reserving.adjustments import per_origin
from xladdin.reserving.development import Development, develop, ratio, reserve_notes
from xladdin.reserving.expected_losses import expected_losses, is_written, overall_ratio
from xladdin.reserving.pattern import Pattern, as_pattern, require_in_scale
from xladdin.reserving.triangle import Triangle
from xladdin.reserving.written_origins import with_written_origins
from xladdin.results import Result
from xladdin.tables import Floats, Labelled, Table

METHODS = ("chain_ladder", "born_ferg", "benktander", "cape_cod", "expected")


@dataclass(frozen=True, eq=False)
class ProjectLoss(Result):
    """Ultimates by one method.

    Attributes
    ----------
    latest : float
        Total of each origin's latest cumulative amount.
    ultimate : float
        Total of the projected amounts, tail included.
    reserve : float
        Ultimate less latest: all that is unpaid if the triangle is paid, and IBNR if it is
        incurred.
    loss_ratio : float
        The expected ratio, averaged by premium. For chain_ladder, ultimate over premium.
    origins : Table
        Latest, factor to ultimate, ultimate, reserve, premium and loss ratio.
    forecast : Labelled
        The incremental triangle, completed. A last column holds any tail.
    """

    latest: float
    ultimate: float
    reserve: float
    origins: Table = field(repr=False)
    _loss_ratio: float | None = field(repr=False)
    _development: Development = field(repr=False)
    _pattern: Pattern = field(repr=False)
    _reserves: Floats = field(repr=False)
    _notes: tuple[str, ...] = field(repr=False)

    @property
    def loss_ratio(self) -> float:
        if self._loss_ratio is None:
            raise NotAvailableError("loss_ratio needs premium.")
        return self._loss_ratio

    @cached_property
    def forecast(self) -> Labelled:
        """The completed increments. A last column holds all that lies past the last age."""
        development, triangle = self._development, self._development.triangle
        future = self._pattern.spread(development, self._reserves)
        # A lone origin has no older ones to show the later ages.
        steps = len(triangle.ages) - 1
        steps = len(self._pattern.factors) if steps and len(future) == 1 else steps
        increments = np.zeros((len(future), steps + 1))
        increments[:, : len(triangle.ages)] = triangle.incremental
        ahead = np.arange(steps) >= development.latest_age[:, None]
        increments[:, 1:][ahead] = development.in_money(future[:, :steps])[ahead]
        beyond = future[:, steps:].sum(axis=1)
        if not beyond.any():
            return triangle.like(increments)
        table = triangle.like(np.column_stack([increments, development.by_origin(beyond)]))
        return replace(table, columns=table.columns and (*table.columns[:-1], "Tail"))

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes


@documented
def project_loss(
    triangle: TableLike | Triangle,
    factors: TableLike | Table | Factors,
    *,
    method: str = "chain_ladder",
    tail: float = 1.0,
    premium: TableLike | None = None,
    loss_ratio: TableLike | None = None,
    trend: float = 0.0,
    decay: float = 1.0,
    earned: float = 1.0,
    basis: str | None = None,
) -> ProjectLoss:
    """Ultimates from selected factors: chain ladder, Bornhuetter-Ferguson, Benktander, Cape Cod or
    expected losses.

    Parameters
    ----------
    triangle
        Losses, with origins down and ages across; or a list of them. One origin is enough.
    method
        How to project. All but the default need premium. One of: chain_ladder, born_ferg,
        benktander, cape_cod, expected.
    tail
        Factor from the end of factors to ultimate: 1.05 adds 5%.
    premium : default none
        One premium per origin.
    trend
        For Cape Cod: the loss ratio's growth a year, 0.05 for 5%.
    decay
        For Cape Cod: the weight of an origin one year away, from 0 to 1.
    earned
        The share of the newest origin that has run by the valuation. It scales its factor to
        ultimate and its premium.

    References
    ----------
    Friedland2010, Mack2000, Gluck1997

    Examples
    --------
    >>> project_loss([[50, 100], [30, None]], [2.5], tail=1.2).reserve
    80.0
    """
    method = as_word("method", method, METHODS)
    trend = as_number("trend", trend, above=-1, below=1)
    decay = as_number("decay", decay, least=0, most=1)
    earned = as_number("earned", earned, above=0, most=1)
    if premium is None and method != "chain_ladder":
        raise InputError(f"method {method} needs premium. Give one for each origin.")
    triangle = with_written_origins(as_origins(triangle, basis), "premium", premium)
    development = develop(triangle)
    pattern = as_pattern(factors, development, tail)
    latest = development.latest
    premiums = 0 * latest if premium is None else per_origin(triangle, "premium", premium)
    written = is_written(development, premiums)
    to_ultimate = pattern.to_ultimate[development.latest_age]
    exposed = _shares_earned(triangle, earned)
    notes = _unused_notes(method, loss_ratio is not None, trend != 0 or decay != 1)

    with np.errstate(all="ignore"):
        if method == "chain_ladder":
            reserves = chain_ladder_reserves(development, pattern)
            ratios = ratio(development.in_money(latest + reserves), premiums)
            notes += zero_notes(development, pattern)
            reserves = np.where(exposed < 1, exposed * (latest + reserves) - latest, reserves)
        else:
            pattern.require(
                development, written & (method != "expected" or loss_ratio is None), positive=True
            )
            # Only what is expected shrinks with `earned`: the latest amount has all occurred.
            shares = pattern.share_developed[development.latest_age] / exposed
            is_given = loss_ratio is not None and method != "cape_cod"
            years = triangle.ages_per_origin * (pattern.years_per_age or 1 / triangle.ages_per_year)
            expected = expected_losses(
                development,
                premiums * exposed,
                np.ones(len(latest)) if method == "expected" and is_given else shares,
                loss_ratio if is_given else None,
                trend=trend,
                decay=decay,
                years_per_origin=years,
            )
            reserves, ratios = expected.reserves, expected.loss_ratios
            if method == "benktander":
                # Bornhuetter-Ferguson again, from its own ultimate (Mack 2000).
                reserves = np.where(written, (latest + reserves) * (1 - shares), 0.0)
            elif method == "expected":
                reserves = np.where(written, expected.losses - latest, 0.0)
            notes += expected.notes
        if earned != 1:
            to_ultimate[-1] *= earned
            notes.append(_earned_note(triangle, earned, premium is not None))
        require_in_scale(reserves)
        has_ratio = written & np.isfinite(ratios)
        overall = overall_ratio(ratios[has_ratio], premiums[has_ratio]) if has_ratio.any() else None

    origins = {
        "latest": development.by_origin(latest),
        "to_ultimate": np.where(
            np.isfinite(to_ultimate) & ~development.is_empty, to_ultimate, np.nan
        ),
        "ultimate": development.by_origin(latest + reserves),
        "reserve": development.by_origin(reserves),
        "premium": premiums + (np.nan if premium is None else 0),
        "loss_ratio": np.where(has_ratio, ratios, np.nan),
    }
    notes = [*pattern.notes, *notes, *reserve_notes(development, reserves)]
    return ProjectLoss(
        development.total(latest),
        development.total(latest + reserves),
        development.total(reserves),
        Table({"origin": triangle.origins, **origins}),
        overall,
        development,
        pattern,
        reserves,
        with_triangle_notes(notes, development, reserves, is_earned=earned != 1),
    )


def as_origins(triangle: TableLike | Triangle, basis: str | None) -> Triangle:
    """A triangle, or a single origin."""
    if isinstance(triangle, Triangle):
        return triangle
    return Triangle.of(read_origins_to_project(triangle, Stated(basis)))


def chain_ladder_reserves(development: Development, pattern: Pattern) -> Floats:
    """Latest times the factor to ultimate, less latest. Zero stays zero, with or without one."""
    latest = development.latest
    pattern.require(development, latest != 0)
    with np.errstate(all="ignore"):
        ultimates = np.where(latest == 0, 0.0, latest * pattern.to_ultimate[development.latest_age])
    return require_in_scale(ultimates) - latest


def zero_notes(development: Development, pattern: Pattern) -> list[str]:
    develops = pattern.to_ultimate[development.latest_age] != 1
    at_zero = (development.latest == 0) & develops & ~development.is_empty
    if not at_zero.any():
        return []
    return [
        f"The latest amount is zero for {development.origins_named(at_zero)}, so the chain "
        "ladder's reserve there is zero too. PROJECTLOSS's born_ferg reserves from premium instead."
    ]


def with_triangle_notes(
    notes: list[str], development: Development, reserves: Floats, *, is_earned: bool
) -> tuple[str, ...]:
    """Doubts of the reading first, and without what given factors or `earned` have answered."""
    answered = {About.UNEARNED} if is_earned else set()
    if reserves.any():
        answered.add(About.NO_FUTURE)
    read = [it for it in development.triangle.notes if not kinds_of([it]) & answered]
    doubts = [it for it in read if is_doubt(it)]
    # The triangle's own factors are not used, so it is no matter if they are thin or missing.
    never = np.zeros_like(development.unreached)
    of_data = replace(development, before=development.after, unreached=never).notes
    return tuple(dict.fromkeys([*doubts, *notes, *of_data, *read]))


def _shares_earned(triangle: Triangle, earned: float) -> Floats:
    empty = triangle.origin_axis.later
    if earned != 1 and triangle.origins_to_come and len(empty):
        raise InputError(
            f"earned is for the newest origin, and {quoted(triangle.table.row_names[empty[0]])} "
            "has no amount. Enter 0 there, or leave that row out."
        )
    return np.append(np.ones(len(triangle.origins) - 1), earned)


def _earned_note(triangle: Triangle, earned: float, has_premium: bool) -> str:
    note = (
        f"The ultimate of origin {quoted(triangle.origins[-1])} is for {earned:.3g} of its period"
    )
    return note + (": its premium must be the whole period's." if has_premium else ".")


def _unused_notes(method: str, has_ratio: bool, has_gluck: bool) -> list[str]:
    notes = []
    takes_ratio = method not in ("chain_ladder", "cape_cod")
    if has_ratio and not takes_ratio:
        notes.append(f"loss_ratio was not used: method is {method}.")
    if takes_ratio and not has_ratio:
        notes.append("No loss_ratio was given, so Cape Cod estimated it.")
    if has_gluck and (method == "chain_ladder" or (takes_ratio and has_ratio)):
        notes.append("trend and decay were not used: they serve only the Cape Cod estimate.")
    return notes

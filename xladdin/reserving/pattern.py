"""A development pattern: age-to-age factors and a tail, lined up with a triangle's ages."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xladdin.errors import InputError, NoAnswerError
from xladdin.inputs import as_number, counted, quoted
from xladdin.reading.by_period import without_trailing_blanks
from xladdin.reading.factors import Factors, age_number, read_factors
from xladdin.reading.periods import MONTHLY_STEPS, later_ages
from xladdin.reserving.development import Development, product_onwards, ratio
from xladdin.reserving.triangle import Triangle
from xladdin.tables import Floats, Mask, label_text

# Selections seldom take the youngest origin this many times higher or lower than its own data do.
_FAR_FROM_THE_DATA = 2.0


@dataclass(frozen=True, eq=False)
class Pattern:
    """Factor k leads from the triangle's age k to the next, and may lie past its last age.

    NaN is a factor that is not known. `tail` leads from the end of the factors to ultimate.
    """

    factors: Floats
    tail: float
    # One over each factor. It is 0, and known, where a total grows from nothing.
    reciprocals: Floats
    # The length of a step, if any label gives it.
    years_per_age: float | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def to_ultimate(self) -> Floats:
        """By age."""
        return product_onwards(np.append(self.factors, self.tail))

    @cached_property
    def share_developed(self) -> Floats:
        """By age: the share of the ultimate that has been paid, or reported."""
        return product_onwards(np.append(self.reciprocals, 1 / self.tail))

    def require(self, development: Development, origins: Mask, *, positive: bool = False) -> None:
        """Refuse if one of `origins` needs a factor that is unknown, or should be `positive`."""
        missing = ~(self.factors > 0) if positive else np.isnan(self.factors)
        blocked = self._ahead(development)[:, :-1] & origins[:, None] & missing
        if blocked.any():
            origin, step = np.argwhere(blocked)[0]
            triangle, factor = development.triangle, self.factors[step]
            ages = (*triangle.ages, *later_ages(triangle.ages, int(step) + 2))
            where = (
                f"from age {quoted(ages[step])} to {quoted(ages[step + 1])}, which origin "
                f"{quoted(triangle.origins[origin])} needs"
            )
            if np.isnan(factor):
                raise NoAnswerError(f"factors has no value {where}. Select one for that age.")
            raise NoAnswerError(
                f"factors has {factor:.6g} {where}. That gives no share developed: select a "
                "factor above 0."
            )

    def spread(self, development: Development, reserves: Floats) -> Floats:
        """Origins x steps, the tail last: each reserve, in proportion to what is still to develop.

        A reserve with nothing left to develop falls in the origin's next step.
        """
        self.require(development, reserves != 0)
        ahead = self._ahead(development)
        factors = np.where(ahead, np.nan_to_num(np.append(self.factors, self.tail), nan=1), 1.0)
        with np.errstate(all="ignore"):
            steps = np.diff(np.cumprod(factors, axis=1), prepend=1.0, axis=1)
            net, gross = (it.sum(axis=1, keepdims=True) for it in (steps, np.abs(steps)))
            # Where rises and falls nearly cancel, proportions of their net would be huge. Then
            # the chain ladder's own amounts stand, and the rest goes by the size of each step.
            own = development.latest[:, None] * steps
            rest = reserves[:, None] - own.sum(axis=1, keepdims=True)
            by_size = own + rest * np.abs(steps) / gross
            amounts = np.where(np.abs(net) > gross / 2, reserves[:, None] * (steps / net), by_size)
        is_next = np.arange(ahead.shape[1]) == development.latest_age[:, None]
        amounts = np.where(gross == 0, reserves[:, None] * is_next, amounts)
        return require_in_scale(amounts + 0.0)

    def _ahead(self, development: Development) -> Mask:
        return np.arange(len(self.factors) + 1) >= development.latest_age[:, None]


def require_in_scale(amounts: Floats) -> Floats:
    if not (np.abs(amounts) < 1e290).all():
        raise NoAnswerError("factors develop to amounts too large to hold. Check them, and tail.")
    return amounts


def volume_pattern(development: Development) -> Pattern:
    """The triangle's own volume-weighted pattern, with no tail."""
    reciprocals = np.where(development.unreached, 1.0, ratio(development.before, development.after))
    return Pattern(development.factors, 1.0, reciprocals)


def as_pattern(factors: Any, development: Development, tail: float = 1.0) -> Pattern:
    """Typed or computed factors at the triangle's ages. Those that don't fit are refused."""
    triangle, given = development.triangle, read_factors(factors)
    tail = as_number("tail", tail, above=0)
    if not given.tail > 0:
        raise InputError(f"factors ends in a tail of {given.tail:g}. It must be above 0.")
    values, notes = _at_ages(given, triangle)
    steps = len(triangle.ages) - 1
    if len(values) < steps:
        ages = triangle.ages
        raise InputError(
            f"factors has {counted(len(values), 'age-to-age factor')}, and triangle needs {steps}, "
            f"from age {quoted(ages[0])} to {quoted(ages[-1])}. Give one for each step: 1 where "
            "there is no more development."
        )
    values = np.append(values[:steps], without_trailing_blanks(values[steps:]))
    for odd in values[steps:][values[steps:] <= 0][:1]:
        raise InputError(
            f"factors has {odd:g} past age {quoted(triangle.ages[-1])}, where a tail must be above "
            "0. Leave those cells blank, or enter 1."
        )
    with np.errstate(all="ignore"):
        notes = [*_doubts(values[:steps], development), *notes]
        own_tail = float(np.prod(values[steps:]) * given.tail)
        notes += _tail_notes(triangle, own_tail, tail, len(values) - steps)
        if not 1 / _FAR_FROM_THE_DATA < tail < _FAR_FROM_THE_DATA:
            notes.append(f"tail is {tail:.5g}, where 1.05 adds 5%: check it.")
        whole_tail = as_number("tail", tail * given.tail, above=1e-100)
        reciprocals = ratio(np.ones(len(values)), values)
    years = _years_per_age(triangle, given)
    return Pattern(values, whole_tail, reciprocals, years, (*notes, *given.notes))


def _age_numbers(triangle: Triangle) -> Floats | None:
    if triangle.age_axis.scale is None:
        return None
    return np.array([age_number(it) for it in triangle.ages])


def _at_ages(given: Factors, triangle: Triangle) -> tuple[Floats, list[str]]:
    """The factors from the triangle's first age on."""
    starts, ages, first = given.starts, _age_numbers(triangle), quoted(triangle.ages[0])
    if starts is None or ages is None or not given.headings:
        empty = triangle.age_axis.used.start
        if empty and len(given.values) >= empty + len(triangle.ages) - 1:
            raise InputError(
                f"triangle has no amount before age {first}, so it is unclear where factors "
                'starts. Put headings such as "12-24" above the factors.'
            )
        if ages is not None and ages[0] > (ages[1] - ages[0] if len(ages) > 1 else 12):
            return given.values, [f"Took the first factor as that from age {first}."]
        return given.values, []
    spacing = given.spacing or (ages[1] - ages[0] if len(ages) > 1 else 1)
    # One may count in months, and the other in years or quarters.
    months = 12 / triangle.ages_per_year
    for unit in (1, months, 1 / 12) if min(ages[0], starts[0]) > 0 else (1,):
        places = (ages * unit - starts[0]) / spacing
        skipped = round(places[0])
        is_even = np.allclose(places, skipped + np.arange(len(ages)), rtol=0.05 * (spacing < 1))
        if is_even and skipped == 0:
            return given.values, []
        if is_even and unit == 1 and 0 < skipped <= len(starts) and starts[0] > 0:
            return given.values[skipped:], []
        # A lone age over a factor might be its end, and so is not trusted to start late.
        if is_even and unit == 1 and skipped < 0 and age_number(given.headings[0]) > starts[0]:
            return np.append(np.full(min(-skipped, len(ages)), np.nan), given.values), []
    raise InputError(
        f"factors is headed {_some(given.headings)}, which does not fit the triangle's ages, "
        f"{_some(triangle.ages)}. Give factors from each of those ages to the next."
    )


def _some(labels: Any) -> str:
    return ", ".join(label_text(it)[:20] for it in labels[:3]) + (", …" if len(labels) > 3 else "")


def _years_per_age(triangle: Triangle, given: Factors) -> float | None:
    ages, origins = triangle.age_axis, triangle.origin_axis
    is_dated = bool(origins.scale and origins.scale.in_months)
    if is_dated and origins.step:
        return origins.step / 12 / triangle.ages_per_origin
    if months := ages.step_in_months:
        return months / 12
    if given.spacing in MONTHLY_STEPS:
        return (given.spacing or 12) / 12
    return None


def _tail_notes(triangle: Triangle, own_tail: float, tail: float, count: int) -> list[str]:
    if own_tail == 1 or np.isnan(own_tail):
        return []
    age = quoted(triangle.ages[-1])
    if tail == 1:
        beyond = counted(count, "factor") if count else "the last factor"
        return [f"Took {beyond} past age {age} as a tail of {own_tail:.5g}."]
    if abs(tail - own_tail) <= 1e-6 * abs(own_tail - 1):
        raise InputError(
            f"tail is {tail:.5g}, and factors already holds that tail past age {age}, so it would "
            "count twice. Leave tail out."
        )
    return [
        f"factors holds a tail of {own_tail:.5g} past age {age}, and tail multiplies it by "
        f"{tail:.5g}: check that both are meant."
    ]


def _doubts(factors: Floats, development: Development) -> list[str]:
    """Whether these are age-to-age factors at all, judged by the triangle's own."""
    if (not_positive := factors <= 0).any():
        step = int(not_positive.argmax())
        return [f"The factor {development.step_name(step)} is {factors[step]:.6g}: check it."]
    own = development.factors
    compared = (factors > 0) & (own > 0) & ~development.unreached
    given, seen = np.log(factors[compared]), np.log(own[compared])
    gap = float(given.sum() - seen.sum())
    # Factors to ultimate are near the products of the triangle's own.
    as_products = np.abs(given - np.cumsum(seen[::-1])[::-1]).sum()
    much_nearer = np.abs(given - seen).sum() / 3
    if len(given) > 2 and gap > 0.05 and as_products < much_nearer:
        return [
            "factors looks like factors to ultimate, which would make the reserve far too high. "
            "Give age-to-age factors: each over the next."
        ]
    if much_nearer > 0.02 and np.abs(given[::-1] - seen).sum() < much_nearer:
        return ["factors looks like the triangle's own in reverse. Give the youngest age first."]
    if abs(gap) > np.log(_FAR_FROM_THE_DATA):
        return [
            f"factors multiply to {np.exp(given.sum()):.4g}, and the triangle's own to "
            f"{np.exp(seen.sum()):.4g}: check that they are age-to-age factors for these ages."
        ]
    return []

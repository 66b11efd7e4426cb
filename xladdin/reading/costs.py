"""Costs as agencies write them: 46.9m, and TBD or -999 for one that is not known."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import NUMBER, Grid
from xladdin.inputs import counted
from xladdin.reading.labels import numbers_in, without_unknowns
from xladdin.reading.notes import About
from xladdin.spelling import parse_number
from xladdin.tables import Floats

_POWERS = {"k": 3, "thousand": 3, "m": 6, "mn": 6, "million": 6, "b": 9, "bn": 9, "billion": 9}
_WITH_UNIT = re.compile(rf"(.*\d) ?({'|'.join(_POWERS)})", re.IGNORECASE)


def with_unit(text: str) -> float:
    """The number that "$46.9m" stands for, or NaN."""
    found = _WITH_UNIT.fullmatch(text.strip())
    number = parse_number(found[1]) if found else None
    if not found or number is None:
        return np.nan
    return float(Decimal(repr(number)).scaleb(_POWERS[found[2].lower()]))


def read_costs(cells: Grid, notes: list[str]) -> Floats:
    """NaN for a cost that is not known."""
    cells = without_unknowns(cells, notes)
    scaled = np.full(cells.shape, np.nan)
    scaled[cells.words] = list(map(with_unit, cells.cells[cells.words]))
    has_unit = ~np.isnan(scaled)
    contents = np.where(has_unit, NUMBER, cells.contents).astype(np.int8)
    costs = numbers_in(replace(cells, contents=contents), notes)
    if has_unit.any():
        first = int(has_unit.argmax())
        found = f'{cells.place(first)}: "{cells.cells.flat[first]}"'
        for at in np.flatnonzero(abs(costs) > 0)[:1]:
            raise InputError(
                f"{found} has a unit, and {cells.place(at)} has none. Give every cost one, or none."
            )
        notes.append(About.DECODING(f"{found} was read as {scaled.flat[first]:,.15g}, and so on."))
        costs = np.where(has_unit, scaled, costs)
    return without_sentinels(costs, notes)


def without_sentinels(costs: Floats, notes: list[str]) -> Floats:
    """Where every negative cost is the same row of nines, it is a mark and no recovery."""
    negative = costs[costs < 0]
    if len(negative) < 2 or np.ptp(negative) or not re.fullmatch(r"-99+", f"{negative[0]:.15g}"):
        return costs
    found = f"{counted(len(negative), 'cost')} of {negative[0]:.0f}"
    notes.append(About.UNKNOWN(f"Took {found} as not known."))
    return np.where(costs < 0, np.nan, costs)

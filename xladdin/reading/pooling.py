"""Rows of a list that must not be added up: totals, and amounts of unlike kinds."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from xladdin.reading.columns import Columns, listed
from xladdin.reading.notes import About
from xladdin.reading.words import heading
from xladdin.tables import Floats, Ints

_MOST_KINDS = 20
_PAID = r"\b(paid|pay|pmt|payments?)\b"
_RESERVE = r"^((case|loss|claim|expense|indemnity) )?(reserves?|outstanding)\b"
_NOT_PAID = r"\b(incurred|reserves?|res|rsv|o ?s|outstanding|estimate|premium|count)\b"
_NOT_A_COST = r"^(void|cancel|revers|recover(y|ies)\b|salvage|subrogation|refund)"
# Two measures of the same losses, the likelier first.
_RIVALS = (
    (r"^gross\b", r"^net\b"),
    (r"^insured( loss)?$", r"^economic( loss)?$"),
    (r"^(adjusted|normali[sz]ed|indexed|real)\b", r"^(unadjusted|nominal|original)\b"),
    (r"^actuals?$", r"^(projected|forecast|budget|plan|expected)$"),
)
# These are rivals as an event's cost, but a provisional and a final payment add up.
_ESTIMATES = r"^(final|latest|revised)( estimate)?$", r"^(preliminary|provisional)( estimate)?$"


def check_pooling(
    table: Columns,
    among: Sequence[int],
    rows: Ints,
    amounts: Floats,
    times: np.ndarray,
    *,
    are_payments: bool,
) -> Iterator[str]:
    """Ask which `rows` to keep, or warn, where one of these columns tells them apart.

    `times` are equal for rows of the same date, or of the same origin and period.
    """
    # Kinds that the user kept are meant to be added: payments and case reserves make up incurred.
    chosen = [at for name in table.stated.once_kept().kept_by for at in table.matching(name)]
    for at in among:
        codes, kinds = table.codes(at)
        if not (1 < len(kinds) <= min(_MOST_KINDS, len(rows) - 1) and table.holds_names(at)):
            continue
        sums = np.bincount(codes[rows], amounts[rows], len(kinds)).astype(float)
        halves = np.array(kinds)[np.isclose(2 * sums, sums.sum(), 1e-3)].tolist()
        if sums.any() and (totals := _named(halves, r"\b(all|total)\b")):
            raise table.which_rows(f'"{totals[0]}" is the sum of the rest', at, totals + kinds)
        if at not in chosen:
            _refuse_rivals(
                table, at, rows, times, _RIVALS if are_payments else (*_RIVALS, _ESTIMATES)
            )
        if table.headed([at], r"\b(currency|ccy)\b") or len(_named(kinds, r"^[mb]illions?$")) > 1:
            text = f"Added up amounts in {listed(kinds)}: convert them first, or use --where."
            yield About.DOUBTED_LABELS(text)
        if are_payments and at not in chosen:
            yield from _check_transactions(table, at, kinds, sums)


def _refuse_rivals(
    table: Columns, at: int, rows: Ints, times: np.ndarray, pairs: Sequence[tuple[str, str]]
) -> None:
    """Rivals cover much the same times. Final costs up to a year and provisional after it don't."""
    codes, kinds = table.codes(at)
    for pair in pairs:
        rivals = [it for pattern in pair for it in _named(kinds, pattern)[:1]]
        covered = [times[rows][codes[rows] == kinds.index(it)] for it in rivals]
        if len(rivals) == 2 and len(np.intersect1d(*covered)) > 0.8 * len(np.union1d(*covered)):
            cause = f"{listed(rivals)} would count the losses twice"
            raise table.which_rows(cause, at, rivals + kinds)


def _check_transactions(table: Columns, at: int, kinds: list[str], sums: Floats) -> Iterator[str]:
    paid = _named(kinds, _PAID)
    unpaid = [it for it in _named(kinds, _NOT_PAID if paid else _RESERVE) if it not in paid]
    # Beside P, an R is for reserves, unless its amounts are negative as recoveries are.
    if sorted(map(heading, kinds)) == ["p", "r"] and table.headed(
        [at], r"\b(tran|txn|entry|kind)|^type$"
    ):
        unpaid = _named(np.array(kinds)[sums * sums.sum() >= 0].tolist(), "^r$")
    if 0 < len(unpaid) < len(kinds):
        likeliest = paid + [it for it in kinds if it not in unpaid]
        raise table.which_rows("Payments are mixed with other amounts", at, likeliest + unpaid)
    if added := _named(np.array(kinds)[sums * sums.sum() > 0].tolist(), _NOT_A_COST):
        yield About.DOUBTED_LABELS(
            f"Added the rows of {listed(added)} as if they were payments: change their sign, or "
            "leave them out with --where."
        )


def _named(kinds: list[str], pattern: str) -> list[str]:
    return [it for it in kinds if re.search(pattern, heading(it))]

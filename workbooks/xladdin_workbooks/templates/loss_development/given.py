"""The user's files as the workbook's inputs."""

from __future__ import annotations

import re
from dataclasses import dataclass

from xladdin.datasets import taylor_ashe
from xladdin.errors import InputError
from xladdin_udfs import FORMULAS, CellError
from xladdin_udfs.calling import call
from xladdin_workbooks.template import Data, Rows, as_rows

LARGEST_SIMULATION = 20
EXAMPLE = as_rows(taylor_ashe())


@dataclass(frozen=True)
class Inputs:
    """What the yellow cells start with."""

    triangle: Rows
    basis: str
    exposure: Rows
    is_premium: bool
    price_index: Rows
    is_example: bool

    @classmethod
    def of(cls, given: Data) -> Inputs:
        if given.exposure and not given.table:
            raise InputError("An exposure is given, but no triangle. Give the data file too.")
        triangle = given.table or EXAMPLE
        if _is_list_of_payments(triangle):
            triangle = _summed(triangle, given.notes)
        exposure, price_index = _exposure_and_index(given.exposure or [])
        is_premium = bool(exposure) and "premium" in str(exposure[0][-1]).casefold()
        if is_premium and not price_index:
            given.notes.append(
                "The premium was taken as a volume in real terms, which hides any inflation in it. "
                "To deflate it, add a third column headed price index."
            )
        basis = _likely_basis(triangle, given.notes)
        deflate = is_premium and bool(price_index)
        return cls(triangle, basis, exposure, deflate, price_index, is_example=not given.table)

    @property
    def rows(self) -> int:
        """Room for 20 origins, or for the data and their next diagonal; labels included."""
        return max(LARGEST_SIMULATION, len(self.triangle), len(self.exposure)) + 1

    @property
    def columns(self) -> int:
        return max(LARGEST_SIMULATION, len(self.triangle[0])) + 1

    @property
    def periods(self) -> int:
        """Room for the calendar periods, past and future."""
        return max(self.rows + self.columns, 2 * self.columns, len(self.price_index))


def _is_list_of_payments(table: Rows) -> bool:
    """Three headed columns in which an origin comes more than once, as it can't in a triangle."""
    origins = [row[0] for row in table[1:]]
    is_headed = all(isinstance(cell, str) and not re.search(r"\d", cell) for cell in table[0])
    return len(table[0]) == 3 and is_headed and len(set(origins)) < len(origins)


def _summed(payments: Rows, notes: list[str]) -> Rows:
    columns = [[[row[at]] for row in payments] for at in range(3)]
    triangle = call(FORMULAS["MAKETRIANGLE"], *columns, "cumulative")
    remarks = call(FORMULAS["MAKETRIANGLE"], *columns, "notes")
    if not isinstance(triangle, list) or isinstance(triangle[0][0], CellError):
        raise InputError(f"loss-development can't use this list of payments: {remarks}")
    origin, period, amount = payments[0]
    notes.append(
        f"Summed {amount} into a triangle by {origin} and {period}, taking each row as one "
        "payment, not as a running total."
    )
    if remarks != "OK":
        notes.append(str(remarks))
    return triangle


def _likely_basis(triangle: Rows, notes: list[str]) -> str:
    """Cumulative, unless the fit refuses that and points to increments."""
    fit = call(FORMULAS["TRIANGLEREG"], triangle, "n")
    if isinstance(fit, CellError) and "incremental" in fit.cause:
        notes.append(
            "The triangle can't be cumulative, so it was taken as incremental. "
            "Check the basis on the Data sheet."
        )
        return "incremental"
    return "cumulative"


def _exposure_and_index(table: Rows) -> tuple[Rows, Rows]:
    """Each in one or two columns, though the exposure may have come in rows."""
    if not table or len(table[0]) <= 2:
        return table, []
    if len(table) <= 2:
        return list(zip(*table, strict=True)), []
    if len(table[0]) == 3 and re.search("price|cpi|inflation", str(table[0][2]), re.IGNORECASE):
        exposure, index = (
            [(row[0], row[at]) for row in table if row[at] not in (None, "")] for at in (1, 2)
        )
        return exposure, index
    raise InputError(
        f"exposure is {len(table):,} x {len(table[0]):,}. Give one column of volumes, or two with "
        "the origins first, or add a third headed price index."
    )

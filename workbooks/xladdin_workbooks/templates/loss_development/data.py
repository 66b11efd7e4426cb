"""The Data sheet, and the fit that the other sheets read."""

from __future__ import annotations

from dataclasses import dataclass

from xladdin.errors import InputError
from xladdin_udfs import FORMULAS, CellError
from xladdin_udfs.calling import call
from xladdin_workbooks.kit import Beside, Call, Choice, Paste, Sheet
from xladdin_workbooks.template import Rows

FIT = Call("TRIANGLEREG", triangle="triangle", exposure="exposure", basis="basis")
_LEAST_ROOM = 21


@dataclass(frozen=True)
class Room:
    """The largest triangle that the workbook takes, labels included."""

    rows: int
    columns: int

    @classmethod
    def around(cls, triangle: Rows, exposure: Rows) -> Room:
        """Room for 20 by 20, or for the data and their next diagonal."""
        rows = max(len(triangle), len(exposure)) + 1
        return cls(max(_LEAST_ROOM, rows), max(_LEAST_ROOM, len(triangle[0]) + 1))


def likely_basis(triangle: Rows, notes: list[str]) -> str:
    """Cumulative, unless the fit refuses that and points to increments."""
    fit = call(FORMULAS["TRIANGLEREG"], triangle, "n")
    if isinstance(fit, CellError) and "incremental" in fit.cause:
        notes.append(
            "The triangle can't be cumulative, so it was taken as incremental. "
            "Check the basis on the Data sheet."
        )
        return "incremental"
    return "cumulative"


def upright(exposure: Rows) -> Rows:
    """The exposure in one or two columns, though it may have come in rows."""
    if not exposure or len(exposure[0]) <= 2:
        return exposure
    if len(exposure) > 2:
        raise InputError(
            f"exposure is {len(exposure):,} x {len(exposure[0]):,}. Give one column of volumes, "
            "or two with the origins first."
        )
    return list(zip(*exposure, strict=True))


def sheet(triangle: Rows, exposure: Rows, basis: str, room: Room) -> Sheet:
    return Sheet(
        "Data",
        "Data",
        "Origins down and ages across, with labels. Clear an area, then paste values at its "
        "top left. Exposure, if any, is a volume per origin in real terms.",
        [
            Choice(
                "basis",
                "The amounts are",
                basis,
                ("cumulative", "incremental", "log"),
                hint="Log means the logarithms of the increments.",
            ),
            Beside(
                Paste("exposure", "The exposure", exposure, rows=room.rows, columns=2),
                Paste("triangle", "The triangle", triangle, rows=room.rows, columns=room.columns),
                widths=(3, 7),
            ),
        ],
        freeze="triangle",
    )

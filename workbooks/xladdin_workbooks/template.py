"""What a template is, and the data it is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from xladdin.tables import Labelled
from xladdin_udfs.cells.writing import to_cells
from xladdin_workbooks.kit import Book
from xladdin_workbooks.kit.canvas import Constant

Rows: TypeAlias = Sequence[Sequence[Constant]]


@dataclass(frozen=True)
class Data:
    """The user's tables, where given. A template adds to `notes` what it assumes about them."""

    table: Rows | None = None
    exposure: Rows | None = None
    notes: list[str] = field(default_factory=list)
    # For a triangle: what its amounts are, and the heading of their column if it is a list.
    basis: str | None = None
    amount: str | None = None


@dataclass(frozen=True)
class Template:
    """`lay_out` raises `InputError` for data it can't use, and so does a build in which one of
    the cells named in `essential` is an error."""

    name: str
    help: str
    lay_out: Callable[[Data], Book]
    essential: tuple[str, ...]
    takes_exposure: bool = False


def as_rows(table: Labelled) -> Rows:
    """A bundled table as cells, labels included."""
    return to_cells(table)  # type: ignore[return-value]

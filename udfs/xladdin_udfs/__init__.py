"""The spreadsheet formulas as Python functions: `xladdin_udfs.BOOTCORR(x, y, "p_value")`.

Each takes what a host passes (scalars, lists of rows, None), returns a plain scalar or a list of
rows, and never raises. An error, in or out, is a `CellError`.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from xladdin_udfs.calling import as_function
from xladdin_udfs.cells.values import CellError, Cells
from xladdin_udfs.formulas import FORMULAS

globals().update({name: as_function(formula) for name, formula in FORMULAS.items()})

__all__ = ["FORMULAS", "CellError"]
__all__ += FORMULAS

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Cells]: ...

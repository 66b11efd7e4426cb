"""The xlwings module: every registered formula as an `xw.func`, with its argument help."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import xlwings as xw

from xladdin_udfs.calling import as_function
from xladdin_udfs.formulas import FORMULAS
from xladdin_udfs.hosts.excel.com import CATEGORY, call_from_com
from xladdin_udfs.registry import Formula


def _as_xlwings_function(formula: Formula) -> Callable[..., Any]:
    function = xw.func(category=CATEGORY)(as_function(formula, call_from_com))
    # "raw" bypasses xlwings' converters, which would turn error cells into blanks.
    for argument in formula.arguments:
        function = xw.arg(argument.name, "raw", doc=formula.help_of(argument))(function)
    return xw.ret("raw")(function)


globals().update({name: _as_xlwings_function(formula) for name, formula in FORMULAS.items()})

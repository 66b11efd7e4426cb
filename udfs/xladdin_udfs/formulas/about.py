"""ADDININFO: what is installed."""

from __future__ import annotations

import platform
from dataclasses import dataclass

import xladdin
from xladdin.results import Result
from xladdin.tables import Table
from xladdin_udfs.registry import Example, Formula


@dataclass(frozen=True)
class AddinInfo(Result):
    version: str = xladdin.__version__
    python: str = platform.python_version()

    @property
    def formulas(self) -> Table:
        # Imported here because that list includes this module's formula.
        from xladdin_udfs.formulas import FORMULAS

        formulas = FORMULAS.values()
        return Table(
            {
                "name": [formula.name for formula in formulas],
                "call": [formula.signature for formula in formulas],
                "description": [formula.help for formula in formulas],
            }
        )


ADDININFO = Formula(
    name="ADDININFO",
    help="The version of xladdin that is answering, and the list of its formulas.",
    compute=AddinInfo,
    labels={"version": "The version of xladdin.", "python": "The version of Python."},
    tables={"formulas": "Each formula, with its arguments and what it does."},
    example=Example({"show": "notes"}, "OK", source="the calling convention"),
)

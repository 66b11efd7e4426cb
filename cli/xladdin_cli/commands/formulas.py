"""`xladdin formulas`: the list, or one formula's help."""

import difflib
import re
import shutil
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from xladdin.errors import InputError
from xladdin_cli import output

if TYPE_CHECKING:
    from xladdin_udfs.registry import Formula


def formulas(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="A formula, in any case.")] = None,
) -> None:
    """List the formulas, or explain one with an example."""
    from xladdin_udfs.formulas import FAMILIES

    if name is not None:
        _explain(find_formula(name))
        return
    for heading, family in FAMILIES.items():
        _section(heading, {formula.name: formula.help for formula in family})
    output.say("For arguments and an example: xladdin formulas NAME")


def find_formula(name: str) -> "Formula":
    from xladdin_udfs.formulas import FORMULAS

    if name.upper() in FORMULAS:
        return FORMULAS[name.upper()]
    close = difflib.get_close_matches(name.upper(), FORMULAS, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    raise InputError(f'There is no formula "{name}".{hint} For the list: xladdin formulas')


def _explain(formula: "Formula") -> None:
    from xladdin_udfs.reference import as_constant, example_call

    output.say(f"{formula.signature}\n\n{textwrap.fill(formula.help, _width())}\n")
    _section("Arguments", {it.name: formula.help_of(it) for it in formula.arguments})
    _distributions(formula)
    _section("Labels", formula.labels)
    _section("Tables", formula.tables)
    given = formula.example.arguments
    in_shell = [
        _shell_word(name, as_constant(value)) for name, value in given.items() if value is not None
    ]
    output.say(f"Example\n  {example_call(formula)}")
    output.say(" ".join(["  xladdin run", formula.name, *in_shell]))
    output.say(f"  gives {as_constant(formula.example.expect)} ({formula.example.source})")


def _distributions(formula: "Formula") -> None:
    from xladdin.distributions.parsing import FAMILIES, usage
    from xladdin_udfs.cells.distributions import DistributionOrData
    from xladdin_udfs.cells.marginals import Marginals

    takes_one = any(isinstance(it.kind, DistributionOrData | Marginals) for it in formula.inputs)
    if takes_one or formula.name == "DISTSPEC":
        text = (
            f"{', '.join(map(usage, FAMILIES))}. A lognormal's mu and sigma are of its logarithm."
        )
        _section("Distributions", {"": text})


def _section(heading: str, entries: Mapping[str, str]) -> None:
    if not entries:
        return
    output.say(heading)
    margin = max(map(len, entries)) + 4
    for name, text in entries.items():
        first = f"  {name}".ljust(margin)
        output.say(
            textwrap.fill(text, _width(), initial_indent=first, subsequent_indent=" " * margin)
        )
    output.say()


def _width() -> int:
    return min(max(shutil.get_terminal_size((100, 24)).columns - 1, 60), 100)


def _shell_word(name: str, constant: str) -> str:
    """Double quotes are the ones that every shell knows, so the text inside goes without."""
    text = constant.replace('"', "")
    return f"{name}={text}" if re.fullmatch(r"[\w.-]+", text) else f'"{name}={text}"'

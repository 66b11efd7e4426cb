"""`xladdin run`: one formula, on literals and files."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument

from xladdin.errors import NoAnswerError
from xladdin_cli import flags, output
from xladdin_cli.commands.formulas import find_formula

if TYPE_CHECKING:
    from xladdin_udfs.cells.values import Cells
    from xladdin_udfs.registry import Formula


def run(
    name: Annotated[str, Argument(metavar="FORMULA", help="See: xladdin formulas")],
    words: Annotated[
        list[str] | None,
        Argument(metavar="ARG...", help="A literal, FILE or FILE:Column; or name=ARG."),
    ] = None,
    sheet: flags.Sheet = None,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
    encoding: flags.Encoding = None,
    delimiter: flags.Delimiter = None,
) -> None:
    """Run one formula and print its result as CSV.

    For example: xladdin run BOOTCORR costs.csv:Fire costs.csv:Hail p_value seed=1
    """
    from xladdin_cli.arguments import ArgumentReader
    from xladdin_cli.results import print_result
    from xladdin_workbooks.reading import ReadOptions

    formula = find_formula(name)
    reader = ArgumentReader(sheet, ReadOptions(decimal, date_order, encoding, delimiter))
    with output.progress(formula.name) as step:
        step("reading")
        arguments = reader.read_all(formula, words or [])
        step("computing")
        result, notes = _evaluate(formula, arguments)
    output.note([*reader.notes, *_zero_notes(formula, arguments), *notes])
    print_result(result)


def _evaluate(formula: "Formula", arguments: dict[str, object]) -> tuple["Cells", list[str]]:
    """The result, and any notes that it does not show in full."""
    from xladdin_udfs.calling import call

    result = _unless_failed(formula, call(formula, **arguments))
    if not formula.shows:
        return result, []
    notes = call(formula, **arguments | {"show": "notes"})
    if result == notes:
        # A failed call gives its cause as its notes, which would pass for success.
        _unless_failed(formula, call(formula, **arguments | {"show": "summary"}))
    shown = result == notes or (isinstance(result, list) and result[-1] == ["notes", notes])
    return result, [] if shown or notes == "OK" else [str(notes)]


def _unless_failed(formula: "Formula", result: "Cells") -> "Cells":
    from xladdin_udfs import CellError

    first = result[0][0] if isinstance(result, list) and len(result) == 1 else result
    if isinstance(first, CellError):
        raise NoAnswerError(f"{formula.name} gives {first.code}: {first.cause}")
    return result


def _zero_notes(formula: "Formula", arguments: dict[str, object]) -> list[str]:
    """A typed 0 is seldom meant as "left out". The formula itself notes the likeliest cases."""
    return [
        f"{option.name}: 0 takes the default ({default}); write '\"0\"' for a true zero."
        for option in formula.options
        if formula.shows and arguments.get(option.name) == 0 and not option.zero_may_be_meant
        if (default := formula.default_of(option)) not in ("", "0")
    ]

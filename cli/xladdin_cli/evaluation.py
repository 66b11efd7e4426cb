"""One formula on a command's arguments: its result, and the notes that go beside it."""

import warnings
from collections.abc import Callable, Mapping

import numpy as np

from xladdin.errors import NoAnswerError, XladdinError
from xladdin.inputs import as_word
from xladdin.reading.questions import OpenQuestions
from xladdin_cli.arguments import read_all
from xladdin_cli.command import Command
from xladdin_udfs.calling import answer, notes_so_far, read_arguments
from xladdin_udfs.cells.values import CellError, Cells, error_cell
from xladdin_udfs.files.references import Files
from xladdin_udfs.registry import NOTES, SUMMARY, Formula


def evaluate(
    formula: Formula, command: Command, files: Files, step: Callable[[str], None]
) -> tuple[Cells, list[str]]:
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        step("reading")
        given, arranged = read_all(formula, command, files)
        notes = [*arranged.notes, *_zero_notes(formula, given)]
        try:
            show = formula.default_show if formula.shows else None
            if word := given.pop("show", None):
                show = as_word("show", word, formula.shows)
            read = read_arguments(formula, given, arranged.stated.once_kept())
            arranged.require_use(formula)
            step("computing")
            result = answer(formula, *read, show)
            own = "OK" if show in (None, SUMMARY, NOTES) else notes_so_far(formula, *read)
        except OpenQuestions:
            raise
        except XladdinError as error:
            result = error_cell(error)
    if isinstance(result, CellError):
        raise NoAnswerError(f"{formula.name} gives {result.code}: {result.cause}")
    return result, notes if own == "OK" else [*notes, own]


def _zero_notes(formula: Formula, arguments: Mapping[str, object]) -> list[str]:
    """A typed 0 is seldom meant as "left out". The formula itself notes the likeliest cases."""
    return [
        f"{option.name}: 0 takes the default ({default}); write '\"0\"' for a true zero."
        for option in (*formula.options, *formula.later_options)
        if formula.shows and arguments.get(option.name) == 0 and not option.zero_may_be_meant
        if (default := formula.default_of(option)) not in ("", "0")
    ]

"""Writing the workbooks that commands make."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from xladdin.errors import InputError
from xladdin_cli import output

if TYPE_CHECKING:
    from xladdin_workbooks.build import Built


def check_free(paths: Iterable[Path], force: bool) -> None:
    taken = [str(path) for path in paths if os.path.lexists(path)]
    if taken and not force:
        verb = "exists" if len(taken) == 1 else "exist"
        raise InputError(
            f"{', '.join(taken)} already {verb}. Give --force to overwrite, or -o to go elsewhere."
        )


def save(path: Path, book: bytes) -> None:
    from xladdin_udfs.hosts.files import write_atomically

    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, book)


def report(path: Path, built: "Built") -> None:
    output.note(built.notes)
    output.say(f"Wrote {path}")
    output.say_aligned(built.headlines, indent="  ")

"""`xladdin demo`: every analysis template, computed on the bundled data."""

from pathlib import Path
from typing import Annotated

from typer import Option

from xladdin.errors import InputError
from xladdin_cli import flags, output
from xladdin_cli.workbook_files import check_free, report, save


def demo(
    folder: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="The folder to write to.")
    ] = Path(),
    force: flags.Force = False,
) -> None:
    """Write the example workbooks and print their results."""
    from xladdin_workbooks.build import TEMPLATES, build

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder.")
    paths = {name: folder / f"{name}.xlsx" for name in TEMPLATES}
    check_free(paths.values(), force)
    books = {}
    with output.progress("Building") as step:
        for name, path in paths.items():
            step(name)
            books[path] = build(name)
    for path, built in books.items():
        save(path, built.book)
    for path, built in books.items():
        report(path, built)

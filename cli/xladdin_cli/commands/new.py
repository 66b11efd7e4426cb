"""`xladdin new`: one template, computed on the user's data."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from xladdin.errors import InputError
from xladdin_cli import flags, output
from xladdin_cli.workbook_files import check_free, report, save


def new(
    template: Annotated[
        str, Argument(metavar="TEMPLATE", help="Such as loss-development or self-test.")
    ],
    data: Annotated[
        Path | None, Option("--data", metavar="FILE", help="Your table. Default: bundled data.")
    ] = None,
    sheet: flags.Sheet = None,
    exposure: Annotated[
        Path | None, Option("--exposure", metavar="FILE", help="One volume per origin.")
    ] = None,
    basis: Annotated[
        str | None,
        Option("--basis", metavar="BASIS", help="A triangle's amounts: cumulative or incremental."),
    ] = None,
    amount: Annotated[
        str | None,
        Option("--amount", metavar="COLUMN", help="The amounts, in a long triangle with several."),
    ] = None,
    host: Annotated[
        str,
        Option(
            "--host",
            metavar="HOST",
            help="addin (Excel on Windows, Calc), macro (an .xlsm for Windows), "
            "lite (Excel on Mac and the web) or values (no formulas).",
        ),
    ] = "addin",
    out: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Default: TEMPLATE.xlsx, or .xlsm."),
    ] = None,
    force: flags.Force = False,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
    encoding: flags.Encoding = None,
    delimiter: flags.Delimiter = None,
) -> None:
    """Write a workbook from a template, computed on your data."""
    from xladdin_workbooks.build import build, host_named
    from xladdin_workbooks.reading import ReadOptions

    path = _destination(out, template, host_named(host).suffix)
    if path.exists() and any(path.samefile(source) for source in (data, exposure) if source):
        raise InputError(f"{path} holds your data, and would be lost. Give another name with -o.")
    check_free([path], force)
    options = ReadOptions(decimal, date_order, encoding, delimiter)
    with output.progress(f"Building {template}"):
        built = build(
            template,
            data=data,
            sheet=sheet,
            exposure=exposure,
            basis=basis,
            amount=amount,
            host=host,
            read_options=options,
        )
    save(path, built.book)
    report(path, built)


def _destination(out: Path | None, template: str, suffix: str) -> Path:
    if out is None or out.is_dir():
        return (out or Path()) / f"{template}{suffix}"
    if not out.suffix:
        return out.with_suffix(suffix)
    if out.suffix.lower() != suffix:
        raise InputError(f"{out} must end in {suffix}, or Excel won't open it.")
    return out

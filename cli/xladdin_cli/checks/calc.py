"""Is LibreOffice here, and does it have the extension?"""

from collections.abc import Iterator

from xladdin_cli.checks.findings import Finding, Status
from xladdin_cli.computer import Computer


def extension(_: Computer, *, wanted: bool) -> Iterator[Finding]:
    """Many have LibreOffice and never use it, so a lack is a fault only if Calc is `wanted`."""
    from xladdin_udfs.hosts import calc

    if calc.find_unopkg() is None:
        yield Finding(
            Status.BROKEN if wanted else Status.UNCHECKED,
            "LibreOffice was not found.",
            "To use Calc, install LibreOffice and run: xladdin install calc",
        )
    elif not calc.is_installed():
        yield Finding(
            Status.BROKEN if wanted else Status.WARNING,
            "LibreOffice does not have the extension.",
            "To use Calc, close it and run: xladdin install calc",
        )
    else:
        yield Finding(Status.OK, "LibreOffice has the extension.")
        yield Finding(
            Status.UNCHECKED,
            "Which Python and formulas the extension was built for.",
            "After moving or upgrading xladdin, run xladdin install calc again.",
        )

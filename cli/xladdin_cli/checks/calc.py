"""Is LibreOffice here, and does it have the extension?"""

from collections.abc import Iterator

from xladdin_cli.checks.findings import Finding, Status
from xladdin_cli.computer import Computer
from xladdin_udfs.hosts import calc
from xladdin_udfs.hosts.calc.extension import FILE_NAME
from xladdin_udfs.hosts.calc.locations import profile_folder
from xladdin_udfs.hosts.package import read_package


def extension(here: Computer, *, wanted: bool) -> Iterator[Finding]:
    """Many have LibreOffice and never use it, so a lack is a fault only if Calc is `wanted`."""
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
        yield _freshness(here)


def _freshness(here: Computer) -> Finding:
    again = "Close LibreOffice and run: xladdin install calc"
    cache = profile_folder() / "user/uno_packages/cache/uno_packages"
    # A replaced copy stays beside the new one for a while.
    copy = max(cache.glob(f"*/{FILE_NAME}"), key=lambda path: path.stat().st_mtime, default=None)
    if copy is None:
        return Finding(Status.UNCHECKED, f"The extension is listed, but not in {cache}.", again)
    for name, content in read_package(calc.build_extension(here.python)).items():
        if not (copy / name).is_file() or (copy / name).read_bytes() != content:
            found = "The extension was built for another Python, or by another version of xladdin."
            return Finding(Status.BROKEN, found, again)
    return Finding(Status.OK, "The extension matches this Python and set of formulas.")

"""`xladdin doctor`: why the formulas might not work here, and what to do."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Annotated

from typer import Argument

from xladdin import __version__
from xladdin.errors import XladdinError
from xladdin_cli import computer, output
from xladdin_cli.checks.findings import Check, Finding, Status, run_checks
from xladdin_cli.commands.install import chosen_programs


def doctor(
    program: Annotated[str | None, Argument(metavar="excel|calc", help="Default: both.")] = None,
) -> None:
    """Check the installation, and say how to mend it."""
    here = computer.this_computer()
    checks = _checks(here, chosen_programs(program))
    output.say(f"xladdin {__version__} on {here.platform}")
    width = max(map(len, Status))
    counts: Counter[Status] = Counter()
    for topic, finding in run_checks(checks, here):
        counts[finding.status] += 1
        output.say(output.one_line(f"{finding.status:{width}}  {topic}: {finding.found}"))
        if finding.advice:
            output.say(output.one_line(f"{'':{width}}  {finding.advice}"))
    output.say("No spreadsheet was opened. To test one, open the file from: xladdin new self-test")
    if broken := counts[Status.BROKEN]:
        raise XladdinError(f"{broken} of {counts.total()} findings show a fault. Mend the first.")


def _checks(here: computer.Computer, programs: tuple[str, ...]) -> dict[str, Check]:
    from xladdin_cli.checks import addin, calc, office, python

    checks: dict[str, Check] = {"Python": python.example}
    if "excel" in programs and here.is_windows:
        checks |= {
            "Python's source": python.store_python,
            "pywin32": python.com_server,
            "Add-in": addin.addin,
            "Macro workbooks": addin.settings,
            "xlwings' DLL": addin.dlls,
            "Excel's version": office.version,
            "Excel's source": office.store_office,
            "Excel's settings": office.disabled_addins,
            "Policy": office.office_policy,
            "Child processes": office.defender_rules,
            "Antivirus": addin.antivirus,
        }
    elif "excel" in programs:
        checks["Excel"] = _excel_elsewhere
    if "calc" in programs:
        checks["Calc"] = partial(calc.extension, wanted=programs == ("calc",))
    return checks


def _excel_elsewhere(_: computer.Computer) -> Iterator[Finding]:
    yield Finding(Status.UNCHECKED, "This is not Windows.", computer.USE_LITE)

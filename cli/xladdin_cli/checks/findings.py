"""What a check reports."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from xladdin_cli.computer import Computer


class Status(StrEnum):
    OK = "ok"
    WARNING = "warning"
    BROKEN = "BROKEN"
    UNCHECKED = "not checked"


@dataclass(frozen=True)
class Finding:
    status: Status
    found: str
    advice: str = ""


Check = Callable[[Computer], Iterator[Finding]]


def run_checks(checks: Mapping[str, Check], here: Computer) -> Iterator[tuple[str, Finding]]:
    """Each finding with its topic. A check that can't finish says so, and the rest still run."""
    for topic, check in checks.items():
        try:
            for finding in check(here):
                yield topic, finding
        except Exception as error:
            found = f"The check stopped: {type(error).__name__}: {error}"
            yield topic, Finding(Status.UNCHECKED, found, "Mend that, and run this again.")

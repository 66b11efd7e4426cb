"""Calc's end of the pipe to the worker: one line of JSON out, one back.

A copy runs in LibreOffice's own Python, which may be 3.8 and has only the standard library.
"""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import time
from contextlib import suppress
from typing import Any

READY = b"xladdin is ready\n"
# After a failed start, a sheet of many formulas should not wait for many more.
_SECONDS_BEFORE_ANOTHER_START = 5
# LibreOffice points these at its own Python and libraries.
_CALCS_OWN = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")


class WorkerError(Exception):
    """The worker does not start, or ends without answering."""


def clean_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in _CALCS_OWN}


class Worker:
    """Starts on the first call, and again after a crash."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: Any = None
        self._failure, self._next_start = "", 0.0

    def call(self, name: str, arguments: list[Any]) -> Any:
        request = json.dumps([name, arguments]).encode() + b"\n"
        # Formulas have no side effects, so one that met a dead worker can be asked again.
        for _ in range(2):
            if self._process is None:
                self.start()
            with suppress(OSError, ValueError):
                self._process.stdin.write(request)
                self._process.stdin.flush()
                return json.loads(self._process.stdout.readline())
            self.stop()
        raise WorkerError(f"Python stopped twice while calculating {name}. Try less data.")

    def start(self) -> None:
        if time.monotonic() < self._next_start:
            raise WorkerError(self._failure)
        try:
            self._launch()
        except OSError as error:
            self._failure = (
                f"{self._command[0]} can't run xladdin: {error}. "
                "Run xladdin install calc from a Python that has it."
            )
            self._next_start = time.monotonic() + _SECONDS_BEFORE_ANOTHER_START
            raise WorkerError(self._failure) from error

    def _launch(self) -> None:
        with tempfile.TemporaryFile() as complaints:
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=complaints,
                env=clean_environment(),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            # Anything earlier was printed by the interpreter's own start-up files.
            if not any(line.endswith(READY) for line in self._process.stdout):
                self.stop()
                complaints.seek(0)
                lines = complaints.read().decode(errors="replace").strip().splitlines()
                raise OSError(lines[-1] if lines else "it ended at once")

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                process.kill()

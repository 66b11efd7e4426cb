"""The process that answers Calc, in our own Python. It ends when its input closes."""

from __future__ import annotations

import json
import os
import sys
import threading
from queue import SimpleQueue
from typing import Any

from xladdin_udfs.calling import call
from xladdin_udfs.cells.values import CellError
from xladdin_udfs.formulas import FORMULAS
from xladdin_udfs.hosts.calc.client import READY

# Calc's numbers for its errors. Those with no name in Excel, such as Err:502, count as #VALUE!.
ERROR_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_CODE_OF_NUMBER = {number: code for code, number in ERROR_NUMBERS.items()}


def answer(request: bytes) -> bytes:
    """`[name, arguments]` in and cells out, with an error either way as `{"error": number}`."""
    name, arguments = json.loads(request, object_hook=_error_from_calc)
    result = call(FORMULAS[name], *arguments) if name in FORMULAS else CellError("#NAME?")
    return json.dumps(result, default=_error_to_calc).encode() + b"\n"


def _error_from_calc(error: dict[str, Any]) -> CellError:
    return CellError(_CODE_OF_NUMBER.get(error["error"], "#VALUE!"))


def _error_to_calc(error: CellError) -> dict[str, int]:
    return {"error": ERROR_NUMBERS.get(error.code, ERROR_NUMBERS["#VALUE!"])}


def _listen(requests: SimpleQueue[bytes], descriptor: int) -> None:
    """In a thread of its own, so that the worker ends with Calc even in mid-calculation."""
    try:
        with os.fdopen(descriptor, "rb") as lines:
            for line in lines:
                requests.put(line)
    finally:
        os._exit(0)


def serve() -> None:
    # The pipes move off the standard streams, where a library's print would corrupt an answer
    # and, on Windows, a waiting read would block the loading of DLLs.
    incoming, outgoing = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, incoming), daemon=True).start()
    with os.fdopen(outgoing, "wb") as answers:
        answers.write(READY)
        while True:
            answers.flush()
            answers.write(answer(requests.get()))


if __name__ == "__main__":
    serve()

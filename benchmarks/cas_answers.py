"""Every reserving method on the 779 CAS squares: finite numbers, or an error that names the cause.

Usage: python benchmarks/cas_answers.py path/to/cas_1988_1997.csv
"""

import csv
import math
import re
import sys
import warnings
from collections import Counter, defaultdict

import xladdin_udfs
from xladdin_udfs import CellError

SIZE = 10
WITH_METHODS = ("BACKTEST", "RESERVERANGE")
# Each cause, and the words by which a message names it. Any other message is a failure.
CAUSES = {
    "nothing paid": "no positive increment|no amount but zero|has [0-9]+ usable increments?, 0 of",
    "no factor": "no usable factor|no positive factor|does not grow",
    "no loss ratio": "gives no loss ratio",
    "no level": "level is unknown|level must be positive|has no level",
    "too few cells": "measure the scatter|usable increment|design is singular|no standard error",
    "no odp fit": "fit has no solution",
    "unstable": "too thin (to|for)|times the sum of its medians|times all that was paid[^:]",
}


def read_squares(path):
    """Each company line's paid triangle at the end of 1997, and its premiums, as ranges."""
    paid = defaultdict(lambda: [[None] * SIZE for _ in range(SIZE)])
    premium = defaultdict(lambda: [None] * SIZE)
    with open(path, newline="", encoding="utf-8") as file:  # noqa: PTH123
        for row in csv.DictReader(file):
            key = row["line"], row["group"]
            origin, age = int(row["accident_year"]) - 1988, int(row["lag"]) - 1
            premium[key][origin] = [float(row["net_premium"])]
            if origin + age < SIZE:
                paid[key][origin][age] = float(row["cum_paid"])
    return {key: (paid[key], premium[key]) for key in paid}


def calls(paid, premium):
    """Each method's formula, arguments, and the result that is its answer."""
    yield "CHAINLADDER", "CHAINLADDER", (paid,), {}, "reserve"
    yield "CHAINLADDER, Mack's error", "CHAINLADDER", (paid,), {}, "reserve_se"
    yield "BORNFERG, 70%", "BORNFERG", (paid, premium), {"loss_ratio": 0.7}, "reserve"
    yield "BORNFERG, Cape Cod", "BORNFERG", (paid, premium), {}, "reserve"
    yield "BOOTRESERVE", "BOOTRESERVE", (paid,), {}, "reserve"
    yield "RESERVERANGE", "RESERVERANGE", (paid,), {"premium": premium}, "reserve"
    for model in ("trend", "levels", "twoway"):
        for errors in ("lognormal", "odp", "gamma"):
            options = {"model": model, "errors": errors}
            yield f"TRIANGLEREG {model} {errors}", "TRIANGLEREG", (paid,), options, "reserve"
    yield "BACKTEST", "BACKTEST", (paid,), {"exposure": premium}, "best"


def outcomes(paid, premium):
    """Each method's name, "answered" or the cause of its refusal, its answer and its notes."""
    for method, name, arguments, options, label in calls(paid, premium):
        formula = getattr(xladdin_udfs, name)
        with warnings.catch_warnings(action="error"):
            shown = (label, "summary", "methods" if name in WITH_METHODS else "reserves")
            answer, *spills = (formula(*arguments, show, **options) for show in shown)
            notes = formula(*arguments, "notes", **options)
        numbers = [cell for spill in spills for row in spill for cell in row]
        assert all(math.isfinite(it) for it in (answer, *numbers) if isinstance(it, float)), method
        yield (
            method,
            cause_of(notes) if isinstance(answer, CellError) else "answered",
            answer,
            notes,
        )


def cause_of(message):
    found = [
        (match.start(), cause)
        for cause, words in CAUSES.items()
        if (match := re.search(words, message))
    ]
    assert found, f"No known cause in: {message}"
    return min(found)[1]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    counts, vast = defaultdict(Counter), []
    for key, (paid, premium) in read_squares(sys.argv[1]).items():
        size = sum(max(abs(it or 0) for it in row) for row in paid)
        for method, outcome, answer, notes in outcomes(paid, premium):
            counts[method][outcome] += 1
            if isinstance(answer, float) and abs(answer) > 10 * size > 0:
                vast.append((round(abs(answer) / size), *key, method, notes))
    columns = ["answered", *CAUSES]
    print("| Method |", " | ".join(map(str.capitalize, columns)), "|")
    print("|---" * (len(columns) + 1) + "|")
    for method, count in counts.items():
        print("|", method, "|", " | ".join(str(count[it] or "") for it in columns), "|")
    print(f"\n{len(vast)} answers are over 10 times all that was paid:")
    for times, *where, notes in sorted(vast, reverse=True):
        print(f"{times} times:", *where, "|", notes)

"""Every CAS triangle through CHAINLADDER in every layout, against the same triangle laid out clean.

Usage: python benchmarks/cas_layouts.py cas_1988_1997.csv [every nth triangle]
"""

import itertools
import math
import sys
from collections import Counter

import numpy as np
import pandas as pd

from xladdin_udfs import CHAINLADDER, CellError

FUTURES = {"blank": None, "zero": 0.0, "#N/A": CellError("#N/A")}
ORDERS = ("oldest first", "newest first", "transposed")
LAYOUTS = list(itertools.product(("labelled", "bare"), FUTURES, ORDERS))
LABELS = ("reserve", "reserve_se", "latest")
# What `notes` says when the cells can't settle the layout.
DOUBTS = ("newest first, label", "TRANSPOSE")


def read_squares(path):
    paid = pd.read_csv(path).sort_values(["line", "group", "accident_year", "lag"])
    return paid.cum_paid.to_numpy(float).reshape(-1, 10, 10)


def as_cells(square, labels, future, order):
    rows = [row[: 10 - i] + [FUTURES[future]] * i for i, row in enumerate(square.tolist())]
    if labels == "labelled":
        rows = [[1988 + i, *row] for i, row in enumerate(rows)]
    if order == "newest first":
        rows.reverse()
    if labels == "labelled":
        rows.insert(0, ["origin", *range(1, 11)])
    return list(zip(*rows, strict=True)) if order == "transposed" else rows


def answer(cells, basis):
    summary = CHAINLADDER(cells, "summary", basis)
    return None if isinstance(summary[0][0], CellError) else dict(summary)


def is_same(found, clean):
    return found == clean or (type(found) is type(clean) is float and math.isclose(found, clean))


def outcomes(square, basis, layouts=LAYOUTS):
    """For each layout: right, refused, noted (wrong, with a warning of it) or MISREAD."""
    values = square if basis == "cumulative" else np.diff(square, prepend=0)
    clean = answer(as_cells(values, *LAYOUTS[0]), basis)
    for layout in layouts:
        found = answer(as_cells(values, *layout), basis)
        if found is None:
            yield layout, "refused" if clean else "no answer either way"
        elif clean and all(is_same(found[it], clean[it]) for it in LABELS):
            yield layout, "right"
        else:
            yield layout, "noted" if any(it in found["notes"] for it in DOUBTS) else "MISREAD"


if __name__ == "__main__":
    squares = read_squares(sys.argv[1])[:: int(sys.argv[2]) if sys.argv[2:] else 1]
    for basis in ("cumulative", "incremental"):
        counts = Counter(it for square in squares for it in outcomes(square, basis))
        print(basis, pd.Series(counts).unstack(fill_value=0).to_string(), sep="\n")

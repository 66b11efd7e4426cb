"""AGGCORR's answers and peak memory on crop loss ratios, then panels of 5,000 columns."""

import csv
import os
import resource
import sys
import time
from pathlib import Path

import numpy as np

from xladdin_udfs import AGGCORR, LATENTSIM, MICROCORR

SHARED = Path(os.environ.get("XLADDIN_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def crop(name):
    with (SHARED / "data" / f"usda_crop_{name}_county_year.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    return [header, *([float(cell) for cell in row] for row in rows)]


def measured(name, formula, *arguments):
    start = time.process_time()
    rows = formula(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{name}: {time.process_time() - start:.2f} s, process peak {megabytes:.0f} MB")
    assert len(rows) > 1, rows
    assert megabytes < 300
    return rows


if __name__ == "__main__":
    losses, premium = crop("indemnity"), crop("premium")
    table = measured("AGGCORR, crops", AGGCORR, losses, "table", "1, 5, 20, 100, 500", premium)
    for row in table[1:]:
        print(f"  groups of {row[0]}: {row[1]:.3f} ± {row[7]:.4f}")
    found = [row[1] for row in table[1:]]
    np.testing.assert_allclose(found, [0.11, 0.37, 0.70, 0.92, 0.98], atol=0.03)
    panel = measured("LATENTSIM, 30 x 5,000", LATENTSIM, 30, 5000, 0.01)
    holed = [[None if cell < 0.1 else cell for cell in row] for row in panel]
    for name, cells in (("30 x 5,000", panel), ("with blanks", holed)):
        measured(f"MICROCORR, {name}", MICROCORR, cells)
        measured(f"AGGCORR, {name}", AGGCORR, cells)

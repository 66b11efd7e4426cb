"""MAKETRIANGLE on a million payments, against pandas, in one run."""

import time

import numpy as np
import pandas as pd

from xladdin import make_triangle
from xladdin_udfs import MAKETRIANGLE

ROWS = 1_000_000


def with_pandas(lost, paid, amounts):
    origin, calendar = pd.Series(lost).dt.year, pd.Series(paid).dt.year
    return pd.Series(amounts).groupby([origin, calendar - origin]).sum().unstack().cumsum(axis=1)


def seconds(job, *arguments):
    start = time.process_time()
    job(*arguments)
    return time.process_time() - start


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    lost = np.datetime64("2010-01-01") + rng.integers(0, 3_650, ROWS)
    paid, amounts = lost + rng.integers(0, 1_000, ROWS), rng.gamma(2, 50, ROWS)
    serials = [(it - np.datetime64("1899-12-30")).astype(float) for it in (lost, paid)]
    base = seconds(with_pandas, lost, paid, amounts)
    times = {"pandas": base, "arrays": seconds(make_triangle, lost, paid, amounts)}
    for name, dates in {"serials": serials, "text": (lost.astype(str), paid.astype(str))}.items():
        cells = [it[:, None].tolist() for it in (*dates, amounts)]
        times[f"cells of {name}"] = seconds(MAKETRIANGLE, *cells)
    for name, taken in times.items():
        print(f"{name}: {taken:.2f} s, {taken / base:.1f} x pandas")

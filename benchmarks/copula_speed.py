"""COPULAFIT of the t copula, cells in and out, against pyvinecopulib on loss and expense data."""

import os
import time
import timeit
from pathlib import Path

import numpy as np
import pandas as pd
import pyvinecopulib as pv
from scipy import stats

from xladdin_udfs import COPULAFIT
from xladdin_udfs.calling import CACHE

SHARED = Path(os.environ.get("XLADDIN_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def ours(x, y):
    CACHE.clear()
    summary = dict(COPULAFIT(x, y, "summary", "t"))
    return summary["parameter"], summary["df"]


def peers(data):
    copula = pv.Bicop(family=pv.BicopFamily.student)
    copula.fit(stats.rankdata(data, axis=0) / (len(data) + 1))
    return copula.parameters.ravel()


def best_seconds(job):
    return min(timeit.repeat(job, timer=time.process_time, repeat=7, number=1))


if __name__ == "__main__":
    data = pd.read_csv(SHARED / "data" / "loss_alae.csv")[["loss", "alae"]].to_numpy(float)
    x, y = data[:, :1].tolist(), data[:, 1:].tolist()
    np.testing.assert_allclose(ours(x, y), peers(data), rtol=2e-3)
    own, peer = best_seconds(lambda: ours(x, y)), best_seconds(lambda: peers(data))
    print(f"{own * 1e3:.1f} ms, pyvinecopulib {peer * 1e3:.0f} ms, {peer / own:.1f}x")

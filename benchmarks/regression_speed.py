"""TRIANGLEREG's two-way fit against statsmodels: time and peak memory, in one run."""

import time
import tracemalloc
from importlib import import_module

import numpy as np

from xladdin.reserving.regression import triangle_reg


def simulated(size):
    origin, age = np.indices((size, size))
    noise = np.random.default_rng(0).normal(0, 0.2, origin.shape)
    return np.where(origin + age < size, np.exp(10 - 0.05 * age + 0.01 * origin + noise), np.nan)


def ours(paid, errors):
    return triangle_reg(paid, basis="incremental", model="twoway", errors=errors)


def ours_with_prediction_error(paid, errors):
    return ours(paid, errors).reserve_se


def search_for_breaks(paid, errors):
    auto = dict.fromkeys(("dev_breaks", "cal_breaks", "origin_breaks"), "auto")
    origin, age = np.indices(paid.shape)
    wavy = paid * np.exp(np.sin(age / 20) + np.sin((origin + age) / 15) / 2)
    return triangle_reg(wavy, basis="incremental", errors=errors, **auto)


def statsmodels(paid, errors):
    glm = import_module("statsmodels.genmod.generalized_linear_model")
    origin, age = np.nonzero(~np.isnan(paid))
    levels = np.eye(len(paid))
    x, y = np.hstack([levels[origin], levels[age, 1:]]), paid[origin, age]
    if errors == "odp":
        return glm.GLM(y, x, glm.families.Poisson()).fit(scale="X2")
    return import_module("statsmodels.regression.linear_model").OLS(np.log(y), x).fit()


def cost(job, *arguments):
    tracemalloc.start()
    start = time.process_time()
    job(*arguments)
    seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{job.__name__} {seconds:.2f} s, {peak / 1e6:.0f} MB"


if __name__ == "__main__":
    start = time.process_time()
    import_module("statsmodels.genmod.generalized_linear_model")
    print(f"importing statsmodels' GLM: {time.process_time() - start:.1f} s")
    for size, errors in ((120, "lognormal"), (120, "odp"), (240, "lognormal"), (240, "odp")):
        jobs = (ours, ours_with_prediction_error, search_for_breaks, statsmodels)
        print(size, errors, *(cost(job, simulated(size), errors) for job in jobs), sep=" | ")

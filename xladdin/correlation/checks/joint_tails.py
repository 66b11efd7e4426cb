"""Do extremes come together more often than the normal copula that a correlation implies?"""

from __future__ import annotations

import contextlib
import math

import numpy as np

from xladdin.copulas.normal_null import normal_pairings
from xladdin.copulas.tail_dependence import tail_dep
from xladdin.correlation.checks.sample import OK, UNTESTED, WARN, Finding, Sample, p_text, too_few
from xladdin.correlation.coefficients import standardise
from xladdin.correlation.resampling import equal_tailed_p, resampled_p
from xladdin.errors import NotAvailableError
from xladdin.randomness import stream
from xladdin.tables import Floats

_FEWEST_PAIRS = 20
_LEVEL = 0.1
_MATERIAL_EXCESS = 0.03
# Below this, any excess that can be told from chance is material.
_LARGE_SAMPLE = 500
_CLEARLY_NEGATIVE = -0.2
_STRESS = "If joint extremes matter, stress them with a t or Gumbel copula in COPULASIM."
_TOO_TIED = Finding(UNTESTED, "Ties leave too few distinct extremes to compare.", _STRESS)


def tail_dependence(sample: Sample) -> Finding:
    if sample.n < _FEWEST_PAIRS:
        return too_few(sample.n, _FEWEST_PAIRS)
    part = sample.thinned
    if min(len(column.levels[0]) for column in part.columns) < 3:
        return _TOO_TIED
    sign = -1 if part.spearman < _CLEARLY_NEGATIVE else 1
    share = 0.25 if part.n < 100 else 0.1 if part.n < 1_000 else 0.05
    sims = 499 if part.n <= 1_000 else 199
    tails = tail_dep(part.x.ranks, sign * part.y.ranks, tail=share, sims=sims, seed=sample.seed)
    if abs(tails.rho) == 1:
        return Finding(
            UNTESTED,
            "The ranks agree or disagree as fully as they can, so every copula family fits alike.",
            _STRESS,
        )
    found = {}
    for side in ("upper", "lower"):
        with contextlib.suppress(NotAvailableError):
            found[side] = getattr(tails, side), getattr(tails, f"{side}_normal")
    if not found:
        return _TOO_TIED
    p, heavier = _departure(part.x.scores, sign * part.y.scores, tails.rho, sims, sample.seed)
    shown = "; ".join(f"{side} {it[0]:.0%} against {it[1]:.0%}" for side, it in found.items())
    evidence = (
        f"How often x is in its outer {share:.0%} when {'y' if sign > 0 else '-y'} is, against a "
        f"normal copula: {shown}. Fit of that copula to all ranks: {p_text(p)}.{sample.thinning}"
    )
    excess = max((found[it][0] - found[it][1] for it in heavier if it in found), default=-1)
    least = _MATERIAL_EXCESS if part.n >= _LARGE_SAMPLE else -0.1
    if p > _LEVEL or excess < least:
        return Finding(OK, evidence, f"No excess shows, but extremes are few. {_STRESS}")
    where, family = {
        ("upper",): ("the upper tail", "Gumbel"),
        ("lower",): ("the lower tail", "Clayton"),
    }.get(heavier, ("both tails", "t"))
    return Finding(
        WARN,
        evidence,
        f"One correlation understates the dependence in {where}. Measure it with TAILDEP, and "
        f"choose a copula with COPULAFIT: try {family}{'' if sign > 0 else ', on x and -y'}.",
    )


def _departure(
    x: Floats, y: Floats, rho: float, sims: int, seed: int
) -> tuple[float, tuple[str, ...]]:
    """The p-value of a normal copula, and the tails that are heavier than it allows.

    Counting joint extremes uses few rows and has little power, so this reads every normal score.
    """
    lean, reach = _shape(x[None], y)[:, 0]
    x_sorted, y_sorted = np.sort(x), np.sort(y)
    pairings = normal_pairings(rho, len(x), stream(seed, "tail shape"), sims)
    leans, reaches = np.hstack([_shape(x_sorted[it], y_sorted) for it in pairings])
    lean_p, reach_p = equal_tailed_p(leans, lean, 1e-12), resampled_p(reaches, reach, "greater")
    lean_z, reach_z = (
        (observed - null.mean()) / max(null.std(), 1e-12)
        for observed, null in ((lean, leans), (reach, reaches))
    )
    p = min(1.0, 2 * min(lean_p, reach_p))
    if abs(lean_z) < max(2, 0.7 * reach_z):
        return p, ("upper", "lower")
    return p, ("upper",) if lean_z < 0 else ("lower",)


def _shape(x: Floats, y: Floats) -> Floats:
    """For each row of x: how scatter about the diagonal grows along it, and radial kurtosis."""
    along, across = (np.nan_to_num(standardise(it)) * math.sqrt(len(y)) for it in (x + y, x - y))
    radius = along**2 + across**2
    lean = (along * np.abs(across)).mean(axis=1)
    return np.array([lean, (radius * np.log1p(radius)).mean(axis=1)])

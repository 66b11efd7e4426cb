"""Which method a problem gets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from xladdin.randomness import stream
from xladdin.tails.var_bounds.closed_forms import closed_form, convolution_bound, simple_ceiling
from xladdin.tails.var_bounds.packing import can_pack, pack
from xladdin.tails.var_bounds.problem import Problem, Solution
from xladdin.tails.var_bounds.rearrangement import MOST_CELLS, rearrange

_GROUP = 12
_ROUGH_CELLS = 100_000


def solve(problem: Problem, seed: int, cells: int = MOST_CELLS) -> Solution:
    exact = closed_form(problem)
    if exact is not None:
        exact = max(exact, problem.floor)
        return Solution(exact, exact)
    rng, ceiling = stream(seed, "rearrangement"), simple_ceiling(problem)
    bound, attained = convolution_bound(problem)
    ceiling = max(min(ceiling, bound), problem.floor)
    if attained:
        return Solution(ceiling, ceiling)
    if can_pack(problem):
        start = rearrange(problem, ceiling, rng, 1000 * problem.size)
        return pack(problem, start, ceiling, cells / MOST_CELLS)
    if min(problem.counts) >= 3 * _GROUP and all(it.law.has_variance for it in problem.tails):
        rough = rearrange(problem, ceiling, rng, _ROUGH_CELLS)
        if rough.converged and rough.proven:
            return rough
        low = _in_groups(problem, rng, cells)
        if ceiling - low <= problem.allowance(low):
            return Solution(low, max(low, ceiling))
    found = rearrange(problem, ceiling, rng, cells)
    if any(tail.is_discrete for tail in problem.tails) and not found.proven:
        # On atoms both of the algorithm's runs can stall at one sum, so their gap proves nothing.
        return replace(found, high=max(ceiling, found.low), converged=False)
    return found


def _in_groups(problem: Problem, rng: np.random.Generator, cells: int) -> float:
    """A sum attained by joining copies a few at a time, which allows a far finer grid."""
    groups = min(problem.counts) // _GROUP
    usual = tuple(count // groups for count in problem.counts)
    last = tuple(count // groups + count % groups for count in problem.counts)
    lows = {}
    for counts in dict.fromkeys((usual, last)):
        part = Problem(problem.tails, counts)
        lows[counts] = rearrange(part, simple_ceiling(part), rng, cells).low
    return (groups - 1) * lows[usual] + lows[last]

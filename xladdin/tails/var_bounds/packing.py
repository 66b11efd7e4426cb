"""Discrete tails with few atoms, on which rearrangement can stall far short of the answer.

A sum can be reached if rows of atoms that reach it can be packed to fill the tail. That is a linear
programme, whose rows are generated as its prices ask for them.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy
from numpy.typing import NDArray

from xladdin.tables import Floats
from xladdin.tails.var_bounds.problem import Problem, Solution

_MOST_ATOMS = 160
_MOST_PROGRAMMES = 300
_MOST_PARTIAL_ROWS = 20_000
_SLACK = 1e-8
Rows = NDArray[np.intp]


class _TooHardError(Exception):
    pass


def can_pack(problem: Problem) -> bool:
    if not all(tail.is_discrete for tail in problem.tails):
        return False
    return problem.total([len(tail.steps[0]) for tail in problem.tails]) <= _MOST_ATOMS


def pack(problem: Problem, start: Solution, ceiling: float) -> Solution:
    """Improve on `start` by bisection, until the gap to a proven ceiling is closed."""
    packer = _Packer(problem, start)
    best, try_next = replace(start, high=max(ceiling, start.low)), True
    try:
        while (gap := best.high - best.low) > 1e-9 * (ceiling - problem.floor):
            # Often what we have is the answer, and a sum just above it settles that.
            target = best.low + gap * (1e-7 if try_next else 0.5)
            if target <= best.low:
                break
            better = packer.reach(target)
            if better:
                best = replace(better, high=max(best.high, better.low))
            else:
                best = replace(best, high=best.low if try_next else target)
            try_next = not try_next
    except _TooHardError:
        closed = best.high - best.low <= problem.allowance(best.low)
        return replace(best, converged=closed, proven=True)
    return replace(best, high=best.low, converged=True, proven=True)


class _Packer:
    def __init__(self, problem: Problem, start: Solution) -> None:
        self.values, self.ends = zip(*(tail.steps for tail in problem.columns), strict=True)
        self.room = np.concatenate([np.diff(np.minimum(it, 2), prepend=0) for it in self.ends])
        self.firsts = np.cumsum([0, *map(len, self.values)])[:-1]
        self.atoms = np.concatenate(self.values)
        # A value at risk is the least quantile: the worst case must overfill its tail.
        self.needed = 1 + (_SLACK if problem.tails[0].upper else -_SLACK)
        self.programmes = 0
        assert start.depths is not None
        places = [
            np.searchsorted(ends[:-1], depths[:2000])
            for ends, depths in zip(self.ends, start.depths.T, strict=True)
        ]
        self.rows: Rows = np.unique(np.column_stack(places) + self.firsts, axis=0)

    def reach(self, target: float) -> Solution | None:
        rows = self.rows[self.atoms[self.rows].sum(axis=1) >= target]
        weights, prices = np.zeros(0), np.zeros(len(self.room))
        while True:
            if len(rows):
                weights, prices = self._fill(rows)
            if weights.sum() >= self.needed:
                return self._solution(rows[weights > 0], weights[weights > 0])
            new, cheapest = self._cheapest_rows(prices, target)
            if cheapest > 1 - 1e-9 or weights.sum() < cheapest * self.needed:
                return None
            rows, self.rows = np.vstack([rows[weights > 0], new, rows[weights <= 0][:400]]), rows

    def _fill(self, rows: Rows) -> tuple[Floats, Floats]:
        self.programmes += 1
        if self.programmes > _MOST_PROGRAMMES:
            raise _TooHardError
        uses = np.zeros((len(self.room), len(rows)))
        uses[rows, np.arange(len(rows))[:, None]] = 1
        options = {"presolve": False, "primal_feasibility_tolerance": 1e-10}
        found = scipy.optimize.linprog(-np.ones(len(rows)), uses, self.room, options=options)
        if not found.success:
            raise _TooHardError
        return found.x, np.maximum(-found.ineqlin.marginals, 0)

    def _cheapest_rows(self, prices: Floats, target: float) -> tuple[Rows, float]:
        """Rows that reach the target and cost under 1, built from partial rows that none beats."""
        rows, sums, costs = np.zeros((1, 0), dtype=np.intp), np.zeros(1), np.zeros(1)
        for done, (first, values) in enumerate(zip(self.firsts, self.values, strict=True), 1):
            sums = np.add.outer(sums, values).ravel()
            costs = np.add.outer(costs, prices[first : first + len(values)]).ravel()
            to_come = sum(it[0] for it in self.values[done:])
            kept = np.flatnonzero((sums + to_come >= target) & (costs < 1))
            if not len(kept):
                return rows, 1.0
            kept = kept[np.lexsort((-sums[kept], costs[kept]))]
            if done < len(self.values):
                kept = kept[
                    np.append(True, sums[kept][1:] > np.maximum.accumulate(sums[kept])[:-1])
                ]
                if len(kept) > _MOST_PARTIAL_ROWS:
                    raise _TooHardError
            rows = np.column_stack([rows[kept // len(values)], first + kept % len(values)])
            sums, costs = sums[kept], costs[kept]
        return rows[:60], float(costs[0])

    def _solution(self, rows: Rows, weights: Floats) -> Solution:
        least = float(self.atoms[rows].sum(axis=1).min())
        middles = np.concatenate([(np.append(0, it[:-1]) + it) / 2 for it in self.ends])
        return Solution(least, least, depths=np.minimum(middles[rows], 1), weights=weights)

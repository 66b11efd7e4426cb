"""The mean correlation over all pairs of regions, and whether it is more than chance."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xladdin.correlation.resampling import few_draws_notes, p_standard_error, resampled_p
from xladdin.errors import NotAvailableError
from xladdin.inputs import TableLike, as_draws, as_seed
from xladdin.limits import check_work
from xladdin.pools import pairs
from xladdin.pools.panel import Panel, as_panel
from xladdin.randomness import batches, stream
from xladdin.results import Result
from xladdin.tables import Floats, Table

# The histogram under independence is of about this many pairs, work permitting.
_SHUFFLED_PAIRS = 20_000
_SHUFFLED_CELLS = 2_000_000
_MOST_SHUFFLES = 1_000
_TIE = 1e-11


@dataclass(frozen=True, eq=False)
class MicroCorrelation(Result):
    mean_correlation: float
    _panel: Panel = field(repr=False)
    _resamples: int = field(repr=False)
    _seed: int = field(repr=False)

    @property
    def regions(self) -> int:
        return self._panel.regions

    @property
    def periods(self) -> int:
        return self._panel.periods

    @cached_property
    def p_value(self) -> float:
        """How often shuffling each region gives a mean correlation at least as high."""
        panel, rng = self._panel, stream(self._seed, "test")
        check_work(
            "resamples", self._resamples, panel.values.size * (1 if panel.is_complete else 2)
        )
        draws = [
            pairs.pair_sum(panel.shuffles(panel.units, rng, size))
            for size in batches(self._resamples, panel.values.size)
        ]
        observed = pairs.pair_sum(panel.units)
        return resampled_p(np.concatenate(draws), observed, "greater", _TIE * panel.regions)

    @property
    def p_value_se(self) -> float:
        return p_standard_error(self.p_value, self._resamples)

    @property
    def share_insignificant(self) -> float:
        counts, insignificant = self._observed
        return insignificant / float(counts.sum())

    @cached_property
    def histogram(self) -> Table:
        panel, rng, counts = self._panel, stream(self._seed, "histogram"), self._observed[0]
        wanted = int(_SHUFFLED_PAIRS // counts.sum())
        shuffled = np.zeros(pairs.BINS)
        for _ in range(1 + min(wanted, _MOST_SHUFFLES, _SHUFFLED_CELLS // panel.values.size)):
            for block, _ in pairs.pair_blocks(panel.shuffles(panel.units, rng, 1)[0], panel):
                shuffled += pairs.bin_counts(block)
        return Table(
            {
                "correlation": pairs.MIDPOINTS.copy(),
                "share": counts / counts.sum(),
                "independent": shuffled / max(shuffled.sum(), 1),
            }
        )

    @cached_property
    def _observed(self) -> tuple[Floats, int]:
        """The pairs in each bin, and how many of them the t test would pass over."""
        counts, insignificant = np.zeros(pairs.BINS), 0
        critical = pairs.critical_correlations(self.periods)
        for block, shared in pairs.pair_blocks(self._panel.units, self._panel):
            counts += pairs.bin_counts(block)
            insignificant += int(np.count_nonzero(abs(block) <= critical[shared]))
        if not counts.any():
            raise NotAvailableError("No two columns both vary over 3 or more shared periods.")
        return counts, insignificant

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [*pairs.trend_notes(self._panel), *self._panel.notes]
        if not self._panel.is_complete:
            notes.append("With blanks, each pair counts by how far its periods overlap.")
        return (*notes, *few_draws_notes(self._resamples))


def micro_corr(
    panel: TableLike, *, exposure: TableLike | None = None, resamples: int = 999, seed: int = 0
) -> MicroCorrelation:
    """The mean Pearson correlation between the columns of `panel`, after dividing by `exposure`.

    >>> round(micro_corr([[1, 1, 3], [2, 2, 2], [3, 3, 1]]).mean_correlation, 4)
    -0.3333
    """
    resamples, seed = as_draws("resamples", resamples), as_seed(seed)
    data = as_panel(panel, exposure)
    return MicroCorrelation(pairs.mean_correlation(data.units, data.known), data, resamples, seed)

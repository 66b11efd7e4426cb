"""The coefficient of every pair of columns, for the data and for shuffles of each column."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xladdin.correlation.coefficients import pearson, standardise
from xladdin.correlation.methods import Method
from xladdin.limits import shuffle_cost
from xladdin.randomness import batches
from xladdin.tables import Floats

# In the units of `limits.check_work`: one product within a matrix product, and one comparison.
_PRODUCT_COST = 0.01
_COMPARISON_COST = 0.2
# Up to here Kendall may compare every two rows: that is n², but all pairs take one product.
_MOST_COMPARED_ROWS = 128


class AllPairs:
    """Variables in rows. Pairs come in the order of `first` and `second`."""

    def __init__(self, variables: Floats, method: Method) -> None:
        self._method = method
        self._count, self._n = variables.shape
        self.first, self.second = np.triu_indices(self._count, 1)
        self._encoded: NDArray[Any]
        if method.scores is None:
            self._encoded = np.array([method.encode(it) for it in variables])
        else:
            self._encoded = standardise(np.array([method.scores(it) for it in variables]))
        self._compares_rows = method.scores is None and self._n <= min(
            _MOST_COMPARED_ROWS, 30 * self._count
        )

    @property
    def cost(self) -> float:
        """The work of one set of coefficients."""
        values, pairs = self._encoded.size, len(self.first)
        if self._compares_rows:
            return values * self._n / 2 * (_COMPARISON_COST + _PRODUCT_COST * self._count) + pairs
        if self._method.scores is None:
            return pairs * shuffle_cost(self._n) * self._method.shuffle_cost
        return self._count * (shuffle_cost(self._n) + _PRODUCT_COST * values) + pairs

    def observed(self) -> Floats:
        found = self._coefficients(self._encoded[None])[0]
        # Rounding in a long sum must not part equal columns from 1, nor take any pair past it.
        for pair in np.flatnonzero(abs(found) > 1 - 1e-9):
            x, y = self._encoded[self.first[pair]], self._encoded[self.second[pair]]
            found[pair] = (
                self._method.correlate(x, y) if self._method.scores is None else pearson(x, y)
            )
        return found

    def shuffled(self, rng: np.random.Generator, draws: int) -> Iterator[Floats]:
        """Batches with a row for each draw, in which all the variables are unrelated.

        Shuffling is the main cost, so a batch shares its orderings: in draw b, variable j takes
        ordering b + j, after a shuffle of its own. The variables of a draw are independent, and
        so are the draws of a pair, since each brings an ordering that the pair has not yet had.
        """
        count, n = self._count, self._n
        sizes = list(batches(draws, count * max(count, n * n // 2 if self._compares_rows else n)))
        # One buffer serves every batch: fresh memory costs more than filling it.
        buffer = np.empty((count, sizes[0], n), dtype=self._encoded.dtype)
        for size in sizes:
            variables = rng.permuted(self._encoded, axis=1)
            if size == 1:
                yield self._coefficients(variables[None])
                continue
            orderings = rng.permuted(np.tile(np.arange(n), (size + count - 1, 1)), axis=1)
            for j, variable in enumerate(variables):
                variable.take(orderings[j : j + size], out=buffer[j, :size], mode="clip")
            yield self._coefficients(buffer[:, :size].transpose(1, 0, 2))

    def _coefficients(self, batch: NDArray[Any]) -> Floats:
        if self._method.scores is not None:
            # The product of a small matrix with itself takes twice as long as that of two.
            products = batch[:, :-1] @ batch[:, 1:].transpose(0, 2, 1)
            places = self.first * (self._count - 1) + self.second - 1
            found: Floats = products.reshape(len(batch), -1).take(places, axis=1)
            return found
        if self._compares_rows:
            return self._kendall_by_signs(batch)
        with_later = [
            self._method.correlate(
                np.repeat(batch[:, index], self._count - 1 - index, axis=0),
                batch[:, index + 1 :].reshape(-1, self._n),
            ).reshape(len(batch), -1)
            for index in range(self._count - 1)
        ]
        return np.concatenate(with_later, axis=1)

    def _kendall_by_signs(self, batch: NDArray[Any]) -> Floats:
        """Tau-b is the cosine between two variables' signs of difference over every two rows."""
        codes = np.ascontiguousarray(batch.transpose(2, 0, 1), dtype=np.int8)
        earlier, later = np.triu_indices(self._n, 1)
        # Single precision holds these whole sums exactly.
        signs = np.sign(codes[earlier] - codes[later]).astype(np.float32).transpose(1, 0, 2)
        sums = (signs.transpose(0, 2, 1) @ signs).astype(float)
        untied, first, second = sums[0].diagonal(), self.first, self.second
        taus: Floats = sums[:, first, second] / np.sqrt(untied[first] * untied[second])
        return taus

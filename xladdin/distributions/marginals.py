"""The distributions of several risks, from one text, a list or columns of data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from xladdin.distributions.base import Distribution
from xladdin.distributions.parsing import DistributionLike, as_distribution
from xladdin.errors import InputError
from xladdin.limits import MAX_MATRIX_SIZE, check_size
from xladdin.tables import Labelled

MarginalsLike: TypeAlias = DistributionLike | Sequence[DistributionLike] | Labelled


def as_marginals(name: str, marginals: MarginalsLike) -> list[Distribution]:
    """One distribution for each item of a list, or each column of an array or DataFrame.

    >>> [law.mean for law in as_marginals("marginals", ["poisson(2)", [1, 2, 6]])]
    [2.0, 3.0]
    """
    items = _items(marginals)
    if not items:
        raise InputError(f'{name} is empty. Give data, or text such as "normal(0, 1)".')
    check_size(name, len(items), MAX_MATRIX_SIZE)
    if len(items) == 1:
        return [as_distribution(name, items[0])]
    return [as_distribution(f"{name} {place}", item) for place, item in enumerate(items, 1)]


def _items(marginals: Any) -> list[Any]:
    if isinstance(marginals, str | Distribution | Real):
        return [marginals]
    if isinstance(marginals, Labelled) or getattr(marginals, "ndim", 1) == 2:
        return list(np.asarray(marginals).T)
    items = list(marginals.values() if isinstance(marginals, Mapping) else marginals)
    return [items] if items and all(it is None or isinstance(it, Real) for it in items) else items

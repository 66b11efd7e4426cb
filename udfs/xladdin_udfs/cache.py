"""A small cache keyed on content, so that ten cells that pick ten labels compute once."""

from __future__ import annotations

import hashlib
import pickle
from collections import OrderedDict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

_BYTES_PER_ITEM = 40
_SHORT_SEQUENCE = 64
_SCALARS = (float, int, str)


class ResultCache:
    """Keeps the most recently used results, up to a number of them and a number of bytes."""

    def __init__(self, most_entries: int = 1024, most_bytes: int = 128 * 2**20) -> None:
        self.most_entries = most_entries
        self.most_bytes = most_bytes
        self._entries: OrderedDict[bytes, tuple[object, int]] = OrderedDict()
        self._bytes = 0

    @contextmanager
    def result(
        self, compute: Callable[..., object], arguments: Mapping[str, object]
    ) -> Iterator[object]:
        """Lend `compute(**arguments)`. It is weighed on return, as reading its parts grows it."""
        content = pickle.dumps((id(compute), arguments), protocol=5)
        key = hashlib.blake2b(content, digest_size=20).digest()
        result = self._remove(key) if key in self._entries else compute(**arguments)
        try:
            yield result
        finally:
            self._add(key, result)

    def clear(self) -> None:
        self._entries.clear()
        self._bytes = 0

    def _add(self, key: bytes, result: object) -> None:
        size = _weigh(result, set())
        if size > self.most_bytes:
            return
        self._entries[key] = (result, size)
        self._bytes += size
        while len(self._entries) > self.most_entries or self._bytes > self.most_bytes:
            self._remove(next(iter(self._entries)))

    def _remove(self, key: bytes) -> object:
        result, size = self._entries.pop(key)
        self._bytes -= size
        return result


def _weigh(item: object, seen: set[int]) -> int:
    """Roughly the bytes that a result holds, nearly all of which are in its arrays."""
    if item is None or isinstance(item, _SCALARS) or id(item) in seen:
        return _BYTES_PER_ITEM
    seen.add(id(item))
    if isinstance(item, np.ndarray):
        return item.nbytes if item.base is None else max(item.nbytes, _weigh(item.base, seen))
    if hasattr(item, "__dataclass_fields__"):
        item = getattr(item, "__dict__", {})
    if isinstance(item, dict):
        return sum(_weigh(part, seen) for part in item.values())
    if isinstance(item, list | tuple):
        sample = item[:_SHORT_SEQUENCE]
        if set(map(type, sample)).issubset(_SCALARS):
            return _BYTES_PER_ITEM * len(item)
        return sum(_weigh(part, seen) for part in sample) * len(item) // max(1, len(sample))
    return _BYTES_PER_ITEM

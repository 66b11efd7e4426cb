"""Fewer rows for a chart of a tail."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

CHART_ROWS = 200


def tail_positions(count: int, most: int = CHART_ROWS) -> NDArray[np.intp]:
    """At most `most` rising positions below `count`, densest near 0, with both ends kept."""
    if count <= most:
        return np.arange(count)
    skipped = np.geomspace(1, count - most + 1, most).round().astype(np.intp) - 1
    return np.arange(most) + skipped

"""How large a job may be. A spreadsheet is frozen while we compute, so larger ones are refused."""

import math

from xladdin.errors import LimitError

MAX_ROWS = 1_048_576
MAX_MATRIX_SIZE = 2_000
MAX_TRIANGLE_SIZE = 240
MAX_PANEL_COLUMNS = 10_000
MAX_CELLS = 10_000_000
MAX_DRAWS = 1_000_000
# Values drawn by one call (rows x resamples): about half a minute.
MAX_WORK = 2_000_000_000
_ROWS_IN_CACHE = 2**17


def check_size(what: str, size: int, limit: int) -> None:
    """Refuse an input or result of more than `limit` of `what`, such as "rows of x"."""
    if size > limit:
        raise LimitError(f"{size:,} {what} is past the limit of {limit:,}. Use fewer.")


def shuffle_cost(rows: int) -> float:
    """The work of shuffling one column. A full one outgrows the cache, and costs double a row."""
    return rows * max(1.0, math.cbrt(rows / _ROWS_IN_CACHE))


def check_work(option: str, draws: int, cost_per_draw: float) -> None:
    """Refuse `draws` draws, each as costly as shuffling `cost_per_draw` values, past the limit."""
    if draws * cost_per_draw > MAX_WORK:
        most = int(MAX_WORK // cost_per_draw)
        raise LimitError(
            f"{option}: {draws:,} draws of this much data would take too long. "
            f"Lower {option} to {most:,} or less, or use less data."
        )

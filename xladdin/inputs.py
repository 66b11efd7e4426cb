"""Checks of the arguments that the public functions share. NaN means missing throughout."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xladdin.errors import InputError, NoAnswerError
from xladdin.limits import MAX_DRAWS, MAX_ROWS, check_size
from xladdin.tables import Floats, Label, Labelled, frame_labels, label_text

TableLike: TypeAlias = ArrayLike | Labelled

_MAX_SEED = 2**53


def as_floats(name: str, values: Any) -> Floats:
    """A private copy as floats, so that a lazy result does not follow later edits."""
    try:
        if hasattr(values, "to_numpy"):
            values = values.to_numpy(dtype=float, na_value=np.nan)
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers only, in rows of one length.") from error
    if np.isinf(array).any():
        position = ", ".join(str(index + 1) for index in np.argwhere(np.isinf(array))[0])
        raise InputError(f"{name} is infinite at position {position or 1}. Use finite numbers.")
    return array


def as_vector(name: str, values: ArrayLike) -> Floats:
    """One row or column, with missing values left in place."""
    array = as_floats(name, values)
    if sum(length > 1 for length in array.shape) > 1:
        shape = " x ".join(map(str, array.shape))
        raise InputError(f"{name} is {shape}. Give one row or one column.")
    check_size(f"values in {name}", array.size, MAX_ROWS)
    return array.ravel()


def as_labelled(name: str, table: TableLike) -> Labelled:
    """A two-dimensional array, or a DataFrame with its labels."""
    if isinstance(table, Labelled):
        return table
    values = as_floats(name, table)
    if values.ndim != 2 or values.size == 0:
        raise InputError(f"{name} must be a table with rows and columns.")
    rows, columns = (frame_labels(getattr(table, axis, None)) for axis in ("index", "columns"))
    return Labelled(values, rows, columns)


def is_constant(values: Floats) -> Any:
    """Whether each column varies by no more than rounding, as 0.3 and 0.1 + 0.2 do."""
    low, high = values.min(axis=0), values.max(axis=0)
    return high / 2 - low / 2 <= 2 * np.spacing(np.maximum(abs(low), abs(high)) / 2)


def require_varying(name: str, values: Floats) -> None:
    if is_constant(values):
        raise NoAnswerError(f"{name} is constant at {values[0]:g}. Give values that vary.")


def word_key(word: str) -> str:
    """The form in which words are matched: without case, spaces, hyphens or underscores."""
    return re.sub(r"[\s_-]+", "", word).casefold()


def label_key(label: Label) -> str:
    """The form in which labels are matched, so that 1981 is "1981" and "Non-life" is "nonlife"."""
    return word_key(label_text(label))


def as_word(name: str, word: object, valid: Sequence[str]) -> str:
    """The one of `valid` that `word` spells."""
    if isinstance(word, str):
        if word in valid:
            return str(word)
        key = word_key(word)
        for candidate in valid:
            if word_key(candidate) == key:
                return candidate
    raise InputError(f"{name}: {quoted(word)} is not known. Use one of: {', '.join(valid)}.")


def as_number(
    name: str,
    value: object,
    *,
    least: float = -math.inf,
    most: float = math.inf,
    above: float = -math.inf,
    below: float = math.inf,
) -> float:
    """A finite number; `least` and `most` are allowed values, `above` and `below` are not."""
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        raise InputError(f"{name} is too large. Give a number below 1e308.")
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name}: {quoted(value)} is not a number. Give a finite number.")
    number = float(value)
    if not (least <= number <= most and above < number < below):
        bounds = {"at least": least, "above": above, "at most": most, "below": below}
        wanted = [f"{word} {bound:,.16g}" for word, bound in bounds.items() if math.isfinite(bound)]
        raise InputError(f"{name} is {number:.15g}. It must be {' and '.join(wanted)}.")
    return number


def as_whole(name: str, value: object, *, least: int = 0, most: float = math.inf) -> int:
    number = as_number(name, value, least=least, most=most)
    if not number.is_integer():
        raise InputError(f"{name} is {number:.15g}. It must be a whole number.")
    return int(number)


def as_seed(seed: object) -> int:
    return as_whole("seed", seed, most=_MAX_SEED)


def as_draws(name: str, draws: object, *, least: int = 1) -> int:
    """A number of resamples or simulations."""
    count = as_whole(name, draws, least=least)
    check_size(name, count, MAX_DRAWS)
    return count


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, and in quotes if it is text."""
    if isinstance(value, str):
        return f'"{value}"' if len(value) <= 40 else f'"{value[:39]}…"'
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return str(getattr(value, "date", f"{value:.15g}"))  # a Serial has a date
    return str(value)[:40]


def counted(count: int, noun: str) -> str:
    """ "1 pair" or "2 pairs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

"""Losses by period and region, divided by their exposure and cleared of what can't be used."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xladdin.correlation.coefficients import standardise
from xladdin.errors import InputError, NoAnswerError
from xladdin.inputs import (
    TableLike,
    as_floats,
    as_labelled,
    counted,
    is_constant,
    quoted,
    word_key,
)
from xladdin.limits import MAX_CELLS, MAX_PANEL_COLUMNS, check_size
from xladdin.tables import Floats, Label, Labelled, label_text

FEWEST_PERIODS = 3

_TOTAL = re.compile(r"(grand)?totals?|sum")
_YEAR = re.compile(r"(19|20)\d\d")


@dataclass(frozen=True, eq=False)
class Panel:
    """A row of `values` for each region that varies, with NaN for a blank."""

    values: Floats
    notes: tuple[str, ...]

    @property
    def regions(self) -> int:
        return len(self.values)

    @property
    def periods(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.values)

    @cached_property
    def is_complete(self) -> bool:
        return bool(self.known.all())

    @cached_property
    def units(self) -> Floats:
        return unit_rows(self.values)

    def shuffles(self, values: Floats, rng: np.random.Generator, draws: int) -> Floats:
        """Copies of `values`, each region shuffled among the periods in which it is known."""
        copies = np.tile(values, (draws, 1, 1))
        if self.is_complete:
            return rng.permuted(copies, axis=2, out=copies)
        flat = copies.reshape(draws, -1)
        for cells in self._cells_by_count:
            flat[:, cells] = rng.permuted(flat[:, cells], axis=2)
        return copies

    @cached_property
    def _cells_by_count(self) -> list[NDArray[np.intp]]:
        """The flat positions of known cells, in one block for each count of them in a region."""
        counts = self.known.sum(axis=1)
        cells = np.arange(self.values.size).reshape(self.values.shape)
        groups = ((counts == count, count) for count in np.unique(counts))
        return [cells[rows][self.known[rows]].reshape(-1, count) for rows, count in groups]


def unit_rows(values: Floats) -> Floats:
    """Each row centred and of unit length over its known cells, and 0 at blanks.

    A row that is constant, or all blank, is NaN.
    """
    known = ~np.isnan(values)
    if known.all():
        return standardise(values)
    # Any known value can stand in for the blanks while the row is scaled.
    stand_in = np.nan_to_num(np.fmin.reduce(values, axis=1, keepdims=True))
    scaled = standardise(np.where(known, values, stand_in)) * known
    counts = np.maximum(known.sum(axis=1, keepdims=True), 1)
    centred = (scaled - scaled.sum(axis=1, keepdims=True) / counts) * known
    return np.asarray(centred / np.linalg.norm(centred, axis=1, keepdims=True))


def as_panel(panel: TableLike, exposure: TableLike | None) -> Panel:
    notes: list[str] = []
    table = as_labelled("panel", panel)
    check_size("columns of panel", table.values.shape[1], MAX_PANEL_COLUMNS)
    check_size("cells of panel", table.values.size, MAX_CELLS)
    if table.columns and all(_YEAR.fullmatch(label_text(it)) for it in table.columns):
        notes.append(
            "panel has years across the top, but columns are read as regions: transpose it."
        )
    values = table.values if exposure is None else _per_exposure(table, exposure, notes)
    rows, columns = _not_totals(table.row_names, notes), _not_totals(table.column_names, notes)
    values = values[rows][:, columns]
    values = _usable_regions(values, notes)
    empty = np.isnan(values).all(axis=1)
    if empty.any():
        notes.append(f"Left out {counted(int(empty.sum()), 'period')} with no value.")
    result = np.ascontiguousarray(values[~empty].T)
    if blanks := int(np.isnan(result).sum()):
        notes.append(f"Took {counted(blanks, 'blank')} as unknown. If it means no loss, enter 0.")
    return Panel(result, tuple(notes))


def _not_totals(labels: tuple[Label, ...], notes: list[str]) -> NDArray[np.bool_]:
    is_total = [isinstance(it, str) and bool(_TOTAL.fullmatch(word_key(it))) for it in labels]
    if any(is_total):
        notes.append(f"Left out {quoted(labels[is_total.index(True)])}, as a total of the others.")
    return ~np.array(is_total)


def _usable_regions(values: Floats, notes: list[str]) -> Floats:
    is_short = np.count_nonzero(~np.isnan(values), axis=0) < FEWEST_PERIODS
    values, constant = values[:, ~is_short], 0
    if values.size:
        is_flat = is_constant(np.array([np.nanmin(values, axis=0), np.nanmax(values, axis=0)]))
        values, constant = values[:, ~is_flat], int(is_flat.sum())
    if values.shape[1] < 2:
        raise NoAnswerError(
            f"panel has {counted(values.shape[1], 'column')} with {FEWEST_PERIODS} or more values "
            "that vary. Give at least 2, with periods down and regions across."
        )
    if constant:
        notes.append(f"Left out {counted(constant, 'constant column')}.")
    if short := int(is_short.sum()):
        notes.append(f"Left out {counted(short, 'column')} of fewer than {FEWEST_PERIODS} values.")
    return values


def _per_exposure(panel: Labelled, exposure: TableLike, notes: list[str]) -> Floats:
    table = _as_exposure(exposure, panel)
    if (table.values < 0).any():
        row, column = np.argwhere(table.values < 0)[0]
        raise InputError(
            f"exposure is {table.values[row, column]:g} in row {quoted(table.row_names[row])}, "
            f"column {quoted(table.column_names[column])}. It must be at least 0."
        )
    sizes, wanted = table.values.shape, panel.values.shape
    rows = _places("row", table.rows, sizes[0], panel.rows, wanted[0], notes)
    columns = _places("column", table.columns, sizes[1], panel.columns, wanted[1], notes)
    amounts = table.values[np.ix_(rows, columns)]
    unexposed = ~(amounts > 0) & ~np.isnan(panel.values)
    if unexposed.any():
        lost = np.count_nonzero(panel.values[unexposed])
        notes.append(
            f"Left out {counted(int(unexposed.sum()), 'cell')} with zero or blank exposure, "
            f"{lost:,} of them with a loss."
        )
    with np.errstate(over="ignore"):
        ratios: Floats = panel.values / np.where(amounts > 0, amounts, np.nan)
    if np.isinf(ratios).any():
        raise NoAnswerError("panel over exposure is too large for a cell. Change their units.")
    return ratios


def _as_exposure(exposure: TableLike, panel: Labelled) -> Labelled:
    """A flat list or Series has a value for each period, or else for each region."""
    if isinstance(exposure, Labelled) or as_floats("exposure", exposure).ndim != 1:
        return as_labelled("exposure", exposure)
    to_frame = getattr(exposure, "to_frame", lambda: as_floats("exposure", exposure)[:, None])
    line = as_labelled("exposure", to_frame())
    periods, regions = panel.values.shape
    if line.rows and panel.columns:
        by_region = _key(panel.columns[0]) in map(_key, line.rows)
    else:
        by_region = len(line.values) == regions != periods
    return (
        Labelled(line.values.T, None, line.rows) if by_region else Labelled(line.values, line.rows)
    )


def _places(
    axis: str,
    labels: tuple[Label, ...] | None,
    size: int,
    wanted: tuple[Label, ...] | None,
    wanted_size: int,
    notes: list[str],
) -> list[int]:
    """Where each row or column of the panel stands in the exposure."""
    if size == 1:
        if labels and wanted and _key(labels[0]) in map(_key, wanted) and wanted_size > 1:
            notes.append(f"Used the exposure of {quoted(labels[0])} for every {axis}.")
        return [0] * wanted_size
    if labels and wanted:
        return list(_places_by_name(axis, labels, wanted))
    if size != wanted_size:
        raise InputError(
            f"exposure has {counted(size, axis)} and panel has {wanted_size:,}. "
            f"Give both the same {axis}s, or give exposure just one."
        )
    if labels or wanted:
        notes.append(f"Matched exposure's {axis}s to panel's by position, as only one has labels.")
    return list(range(size))


def _places_by_name(
    axis: str, labels: tuple[Label, ...], wanted: tuple[Label, ...]
) -> Iterator[int]:
    keys, wanted_keys = list(map(_key, labels)), list(map(_key, wanted))
    if keys == wanted_keys:
        yield from range(len(keys))
        return
    places = {key: place for place, key in enumerate(keys)}
    repeats = Counter(keys) | Counter(wanted_keys)
    for label, key in zip(wanted, wanted_keys, strict=True):
        if _TOTAL.fullmatch(key):
            # A total is left out afterwards, so any exposure will do.
            yield places.get(key, 0)
        elif key not in places:
            raise InputError(
                f"panel has the {axis} {quoted(label)}, which exposure lacks. Give both the same "
                "labels, or select exposure without labels to match by position."
            )
        elif repeats[key] > 1:
            raise InputError(
                f"The {axis} {quoted(label)} stands twice, so exposure can't be matched to panel "
                f"by name. Give each {axis} its own label."
            )
        else:
            yield places[key]


def _key(label: Label) -> str:
    return word_key(label_text(label))

"""Any table that holds a triangle, as amounts by origin and age."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import Grid
from xladdin.inputs import TableLike, as_labelled, as_word, counted, quoted
from xladdin.reading.axes import Axis, calendar_months, possible_ages_per_origin, read_axes
from xladdin.reading.basis import BASES, check_basis
from xladdin.reading.columns import Columns
from xladdin.reading.diagonal import Diagonal, find_diagonal, last_true, rows_ending_on
from xladdin.reading.labels import numbers_in, with_plain_labels
from xladdin.reading.lists import as_listing, without_absent
from xladdin.reading.newest_origin import newest_origin_notes
from xladdin.reading.notes import About, kinds_of
from xladdin.reading.orientation import check_not_transposed, order_doubt
from xladdin.reading.periods import read_dates
from xladdin.reading.questions import Stated, settle
from xladdin.reading.tables import as_cells, find_cells, split_labels
from xladdin.reading.valuation import as_year_end, read_valuation, zero_start_doubts
from xladdin.reading.wide import age_columns, by_age, without_leading_names
from xladdin.tables import Floats, Label, Labelled, Mask

_ROLES_IN_A_LIST = {"amount", "period", "paid", "incurred"}


@dataclass(frozen=True, eq=False)
class Settled:
    """`values` are oldest and youngest first, and lie in `table` as the axes say."""

    values: Floats
    basis: str
    diagonal: Diagonal
    table: Labelled
    origins: Axis
    ages: Axis
    notes: tuple[str, ...]

    def past_in_table(self) -> Mask:
        origin, age = (np.arange(len(it.lines)) - it.used.start for it in (self.origins, self.ages))
        past = np.zeros(self.table.values.shape, dtype=bool)
        calendar = np.add.outer(self.diagonal.step * origin, age)
        past[np.ix_(self.origins.lines, self.ages.lines)] = calendar <= self.diagonal.period
        return past


def read_triangle(given: TableLike | Grid, stated: Stated, role: str = "amount") -> Settled:
    """A wide table or a list. `role` picks a list's column: amount, paid or incurred."""
    if (grid := as_cells("triangle", given)) is not None:
        return settle(lambda answers: _from_cells(grid, stated.answering(answers), role))
    return _from_table(as_labelled("triangle", given), stated, [])  # type: ignore[arg-type]


def _from_cells(grid: Grid, stated: Stated, role: str) -> Settled:
    notes: list[str] = []
    cells = find_cells(grid, stated, notes)
    if listing := as_listing(cells, stated, notes):
        return read_amounts(*listing.triangle(role, notes), notes)
    cells = without_leading_names(Columns(cells, stated), role, notes)
    is_first = "origin" not in stated.columns or Columns(cells, stated).said("origin") == [0]
    if stated.columns.keys() & _ROLES_IN_A_LIST or stated.grain or not is_first:
        raise InputError(
            f"{grid.name} is no list of origins, periods and amounts, so it has no column to pick "
            "and no grain to set. Leave that out, or name both with --column origin= and period=."
        )
    data = without_absent(cells)
    absent = cells.filled & ~data.filled
    data.refuse_errors()
    # An #N/A with data after it in its row is in the past, wherever the diagonal lies.
    before_data = np.arange(cells.shape[1]) < last_true(data.filled)[:, None]
    cells[absent & (before_data | ~data.filled.any())].refuse_errors()

    # First payments may well rise from 1950 to 2050: with no heading, years must be consecutive.
    tight = data.trimmed()
    is_headed = bool(tight[0, :1].words[0] or not tight.filled[0, 0])
    body, table = split_labels(tight, stated.labels, notes, period_column=is_headed)
    top, left = np.argwhere(data.offsets == body.offsets[0, 0])[0]
    body = data[top:, left:]
    rows, columns = (
        it and it + ("",) * (count - len(it))
        for it, count in zip((table.rows, table.columns), body.shape, strict=True)
    )
    if stated.year_end and stated.valuation is None and not (columns and read_dates(columns)):
        raise InputError(f"{grid.name} is no list, so a year end only serves to place a valuation.")
    kept = age_columns(columns, body.filled, notes)
    values = np.full(body.shape, np.nan)
    values[:, kept] = numbers_in(body[:, kept], notes)
    table = Labelled(values, rows, columns, table.corner).part(np.full(len(body), True), kept)
    settled = _from_table(table, stated, notes)
    if absent.any() and stated.valuation is None:
        last = (slice(-size, None) for size in settled.table.values.shape)
        inside = cells[top:, left:][:, kept][tuple(last)]
        inside[
            inside.filled & np.isnan(settled.table.values) & settled.past_in_table()
        ].refuse_errors()
        found = (
            f"read {counted(int(absent.sum()), '#N/A cell')} beyond the latest diagonal as empty"
        )
        return replace(settled, notes=(*settled.notes, About.SHAPE(f"{grid.name}: {found}.")))
    return settled


def _from_table(table: Labelled, stated: Stated, notes: list[str]) -> Settled:
    if stated.labels == "auto":
        table = with_plain_labels(table, notes)
    kept = age_columns(table.columns, ~np.isnan(table.values), notes)
    table = table if kept.all() else table.part(np.full(len(table.values), True), kept)
    settled = read_amounts(by_age(table, stated.year_end, notes), stated.basis, notes)
    return settled if stated.valuation is None else _valued(settled, stated, notes)


def _valued(settled: Settled, stated: Stated, notes: list[str]) -> Settled:
    """The triangle as it stood at the valuation."""
    year_end, scale = as_year_end(stated.year_end), settled.origins.scale
    valuation = read_valuation(stated.valuation or "", year_end)
    months = calendar_months(settled.origins, settled.ages, settled.diagonal.step)
    if scale is None or months is None or (scale.financial and not year_end):
        raise InputError(
            "valuation needs origins that are dates or years, and for 2020/21 a year end."
        )
    first, length, early = months
    first += (year_end % 12 if scale.financial else year_end - 12) if year_end else 0
    period, beyond = divmod(valuation.month + 1 - first + round(early), length)
    # A month's last working day stands for its end.
    is_mid_month = (valuation.day or 31) < 26 and early % 1 == 0
    if beyond or is_mid_month or not 1 < period <= settled.diagonal.period + 1:
        raise InputError(
            f"valuation: triangle has no diagonal at {valuation}. Give the date of one."
        )
    past = replace(settled, diagonal=Diagonal(settled.diagonal.step, period - 1)).past_in_table()
    later = counted(int((~past & ~np.isnan(settled.table.values)).sum()), "later cell")
    notes.append(About.VALUATION(f"Valued at {valuation}, leaving out {later}."))
    table = settled.table.with_values(np.where(past, settled.table.values, np.nan))
    return read_amounts(table, stated.basis, notes)


def read_amounts(table: Labelled, stated_basis: str | None, earlier_notes: list[str]) -> Settled:
    """For a table whose labels are settled, so that every value in it is an amount."""
    basis = as_word("basis", stated_basis or BASES[0], BASES)
    origins, ages, layout_notes = read_axes(table)
    values = np.asarray(table.values, dtype=float)[origins.kept[:, None], ages.kept]
    steps = possible_ages_per_origin(origins, ages)
    diagonal = find_diagonal(values, steps, cumulative=basis == "cumulative")
    doubts = [] if origins.scale else order_doubt(values)

    padding = values == 0
    if padding.any():
        ends = np.maximum(diagonal.ages(len(values)), last_true(np.abs(values) > 0))
        padding &= np.arange(values.shape[1]) > ends[:, None]
        values[padding] = np.nan
    known = ~np.isnan(values)
    height, width = (int(np.flatnonzero(known.any(axis=axis))[-1]) + 1 for axis in (1, 0))
    values, origins, ages = values[:height, :width], origins.first(height), ages.first(width)

    shape = _check_shape(
        values, diagonal, basis, origins.names(table.rows), ages.names(table.columns)
    )
    basis_notes = check_basis(values, basis, is_stated=bool(stated_basis))
    if origins.scale is None and ages.scale is None:
        is_cut = diagonal.step > 1 and padding.any() and len(padding) == padding.shape[1]
        doubts += check_not_transposed(values, basis, cut_from_square=bool(is_cut))
    if basis != "log" and not kinds_of(earlier_notes) & {About.LATE_RECORDS, About.PART_PERIOD}:
        doubts += zero_start_doubts(values, diagonal.step)
    if padding.any():
        shape.append(f"Read {counted(padding.sum(), 'zero')} beyond the latest diagonal as empty.")
    if diagonal.step > 1:
        shape.append(f"Read {diagonal.step} ages to each origin period.")
    unused = [
        counted(len(axis.lines) - len(axis.kept), noun)
        for noun, axis in {"origin": origins, "age": ages}.items()
        if len(axis.lines) > len(axis.kept)
    ]
    if unused:
        shape.append(f"Left out {' and '.join(unused)} with no data.")
    notes = [*doubts, *basis_notes, *newest_origin_notes(values, diagonal, origins, ages)]
    notes += [*map(About.SHAPE, shape), *layout_notes, *earlier_notes]
    return Settled(values, basis, diagonal, table, origins, ages, tuple(notes))


def _check_shape(
    values: Floats,
    diagonal: Diagonal,
    basis: str,
    origins: tuple[Label, ...],
    ages: tuple[Label, ...],
) -> list[str]:
    """Refuse what is no triangle, and describe the holes and ragged ends of what is."""

    def first_of(cells: Mask) -> str:
        row, column = np.argwhere(cells)[0]
        return f"origin {quoted(origins[row])}, age {quoted(ages[column])}"

    height, width = values.shape
    if min(height, width) < 2:
        raise InputError(
            f"triangle has {counted(height, 'origin')} and {counted(width, 'age')}. "
            "Give at least two of each, origins down and ages across."
        )
    known = ~np.isnan(values)
    ends, due = last_true(known), diagonal.ages(height)
    past = np.arange(width) <= due[:, None]
    if (known == past).all() and known[-1, 0] and values.all():
        return []
    ahead, holes = known & ~past, ~known & past
    # An origin may be one period ahead, or as old as the one before it, but not skip ages.
    reach = np.maximum(due + diagonal.step, np.append(-1, ends[:-1]))
    stray = ahead & ((np.arange(width) > reach[:, None]) | (np.cumsum(~known & ~past, axis=1) > 0))
    if stray.any():
        raise InputError(
            f"triangle has {values[stray][0]:,.15g} at {first_of(stray)}, beyond its latest "
            "diagonal. Clear that cell, or leave it out of the range."
        )
    if basis == "cumulative" and 2 * rows_ending_on(diagonal, ends, width) < (ends >= 0).sum():
        raise InputError(
            f"triangle has no latest diagonal: most rows stop short of it, as at {first_of(holes)}."
            " Give origins down and ages across, each row filled to the same date."
        )
    notes = []
    if ahead.any():
        notes.append(f"Kept data beyond the others' latest diagonal, from {first_of(ahead)}.")
    if holes.any():
        notes.append(
            f"Took {counted(holes.sum(), 'empty past cell')} as unknown, not as no payment, "
            f"from {first_of(holes)}."
        )
    if not (np.abs(values) > 0).any() and basis != "log":
        notes.append("Every amount is zero.")
    elif past.all() and values[-1, -1] == 0:
        notes.append("The zeros outline no diagonal, so they are amounts and no cell is future.")
    return notes

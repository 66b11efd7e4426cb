"""Any table that holds a triangle, as amounts by origin and age."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import Grid
from xladdin.inputs import TableLike, as_labelled, as_word, counted, quoted
from xladdin.reading.axes import Axis, calendar_months, possible_ages_per_origin, read_axes
from xladdin.reading.basis import BASES, check_basis
from xladdin.reading.columns import Columns, listed
from xladdin.reading.diagonal import Diagonal, find_diagonal, last_true, rows_ending_on
from xladdin.reading.labels import numbers_in, with_plain_labels
from xladdin.reading.lists import as_listing, without_absent
from xladdin.reading.notes import About, kinds_of
from xladdin.reading.orientation import check_not_transposed, order_doubt
from xladdin.reading.periods import read_ages, read_dates
from xladdin.reading.questions import Stated, settle
from xladdin.reading.roles import unlikeliness
from xladdin.reading.tables import as_cells, find_cells, split_labels
from xladdin.reading.valuation import as_year_end, read_valuation, zero_start_doubts
from xladdin.reading.words import heading, is_words
from xladdin.tables import Floats, Label, Labelled, Mask, label_text

_ROLES_IN_A_LIST = {"amount", "period", "paid", "incurred"}
_BESIDE_THE_AGES = re.compile(
    r"\b(prem|exposure|volume|latest|to date|diagonal|reserve|ibnr|outstanding|ratio|ult|unpaid"
    r"|case|[lc]df|factor|selected|comment|remark|note)"
)
_AGE_WORD = re.compile(r"(dev|lag|age|period|month|year|quarter|yr|mth|mo|qtr)\w*|d?[mqy]?")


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
    cells = _without_leading_names(Columns(cells, stated), role, notes)
    is_first = "origin" not in stated.columns or Columns(cells, stated).said("origin") == [0]
    if stated.columns.keys() & _ROLES_IN_A_LIST or stated.grain or not is_first:
        raise InputError(
            f"{grid.name} is no list of origins, periods and amounts, so it has no column to pick "
            "and no grain to set. Leave that out, or name both with --column origin= and period=."
        )
    if stated.year_end and stated.valuation is None:
        raise InputError(f"{grid.name} is no list, so a year end only serves to place a valuation.")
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
    kept = _age_columns(columns, body.filled, notes)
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


def _without_leading_names(table: Columns, role: str, notes: list[str]) -> Grid:
    """Names before the origins, such as of a line or a measure, may part several triangles."""
    has_names = table.grid.shape[1] > 3 and len(table.grid) > 2 and table.holds_names(0)
    origins = table.periods if has_names and table.grid.words[0, 0] else None
    if not origins or not all(map(table.holds_names, range(origins))):
        return table.grid
    for at in range(origins) if len(table.codes(origins)[1]) < len(table.grid) - 1 else ():
        if len(names := table.codes(at)[1]) > 1 and all(names):
            names = sorted(names, key=lambda it: unlikeliness(it, role))
            raise table.which_rows("Several triangles stand one under another", at, names)
    notes.append(About.MARGINS(f"Left out {table.listed(range(origins))}, before the origins."))
    return table.grid[:, origins:]


def _age_columns(labels: tuple[Label, ...] | None, filled: Mask, notes: list[str]) -> Mask:
    """Not those beside the ages, such as premium or IBNR. Filled only for the oldest origins,
    "Ultimate" may be a last age, and is left for the user to settle."""
    if not labels or not any(map(is_words, labels)):
        return np.ones(filled.shape[1], dtype=bool)
    is_beside = np.array([bool(_BESIDE_THE_AGES.search(heading(it))) for it in labels])
    # An age is worded as others are, or names its unit. "GWP 000" and "Paid 2024" do neither.
    stems = [re.sub(r"[\W\d]", "", label_text(it)).casefold() for it in labels]
    is_like_age = [stems.count(it) > 1 or bool(_AGE_WORD.fullmatch(it)) for it in stems]
    is_numbered = np.isfinite(read_ages(labels).positions) & is_like_age
    ages = ~is_beside & (is_numbered | ~np.array([*map(is_words, labels)]))
    if ages.sum() < 2:
        if not any(re.search(r"\d", label_text(it)) for it in labels) and filled.all():
            raise InputError(
                "triangle has names across, not ages. Give origins down and ages across, or a "
                "list of origin, period and amount."
            )
        return np.ones(len(labels), dtype=bool)
    is_long = filled.sum(axis=0) > filled[:, np.flatnonzero(ages)[-1]].sum()
    is_known = is_beside & ~np.array([heading(it).startswith("ult") for it in labels])
    others = ~ages & (is_known | is_long | (np.cumsum(ages) == 0))
    # A column with an origin's only amount is an age, whatever became of its label.
    others &= is_beside | ~filled[~filled[:, ages].any(axis=1)].any(axis=0)
    if others.any():
        names = [label_text(it) for it, other in zip(labels, others, strict=True) if other]
        notes.append(About.MARGINS(f"Left out {listed(names)}, beside the ages."))
    return ~others


def _from_table(table: Labelled, stated: Stated, notes: list[str]) -> Settled:
    if stated.labels == "auto":
        table = with_plain_labels(table, notes)
    kept = _age_columns(table.columns, ~np.isnan(table.values), notes)
    table = table if kept.all() else table.part(np.full(len(table.values), True), kept)
    settled = read_amounts(_by_age(table, notes), stated.basis, notes)
    return settled if stated.valuation is None else _valued(settled, stated, notes)


def _by_age(table: Labelled, notes: list[str]) -> Labelled:
    """Each row moved left to its origin, if the periods across are the origins' own."""
    across = table.rows and len(table.rows) > 2 and table.columns and read_dates(table.columns)
    if not (across and table.rows and (down := read_dates(table.rows))):
        return table
    origins, periods = down.positions, across.positions
    rows, columns = np.flatnonzero(np.isfinite(origins)), np.flatnonzero(np.isfinite(periods))
    columns = columns[np.argsort(periods[columns])]
    is_before = periods[columns] < origins[rows, None]
    amounts, spacing = table.values[np.ix_(rows, columns)], np.unique(np.diff(periods[columns]))
    if (
        len(spacing) != 1
        or (abs(amounts[is_before]) > 0).any()
        or origins[rows].min() + 12 <= periods[columns[0]]
    ):
        return table
    values = np.full((len(table.values), len(columns)), np.nan)
    for row, line, shift in zip(rows, amounts, is_before.sum(axis=1), strict=True):
        values[row, : len(line) - shift] = line[shift:]
    notes.append(
        About.LABELS("Took the periods across as calendar periods, and turned them into ages.")
    )
    step = 1 if spacing[0] == np.diff(np.sort(origins[rows])).min() else int(spacing[0])
    return replace(
        table, values=values, columns=tuple(step * (it + 1) for it in range(len(columns)))
    )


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
    notes = [*doubts, *basis_notes, *_valuation_notes(values, diagonal, origins, ages)]
    notes += [*map(About.SHAPE, shape), *layout_notes, *earlier_notes]
    return Settled(values, basis, diagonal, table, origins, ages, tuple(notes))


def _valuation_notes(values: Floats, diagonal: Diagonal, origins: Axis, ages: Axis) -> list[str]:
    newest_age = int(diagonal.ages(len(values))[-1])
    if newest_age >= values.shape[1] - 1:
        return [
            About.NO_FUTURE(
                "Every origin has reached the last age, so nothing is left to forecast. To see it "
                "as at an earlier date, give a valuation."
            )
        ]
    if not (part := months_run(origins, ages, diagonal.step, newest_age)):
        return []
    run, whole = part
    return [
        About.UNEARNED(
            f"The newest origin has run {run:.3g} of its {whole} months. Its ultimate is for the "
            f"whole period, with losses yet to occur: {run / whole:.3g} of it is earned. "
            f"To leave those out, give PROJECTLOSS {run / whole:.3g} as earned."
        )
    ]


def months_run(origins: Axis, ages: Axis, step: int, newest_age: int) -> tuple[float, int] | None:
    """How many months of the newest origin have run, and its length, if some are still to run."""
    months = calendar_months(origins, ages, step)
    if months is None or origins.scale is None or newest_age < 0 or not months[1]:
        return None
    first, length, early = months
    whole = length * step
    run = first % whole + length * (newest_age + 1) - early
    if run >= whole or first > origins.scale.positions[origins.kept[0]]:
        return None
    return run, whole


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

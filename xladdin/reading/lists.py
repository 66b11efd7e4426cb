"""A triangle listed as rows of origin, period and amount."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import BLANK, ERROR, NUMBER, Grid
from xladdin.inputs import as_word
from xladdin.reading.basis import BASES, evident_basis, stated_in_heading
from xladdin.reading.columns import Columns
from xladdin.reading.events import COUNT
from xladdin.reading.labels import numbers_in
from xladdin.reading.notes import About
from xladdin.reading.payments import Payments, place_apart, place_payments
from xladdin.reading.periods import is_year
from xladdin.reading.pooling import check_pooling
from xladdin.reading.questions import OpenQuestions, Question, Stated
from xladdin.reading.roles import (
    HEADINGS,
    OF_A_CLAIM,
    TRANSACTION,
    amount_columns,
    find_axes,
    read_times,
)
from xladdin.reading.times import Times, day_in_month, is_time
from xladdin.reading.totals import without_total_rows
from xladdin.reading.words import heading, is_words
from xladdin.tables import Floats, Ints, Labelled

_EACH_ROW = {"incremental": "one payment", "cumulative": "a running total", "log": "a log"}
_LINE = r"^(line|lob|(line|class) of business|business line|(reserving )?class)( (name|code))?$"
_CLAIM = r"^claim$|\b(id|ref|reference|number|no)$"


def as_listing(grid: Grid, stated: Stated, notes: list[str]) -> Listing | None:
    """The list that `grid` is, or None if it has no column of origins and of periods."""
    if grid.shape[1] < 3 or stated.labels not in ("auto", "columns"):
        return None
    header, found = grid[:1].rows[0], list[str]()
    # Ages such as "Dev 1" and "Dev 2" share their words, which "Reserve97" does with no other.
    stems = [re.sub(r"\d+", "", it) for it in header if isinstance(it, str) and is_time(it)]
    is_named = all(is_words(it) or (it is None and not at) for at, it in enumerate(header))
    if is_named and len(stems) == len(set(stems)) and len(stems) < len(header) / 2:
        table = Columns(without_total_rows(grid, found), stated)
    elif _is_bare_list(grid):
        names = grid[:1].with_cells([["column 1", "column 2", "column 3"]])
        table = Columns(names.above(grid), stated)
    else:
        return None
    axes = find_axes(table) if len(table.grid) > 3 else None
    if axes is None:
        return None
    notes += found
    return Listing(table, *axes)


def _is_bare_list(grid: Grid) -> bool:
    """Three columns with no header, in which both the origins and the periods come again."""
    if grid.shape[1] != 3 or len(grid) < 4 or not grid.filled.all() or is_words(grid.cells[0, 0]):
        return False
    origins, periods = (len(set(grid.cells[:, at])) for at in (0, 1))
    years = grid.numbers[:, 0]
    is_dated = (grid.contents[:, 0] != NUMBER).all() or is_year(years).all() or grid.is_from_file
    return bool(is_dated and max(origins, periods * (not grid.is_from_file)) < len(grid))


@dataclass(frozen=True, eq=False)
class Listing:
    table: Columns
    origin: int
    period: int

    @cached_property
    def times(self) -> tuple[Times, Times]:
        return read_times(self.table, self.origin, self.period)

    @cached_property
    def _others(self) -> list[int]:
        return [at for at in self.table.every if at not in (self.origin, self.period)]

    def candidates(self, role: str) -> list[int]:
        return amount_columns(self.table, self.origin, self.period, role)

    @cached_property
    def lines(self) -> list[int]:
        """The columns that part the rows into several lines of business."""
        found = self.table.said("line") or self.table.headed(self._others, _LINE)
        return [at for at in found if len(set(self.table.codes(at)[1]) - {""}) > 1]

    def triangle(self, role: str, notes: list[str]) -> tuple[Labelled, str]:
        """The amounts by origin and age, and their basis."""
        table, stated = self.table, self.table.stated
        at = table.choose(role, self.candidates(role))
        amounts = numbers_in(without_absent(table.cells(at)), notes)
        basis = stated.basis and as_word("basis", stated.basis, BASES)
        basis = basis or stated_in_heading(heading(table.names[at]))
        payments = place_payments(*self.times, amounts, stated)
        repeats = self._count_pairs(payments.rows) < len(payments.rows) or self._dates_losses()
        by_claim = (repeats or self.times[0].kind == "date") and self._follows_claims(payments.rows)
        is_one_triangle = by_claim or not repeats
        finest, values = payments, payments.sums(amounts)
        if basis != "incremental" and is_one_triangle:
            finest, values = self._running_totals(payments, amounts, by_claim)
        doubts: list[str] = []
        basis = basis or self._basis(at, values, repeats, doubts)
        if basis == "incremental":
            values = self._increments(payments, amounts, repeats)
            notes += self._pooled(payments.rows, amounts)
            doubts += self._check_dates_payments(at) if repeats else []
        elif is_one_triangle:
            payments = finest
            if repeats:
                notes.append(About.ROLES("Added up the claims at each valuation."))
        else:
            self._ask_which_triangle(at, payments.rows)
        found = f"{table.listed([at])} by {table.listed([self.origin, self.period])}"
        taken = f"taking each row as {_EACH_ROW[basis]} ({basis})"
        notes += [About.BASIS(f"Set out {found}, {taken}."), *doubts, *payments.notes]
        last_age = np.flatnonzero(~np.isnan(values).all(axis=0)).max(initial=0)
        kept = np.full(len(values), True), np.arange(values.shape[1]) <= last_age
        return payments.table.with_values(values).part(*kept), basis

    def _check_dates_payments(self, amount: int) -> list[str]:
        """A register has one row to a claim, and so no history of its payments."""
        table, period = self.table, [self.period]
        if table.said("period") or not self.times[1].falls_on_any_day:
            return []
        found = f"{table.listed(period)} dates a claim, and not each of its payments"
        if table.headed(period, OF_A_CLAIM) and table.headed([amount], HEADINGS["paid"]):
            raise InputError(
                f"{found}, so {table.listed([amount])} has no development. Give a list of "
                "payments, or of the claims at each valuation."
            )
        if table.headed(period, rf"{OF_A_CLAIM}|\bclos") and not table.headed([amount], COUNT):
            text = f"{found}. Unless each amount was final on that date, the reserve is wrong."
            return [About.DOUBTED_LABELS(text)]
        return []

    def _dates_losses(self) -> bool:
        """Whether origins share a month, and so a cell at any grain."""
        origins = self.times[0]
        days, months = (np.unique(it[origins.filled]) for it in (origins.values, origins.months))
        return len(months) < len(days)

    @cached_property
    def _pairs(self) -> np.ndarray:
        """Each row's origin and period as one complex number, which numpy can sort."""
        return self.times[0].values + 1j * self.times[1].values

    def _count_pairs(self, rows: Ints) -> int:
        return len(np.unique(self._pairs[rows]))

    def _follows_claims(self, rows: Ints) -> bool:
        """Whether each claim has one row at every valuation since its first, as in loss runs."""
        for at in self.table.headed(self._others, _CLAIM):
            pairs, cell = np.unique(self._pairs[rows], return_inverse=True)
            claims = self.table.codes(at)[0][rows]
            order = np.lexsort((cell, claims))
            cell, is_last = cell[order], np.append(np.diff(claims[order]) != 0, True)
            is_latest = np.append(np.diff(pairs.real) != 0, True)[cell]
            steps = np.diff(cell)[~is_last[:-1]]
            if (is_last == is_latest).all() and len(steps) and (steps == 1).all():
                return True
        return False

    def _running_totals(
        self, payments: Payments, amounts: Floats, by_claim: bool
    ) -> tuple[Payments, Floats]:
        """Each period in its own cell, if a grain allows. Claims share one whatever their dates
        of loss."""
        keys = self.times[1].values if by_claim else self._pairs
        payments = place_apart(payments, keys, self.times, amounts, self.table.stated)
        used = np.zeros(len(amounts))
        used[payments.rows] = payments.keeps_apart(keys) | payments.is_at_cut
        return payments, np.where(payments.sums(used) > 0, payments.sums(amounts * used), np.nan)

    def _increments(self, payments: Payments, amounts: Floats, repeats: bool) -> Floats:
        """In a list with one row to a cell, a row with no amount makes its cell unknown."""
        values, blank = payments.sums(amounts), np.isnan(amounts)
        dated = self.times[0].filled & self.times[1].filled
        if repeats or not (blank & dated).any():
            return values
        filled = place_payments(*self.times, np.where(blank & dated, 0, amounts), self.table.stated)
        height, width = values.shape
        if filled.table.rows[:height] != payments.table.rows:  # type: ignore[index]
            return values
        return np.where(filled.sums(blank.astype(float))[:height, :width] > 0, np.nan, values)

    def _basis(self, at: int, values: Floats, repeats: bool, doubts: list[str]) -> str:
        may_fall = bool(self.table.headed([at], "incur|reported|ultimate"))
        basis = evident_basis(values, may_fall=may_fall, are_sums=repeats)
        periods = self.times[1]
        months_of_year = np.unique(periods.months[periods.filled] % 12)
        is_monthly = bool(periods.length) and len(months_of_year) > 4
        days = day_in_month(periods)[0][periods.filled]
        is_scattered = is_monthly or len(np.unique(days[days < 28])) > 2
        # A ledger has payments on any day, and several to a cell. Running totals have neither.
        is_ledger = (repeats and periods.falls_on_any_day) if basis else (repeats or is_scattered)
        if is_ledger and self.table.headed([self.period], TRANSACTION):
            return "incremental"
        # Payments rise in their first years too, and incurred totals may fall as far as they do.
        is_young = basis == "cumulative" and values.shape[1] <= 3
        if is_young or (basis == "incremental" and may_fall and not repeats):
            doubts.append(
                About.DOUBTED_BASIS(
                    "The amounts are the only sign of that basis. If it is wrong, so is the "
                    "reserve: set basis (--basis)."
                )
            )
        if basis:
            return basis
        text = f'"{self.table.names[at]}" may hold running totals or single payments. Say which'
        text += ": set basis (--basis) to cumulative or incremental."
        raise OpenQuestions(Question(text, "basis", BASES[:2], is_toss_up=True))

    def _groups(self, rows: Ints) -> dict[int, list[str]]:
        """The columns, such as a line or a company, that part the rows into whole triangles."""
        most, groups = 2 * len(rows) / self._count_pairs(rows), {}
        for at in sorted(self._others, key=lambda at: not self.table.holds_names(at)):
            codes, values = self.table.codes(at)
            if 1 < len(present := np.unique(codes[rows])) <= most:
                groups[at] = [values[code] for code in present]
        return groups

    def _pooled(self, rows: Ints, amounts: Floats) -> list[str]:
        """Notes of what was added up."""
        table = self.table
        notes = list(
            check_pooling(table, self._others, rows, amounts, self._pairs, are_payments=True)
        )
        mixed = [at for at in self._others if 1 < len(table.codes(at)[1]) < len(rows)]
        names = table.headed(mixed, r"\b(line|lob|class|company|segment)\b")
        if names := [at for at in self._groups(rows) if table.holds_names(at)] or names:
            text = f"Added up the rows of every {table.listed(names)}: --where keeps some."
            notes.append(About.ROLES(text))
        return notes

    def _ask_which_triangle(self, amount: int, rows: Ints) -> None:
        found = self.table.listed([amount])
        found += " is cumulative, but several rows share an origin and an age"
        groups, said = self._groups(rows), self.table.said("line")
        for at in sorted(groups, key=lambda at: at not in said):
            if at != amount and not self.table.headed([at], r"^claim\b"):
                raise self.table.which_rows(found, at, groups[at])
        raise InputError(f"{found}. Running totals can't be added up: keep one row for each.")


def without_absent(cells: Grid) -> Grid:
    """With blanks for #N/A."""
    absent = cells.contents == ERROR
    absent[absent] = [error.code == "#N/A" for error in cells.cells[absent]]
    return replace(cells, contents=np.where(absent, np.int8(BLANK), cells.contents))

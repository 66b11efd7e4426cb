"""A table with headings: the rows that the user wants, and the role of each column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import NUMBER, Grid, Serial, shown
from xladdin.inputs import counted, word_key
from xladdin.reading.labels import is_period_heading
from xladdin.reading.notes import About
from xladdin.reading.periods import is_year
from xladdin.reading.questions import OpenQuestions, Question, Stated
from xladdin.reading.times import is_time
from xladdin.reading.totals import named_totals
from xladdin.reading.words import heading, is_stand_in, is_words
from xladdin.spelling import parse_number

ORIGIN = (
    r"\b(origin|accident|acc|underwriting|uw|policy|occurrence|cohort|ay|uy|uwy|yoa)(year|yr)?\b"
    r"|\bloss (year|date)|\b(year|date) of (loss|account)"
)
MOST_HEADINGS_LISTED = 48
_MOST_LISTED, _CELLS_SAMPLED = 12, 2000


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(f'"{name}"' for name in names[:_MOST_LISTED]) + more


@dataclass(frozen=True, eq=False)
class Columns:
    """`grid` has its headings in the first row. Columns are counted from 0."""

    grid: Grid
    stated: Stated
    _codes: dict[int, tuple[np.ndarray, list[str]]] = field(default_factory=dict, init=False)

    @cached_property
    def names(self) -> list[str]:
        return [shown(cell) for cell in self.grid[:1].rows[0]]

    @property
    def every(self) -> range:
        return range(len(self.names))

    def cells(self, at: int) -> Grid:
        return replace(self.grid[1:, at], name=self.names[at] or f"column {at + 1}")

    def listed(self, among: Sequence[int]) -> str:
        return listed([self.names[at] for at in among])

    def matching(self, name: str) -> list[int]:
        """The columns headed `name`: to the letter, or else in any case and spacing."""
        exact = [at for at in self.every if self.names[at] == name]
        return exact or [at for at in self.every if word_key(self.names[at]) == word_key(name)]

    def find(self, name: str) -> int:
        found = self.matching(name)
        if len(found) > 1:
            raise InputError(
                f'{self.grid.name}: {len(found)} columns are headed "{name}". Rename one.'
            )
        if not found:
            names = ", ".join(filter(None, self.names[:MOST_HEADINGS_LISTED]))
            raise InputError(f'{self.grid.name}: no column "{name}". Its columns are {names}.')
        return found[0]

    def headed(self, among: Sequence[int], *patterns: str) -> list[int]:
        """Those of `among` whose headings match the first of `patterns` that any does."""
        found = ([at for at in among if re.search(it, heading(self.names[at]))] for it in patterns)
        return next(filter(None, found), [])

    def without(self, among: Sequence[int], pattern: str) -> list[int]:
        return [at for at in among if not self.headed([at], pattern)]

    def totals_first(self, among: Sequence[int]) -> list[int]:
        """With a column such as "Total paid" before the others, if it is their sum."""
        if len(among) < 3:  # no sum, so spare a long list the copy
            return list(among)
        values, names = self.grid.numbers[1:, among].T, [self.names[at] for at in among]
        totals = named_totals(values, [*map(heading, names)], of_periods=False, by_name=False)
        return [among[at] for at in np.argsort(~totals, kind="stable")]

    def part_of_year(self, year: int, unit: str) -> list[int]:
        """The column headed as one of years is, but for its unit: Start Month by Start Year."""
        wanted, is_year = re.subn(r"\byear\b", unit, heading(self.names[year]))
        found = self.headed(self.every, f"^{re.escape(wanted)}$") if is_year else []
        return found[:1] if found and self.holds_years(year) else []

    def said(self, role: str) -> list[int]:
        return [self.find(self.stated.columns[role])] if role in self.stated.columns else []

    def choose(self, role: str, candidates: Sequence[int]) -> int:
        """The column stated for `role`, or the only candidate. Give the likeliest first."""
        found = self.said(role) or candidates
        if not found:
            raise InputError(
                f"{self.grid.name}: no column is plainly the {role}. Its columns are "
                f"{self.listed(self.every)}: name one with --column {role}=HEADING."
            )
        if len(found) > 1:
            text = f"The {role} may be {self.listed(found)}: keep one, or say which with --column."
            values = tuple(f"{role}={self.names[at]}" for at in found)
            raise OpenQuestions(Question(text, "column", values))
        return found[0]

    def which_rows(self, cause: str, at: int, values: Sequence[str]) -> OpenQuestions:
        name, values = self.names[at], list(dict.fromkeys(values))
        text = f"{cause}. Keep the rows of one {name} (--where): {listed(values)}."
        return OpenQuestions(Question(text, "where", tuple(f"{name}={it}" for it in values)))

    def _sample(self, at: int) -> list[object]:
        cells = self.grid[1:, at]
        filled = cells.cells[cells.filled]
        return list(filled[:: max(1, len(filled) // _CELLS_SAMPLED)])

    def holds_names(self, at: int) -> bool:
        cells = [it for it in self._sample(at) if not (isinstance(it, str) and is_stand_in(it))]
        names = {
            it for it in set(cells) if isinstance(it, str) and is_words(it) and not is_time(it)
        }
        return 2 * sum(cell in names for cell in cells) > len(cells)

    def holds_dates(self, at: int) -> bool:
        """Dates, or periods written as text."""
        cells = self._sample(at)
        periods = {it for it in set(cells) if isinstance(it, str) and is_time(it)}
        periods = {it for it in periods if parse_number(it) is None}
        return 2 * sum(isinstance(it, Serial) or it in periods for it in cells) > len(cells)

    def holds_years(self, at: int) -> bool:
        cells = self.grid[1:, at]
        years = cells.numbers[cells.contents == NUMBER]
        is_most = len(years) > len(cells) / 2
        return is_most and is_year(years.min()) and is_year(years.max()) and not (years % 1).any()

    @cached_property
    def periods(self) -> int | None:
        """The first column of years or dates that could label the rows."""
        for at in self.every:
            is_named = is_period_heading(self.names[at]) or self.headed([at], ORIGIN)
            if self.holds_dates(at) or (self.holds_years(at) and (is_named or not at)):
                return at
        return None

    def line(self, name: str) -> Grid:
        """One column with its heading. Where the table labels its rows, none is a stray total."""
        at = self.find(name)
        labels = 0 if self.periods is None and self.holds_names(0) else self.periods
        is_labelled = labels is not None and bool(self.grid.filled[-1, labels])
        return replace(self.grid[:, at : at + 1], has_labelled_rows=is_labelled)

    def beside_periods(self, name: str) -> Grid:
        """One column beside the table's years, which say what its values belong to."""
        at, said = self.find(name), self.said("origin")
        periods = next(iter(said or self.headed(self.every, ORIGIN)), self.periods)
        if periods is None or periods == at or not (said or self.holds_periods(periods)):
            return self.grid[:, [at]]
        return self.grid[:, [periods, at]]

    def holds_periods(self, at: int) -> bool:
        return self.holds_dates(at) or self.holds_years(at)

    def codes(self, at: int) -> tuple[np.ndarray, list[str]]:
        """A number for each row's value, and the values as they read, in order of appearance."""
        if at not in self._codes:
            self._codes[at] = self._coded(at)
        return self._codes[at]

    def _coded(self, at: int) -> tuple[np.ndarray, list[str]]:
        cells = np.where(self.grid.filled[1:, at], self.grid.cells[1:, at], np.array(None)).tolist()
        code_of = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(code_of.__getitem__, cells), np.intp, len(cells))
        return codes, [shown(cell) for cell in code_of]


def keep_rows(grid: Grid, where: Sequence[tuple[str, str]], notes: list[str]) -> Grid:
    """The rows that match every column of `where`, in any of the values given for it."""
    if not where:
        return grid
    table, kept = Columns(grid, Stated()), np.ones(len(grid) - 1, dtype=bool)
    for at in dict.fromkeys(table.find(name) for name, _ in where):
        codes, values = table.codes(at)
        matches: list[int] = []
        for wanted in (value for name, value in where if table.find(name) == at):
            keys = {wanted.strip().casefold(), shown(parse_number(wanted, ".")) or wanted}
            found = [code for code, it in enumerate(values) if it.strip().casefold() in keys]
            if not np.isin(codes[kept], found).any():
                left = listed([values[code] for code in np.unique(codes[kept])])
                raise InputError(
                    f'--where: no row has {table.names[at]} "{wanted}". It has {left}.'
                )
            matches += found
        kept &= np.isin(codes, matches)
    wanted = " and ".join(f"{name}={value}" for name, value in where)
    notes.append(About.ROLES(f"Kept {counted(int(kept.sum()), 'row')} with {wanted}."))
    return grid[np.append(True, kept)]

"""A list of events summed by year and peril."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xladdin.docstrings import documented
from xladdin.errors import InputError, NoAnswerError
from xladdin.grid import as_grid
from xladdin.inputs import as_number, as_vector, as_whole, counted, quoted
from xladdin.limits import MAX_CELLS, MAX_PANEL_COLUMNS, check_size
from xladdin.reading.costs import read_costs, without_sentinels
from xladdin.reading.entries import Entries, EntriesLike, as_entries
from xladdin.reading.notes import About
from xladdin.reading.periods import period_label
from xladdin.reading.times import Times, as_times
from xladdin.reading.totals import subtotals
from xladdin.results import Result
from xladdin.tables import Floats, Label, Labelled, Mask, label_text

_UNNAMED = "Unnamed"
_DECEMBER, _MOST_NAMED = 12, 5
_FISCAL = re.compile("fy|fin|fis", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class LossByYear(Result):
    """The `total` cost of `n` events, with years down and perils across.

    Attributes
    ----------
    n : int
        Events kept.
    dropped : int
        Events left out for an unknown cost.
    total : float
        The cost of the events kept.
    costs : Labelled
        The cost, with years down and perils across. A year with no event has zeros.
    counts : Labelled
        The number of events, in the same layout.
    events : Labelled
        A row for each event: the calendar year in which its year ends, its cost, and the part of
        that under each peril.
    """

    costs: Labelled
    counts: Labelled
    n: int
    dropped: int
    total: float
    _notes: tuple[str, ...] = field(repr=False)
    # Of each event kept: the calendar year in which its year ends, its cost and its entry.
    _events: tuple[NDArray[np.intp], Floats, NDArray[np.intp]] = field(repr=False)
    # The columns that each distinct entry of perils names.
    _members: list[list[int]] = field(repr=False)

    @cached_property
    def events(self) -> Labelled:
        (years, amounts, entries), perils = self._events, self.costs.column_names
        check_size("events by perils", len(years) * len(perils), MAX_CELLS)
        shares = np.zeros((len(self._members), len(perils)))
        for row, columns in zip(shares, self._members, strict=True):
            row[columns] = 1 / len(columns)
        values = np.column_stack([amounts, amounts[:, None] * shares[entries]])
        return Labelled(values, tuple(years.tolist()), ("Cost", *perils), "Year")

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes


@documented
def loss_by_year(
    dates: EntriesLike,
    perils: EntriesLike | str,
    costs: ArrayLike,
    *,
    year_end: int = _DECEMBER,
    threshold: float | None = None,
) -> LossByYear:
    """Sums and counts a list of events by year and peril.

    An event of several perils meets the threshold as a whole, and counts once under each. The
    threshold removes no year and no peril.

    Parameters
    ----------
    dates
        The date, year or financial year of each event.
    perils
        The peril of each event. Hail/Storm shares the cost equally and counts under both.
    costs
        The cost of each event. A blank or TBD is not known.
    year_end
        The last month of the year, 1 to 12: 6 gives 1989/90.
    threshold : default every event
        Keeps events that cost this much or more, before any sharing between perils.

    References
    ----------
    Priest

    Examples
    --------
    >>> result = loss_by_year([2001, 2003], ["Hail/Storm", "hail"], [10, 4])
    >>> result.costs.columns, result.costs.values.tolist()
    (('Hail', 'Storm'), [[5.0, 5.0], [0.0, 0.0], [4.0, 0.0]])
    """
    notes: list[str] = []
    times, amounts = as_times("dates", dates), _costs(costs, notes)
    names = as_entries("perils", [perils] * len(amounts) if isinstance(perils, str) else perils)
    if not len(times.entries) == len(names) == len(amounts):
        raise InputError(
            f"dates has {len(times.entries):,} values, perils has {len(names):,} and costs has "
            f"{len(amounts):,}. Give equal lengths."
        )
    dated, costed = times.entries.filled, ~np.isnan(amounts)
    for at in np.flatnonzero(~dated & costed & (amounts != 0))[:1]:
        raise InputError(
            f"{times.entries.place(at)} is blank, beside a cost of {amounts[at]:.15g}. "
            "Give that event a date, or clear its cost."
        )
    complete = dated & costed
    if not complete.any():
        raise NoAnswerError("costs has no number beside a date. Give the cost of each event.")
    if dropped := int(((dated | costed | names.filled) & ~complete).sum()):
        notes.append(About.UNKNOWN(f"Dropped {counted(dropped, 'event')} with no known cost."))
    rows, years, first = _years(
        times, as_whole("year_end", year_end, least=1, most=_DECEMBER), notes
    )
    codes = np.where(names.filled, names.codes, len(names.texts))
    complete &= ~subtotals("perils", codes, [*names.texts, ""], amounts, rows, notes)
    kept = complete.copy()
    if threshold is not None:
        kept &= amounts >= as_number("threshold", threshold)
        if small := int((complete & ~kept).sum()):
            notes.append(f"Left out {counted(small, 'event')} costing under {threshold:,.15g}.")
    if negative := int((amounts[kept] < 0).sum()):
        notes.append(f"Kept {counted(negative, 'event')} with a negative cost.")

    entry, members, columns = _perils(names, complete, notes)
    check_size("years by perils", len(years) * max(len(columns), len(members)), MAX_CELLS)
    shape = len(years), len(columns)
    sums, counts, shared = _tabulate(rows[kept], entry[kept], amounts[kept], members, shape)
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(sums.sum())
    if not np.isfinite(total):
        raise NoAnswerError("costs add up to more than a cell can hold. Use larger units.")
    if shared:
        notes.append(
            f"Split the cost of {counted(shared, 'event')} of several perils equally, "
            "with a count under each."
        )
    unknown = np.setdiff1d(rows[dated & ~costed], rows[complete])
    if len(unknown):
        found = ", ".join(label_text(years[row]) for row in unknown[:_MOST_NAMED])
        found += f" and {len(unknown) - _MOST_NAMED} more" if len(unknown) > _MOST_NAMED else ""
        notes.append(
            About.UNKNOWN(f"No event of {found} has a known cost, so the zeros there are too low.")
        )
    if empty := int((~counts.any(axis=1)).sum()) - len(unknown):
        notes.append(f"Gave zeros to {counted(empty, 'year')} with no event.")
    table = Labelled(sums, years, columns, "Year")
    tables = table, table.with_values(counts)
    events = first + rows[kept], amounts[kept], entry[kept]
    return LossByYear(
        *tables, int(kept.sum()), dropped, total, (*notes, *times.notes), events, members
    )


def _costs(costs: ArrayLike, notes: list[str]) -> Floats:
    if getattr(getattr(costs, "dtype", None), "kind", "O") in "OU":
        entries = as_entries("costs", costs)  # type: ignore[arg-type]
        if entries.texts:
            cells = np.array([*entries.texts, None], dtype=object)[entries.codes]
            line = as_grid("costs", np.where(entries.codes < 0, entries.numbers, cells)[:, None])
            return read_costs(line[:, 0], notes)
    return without_sentinels(as_vector("costs", costs), notes)


def _years(
    times: Times, year_end: int, notes: list[str]
) -> tuple[NDArray[np.intp], tuple[Label, ...], int]:
    """Each event's row, the label of every year that they span, and when the first year ends."""
    dated = times.entries.filled
    if not times.length:
        times.entries.refuse(dated, "is not a date or a year. Write it as 2019-07-31 or 2019.")
    months, start = times.months, year_end % 12
    # FY2020 Q1 is a quarter of a year that is already cut, not January to March.
    fiscal = times.kind == "fiscal year" or (
        times.length in (3, 6) and any(map(_FISCAL.search, times.entries.texts))
    )
    if times.length == 12 or fiscal:
        if start and times.kind == "year":
            notes.append("year_end was not used: dates holds whole years.")
        years, financial = months // 12, times.kind == "financial year"
    else:
        years, financial = (months - start) // 12, bool(start)
        times.entries.refuse(
            dated & ((months + times.length - 1 - start) // 12 != years),
            f"falls in two years that end with month {year_end}. Give dates, or change year_end.",
        )
    first, last = int(years[dated].min()), int(years[dated].max())
    labels = [period_label(12 * year, 12, financial) for year in range(first, last + 1)]
    if fiscal:
        labels = [f"FY{label}" for label in labels]
    return np.where(dated, years - first, 0).astype(np.intp), tuple(labels), first + financial


def _perils(
    names: Entries, used: Mask, notes: list[str]
) -> tuple[NDArray[np.intp], list[list[int]], tuple[str, ...]]:
    """Each event's distinct entry, the columns that each entry names, and the columns' names."""
    texts, codes = [*names.texts, ""], np.where(names.codes < 0, len(names.texts), names.codes)
    numbered = ~np.isnan(names.numbers) & (names.codes < 0)
    numbers, which = np.unique(names.numbers[numbered], return_inverse=True)
    codes[numbered] = len(texts) + which
    distinct, first, sizes = np.unique(codes[used], return_index=True, return_counts=True)
    check_size("different entries in perils", len(distinct), MAX_PANEL_COLUMNS)
    texts += map(label_text, numbers.tolist())

    column_of: dict[str, int] = {}
    spellings: dict[int, Counter[str]] = {}
    members: list[list[int]] = []
    entry_of, unnamed = np.zeros(len(texts), dtype=np.intp), 0
    for at in np.argsort(first):
        parts = _split(texts[distinct[at]])
        unnamed += 0 if parts else int(sizes[at])
        columns = set()
        for part in parts or [_UNNAMED]:
            column = column_of.setdefault("".join(part.split()).casefold(), len(column_of))
            spellings.setdefault(column, Counter())[part] += int(sizes[at])
            columns.add(column)
        entry_of[distinct[at]] = len(members)
        members.append(sorted(columns))
    if unnamed:
        notes.append(f"Put {counted(unnamed, 'event')} with no peril under {quoted(_UNNAMED)}.")
    if any(len(found) > 1 for found in spellings.values()):
        notes.append("Names that differ only in case or spaces are one peril.")
    return entry_of[codes], members, tuple(it.most_common(1)[0][0] for it in spellings.values())


def _split(text: str) -> list[str]:
    if text.casefold() == "n/a":
        return []
    return [part.strip() for part in text.split("/") if part.strip()]


def _tabulate(
    rows: NDArray[np.intp],
    entry: NDArray[np.intp],
    amounts: Floats,
    members: list[list[int]],
    shape: tuple[int, int],
) -> tuple[Floats, Floats, int]:
    """The costs, the counts, and how many events were shared."""
    slots, size = entry * shape[0] + rows, len(members) * shape[0]
    entry_sums = np.bincount(slots, amounts, size).reshape(len(members), -1)
    entry_counts = np.bincount(slots, minlength=size).reshape(len(members), -1)
    sums, counts = np.zeros(shape), np.zeros(shape)
    with np.errstate(over="ignore", invalid="ignore"):
        for columns, cost, count in zip(members, entry_sums, entry_counts, strict=True):
            sums[:, columns] += cost[:, None] / len(columns)
            counts[:, columns] += count[:, None]
    return sums, counts, int(entry_counts[[len(it) > 1 for it in members]].sum())

"""The user's files as the workbook's inputs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from xladdin.datasets import state_farm_auto
from xladdin.errors import InputError
from xladdin.grid import Grid
from xladdin.inputs import as_word
from xladdin.reading.basis import BASES, NotCumulativeError
from xladdin.reading.book import Book
from xladdin.reading.by_period import read_by_period, read_premium
from xladdin.reading.columns import Columns
from xladdin.reading.listed_book import book_of, total_premium
from xladdin.reading.lists import Listing, as_listing
from xladdin.reading.notes import About, Note
from xladdin.reading.periods import later_ages
from xladdin.reading.questions import OpenQuestions, Stated
from xladdin.reading.tables import find_cells
from xladdin.reading.triangles import read_triangle
from xladdin.reserving.paired import as_paid_and_incurred
from xladdin.reserving.triangle import Triangle
from xladdin.reserving.written_origins import with_written_origins
from xladdin.tables import Label, Labelled
from xladdin_workbooks.template import Data, Rows, as_rows
from xladdin_workbooks.templates.reserve_review.book import long_table

_LEAST_ROOM = 20
_AMOUNTS = ("amount", "paid", "incurred", "premium")


@dataclass(frozen=True)
class Inputs:
    """What the yellow cells start with. `triangles` and `bases` are by side: paid or incurred."""

    triangles: dict[str, Rows]
    bases: dict[str, str]
    premium: Rows
    first_ages: tuple[Label, ...]
    is_example: bool = False
    # The long table of a file with several lines of business, with its header.
    lines: Rows = ()

    @classmethod
    def of(cls, given: Data) -> Inputs:
        if given.table is None:
            tables = {side: as_rows(state_farm_auto(side)) for side in ("paid", "incurred")}
            ages = tuple(state_farm_auto().columns or ())
            rows = as_rows(state_farm_auto("premium"))
            return cls(tables, dict.fromkeys(tables, BASES[0]), rows, ages, is_example=True)
        if given.stated.basis:
            as_word("basis", given.stated.basis, BASES[:2])
        notes: dict[str, tuple[str, ...]] = {}
        book, read = _with_lines(given.table, given, notes)
        if incurred := read.get("incurred") or _incurred(given.table, given, notes):
            read["incurred"] = incurred
        given.notes += _by_side(notes)
        premium = _premium(given.table, given, book)
        read = _with_empty_origins(read, premium, given.notes)
        return cls(
            {side: as_rows(it.table) for side, it in read.items()},
            {side: it.basis for side, it in read.items()},
            _premium_rows(premium),
            read["paid"].ages,
            lines=long_table(book, given) if book else (),
        )

    @property
    def origins(self) -> int:
        """Room for 20, or for the data and their next diagonal."""
        return max(_LEAST_ROOM, len(self.premium), *map(len, self.triangles.values()))

    @property
    def ages(self) -> int:
        return max(_LEAST_ROOM, *(len(it[0]) for it in self.triangles.values()))

    @property
    def all_ages(self) -> tuple[Label, ...]:
        """The data's ages, carried on to fill the room."""
        return (*self.first_ages, *later_ages(self.first_ages, self.ages - len(self.first_ages)))


def _with_lines(
    table: Grid, given: Data, notes: dict[str, tuple[str, ...]]
) -> tuple[Book | None, dict[str, Triangle]]:
    """The file's lines of business, if it has several, and the triangles of all together."""
    named = given.stated.columns
    stated = _about_paid(given.stated)
    for role in {"incurred", "premium"} - given.others.keys():
        stated = stated.naming(role, named.get(role))
    listing = _listing(table, stated)
    if not listing or not listing.lines:
        return None, {"paid": _paid(table, given, notes)}
    roles = [it for it in ("incurred", "premium") if it not in given.others]
    try:
        paid = _paid(table, given, notes)
    except OpenQuestions as asked:
        if asked.questions[0].option != "where":
            raise
        # Running totals, which can be added up only once each line is set out alone.
        book = book_of(listing, "cumulative", roles, given.notes)
        if book.faults or len(book.stacks) > 1:
            raise
        stack, column = book.stacks[0], listing.table.listed(listing.lines[:1])
        sides = [it for it in ("paid", "incurred") if it in stack.columns]
        text = f"Added up the cumulative amounts of every {column}: --where keeps some."
        notes["paid"] = (About.ROLES(text), *book.notes)
        return book, {side: Triangle.of(stack.added_up(side)) for side in sides}
    book = book_of(listing, paid.basis, roles, [])
    if book.faults:
        line, cause = next(iter(book.faults.items()))
        given.notes.append(About.ROLES(f"There is no Book sheet. In {book.names[line]}, {cause}"))
    return None if book.faults else book, {"paid": paid}


def _with_empty_origins(
    read: dict[str, Triangle], premium: Labelled | None, notes: list[str]
) -> dict[str, Triangle]:
    """With zeros for an origin that has premium, or incurred amounts, but no payment yet."""
    whole = {side: with_written_origins(it, "premium", premium) for side, it in read.items()}
    if incurred := whole.get("incurred"):
        if len(incurred.origins) > len(whole["paid"].origins):
            reported = Labelled(np.nansum(incurred.incremental, axis=1)[:, None], incurred.origins)
            whole["paid"] = with_written_origins(whole["paid"], "incurred", reported)
        as_paid_and_incurred(whole["paid"], incurred)
    notes += dict.fromkeys(it for it in whole["paid"].notes if it not in read["paid"].notes)
    return whole


def _about_paid(stated: Stated) -> Stated:
    """A column named as the amount is the paid one."""
    named = stated.columns
    return _naming_only(stated, "paid", named.get("paid")).naming("paid", named.get("amount"))


def _paid(table: Grid, given: Data, notes: dict[str, tuple[str, ...]]) -> Triangle:
    named = given.stated.columns
    stated = _about_paid(given.stated)
    listing = _listing(table, stated)
    if listing and not listing.candidates("paid"):
        likeliest, incurred = listing.candidates("amount")[:1], listing.candidates("incurred")
        if "incurred" in named:
            incurred += listing.table.matching(named["incurred"])
        if set(likeliest) & set(incurred):
            raise InputError(
                f"A reserve review needs paid amounts, and {listing.table.listed(likeliest)} is "
                "incurred. Name the paid column with --column paid=HEADING."
            )
    try:
        return _triangle(table, stated, "paid", notes)
    except NotCumulativeError:
        triangle = _triangle(table, replace(stated, basis="incremental"), "paid", notes)
        doubt = (
            "The rows die away, so they were taken as incremental. Check that on the Paid sheet."
        )
        notes["paid"] += (About.DOUBTED_BASIS(doubt),)
        return triangle


def _incurred(table: Grid, given: Data, notes: dict[str, tuple[str, ...]]) -> Triangle | None:
    """From its own file, or from a column of the list that holds paid."""
    stated = _naming_only(given.stated, "incurred", given.stated.columns.get("incurred"))
    if "incurred" in given.others:
        table = given.others["incurred"]
    elif "incurred" not in stated.columns:
        listing = _listing(table, stated)
        named = [it for role in ("amount", "paid") if (it := given.stated.columns.get(role))]
        if not listing or not (found := listing.candidates("incurred")):
            return None
        # "Reported payments" is no incurred amount, nor is the column that is named as paid.
        paid = [listing.table.find(it) for it in named] or listing.candidates("paid")
        if set(found) <= set(paid):
            return None
    try:
        return _triangle(table, stated, "incurred", notes)
    except InputError as error:
        error.args = (f"incurred: {error}",)
        raise


def _triangle(
    table: Grid, stated: Stated, side: str, notes: dict[str, tuple[str, ...]]
) -> Triangle:
    listing = _listing(table, stated)
    read = read_triangle(table, stated, side if listing and listing.candidates(side) else "amount")
    notes[side] = read.notes
    return Triangle.of(read)


def _premium(table: Grid, given: Data, book: Book | None) -> Labelled | None:
    heading = given.stated.columns.get("premium")
    stated, notes = _naming_only(given.stated, "premium", heading), given.notes
    if (own := given.others.get("premium")) is not None:
        own = Columns(own, Stated()).beside_periods(heading) if heading else own
        return read_by_period("premium", own.trimmed(), notes)
    return total_premium(book, notes) if book else read_premium(table, stated, notes)


def _premium_rows(premium: Labelled | None) -> Rows:
    if premium is None:
        return []
    rows = as_rows(Labelled(premium.values, premium.rows))
    return [["Origin", "Premium"], *rows] if premium.rows else [["Premium"], *rows]


def _listing(table: Grid, stated: Stated) -> Listing | None:
    return as_listing(find_cells(table, stated, []), stated, [])


def _naming_only(stated: Stated, role: str, heading: str | None) -> Stated:
    """With no other column of amounts named, as that may be in another file."""
    columns = {key: it for key, it in stated.columns.items() if key not in _AMOUNTS}
    return replace(stated, columns=columns).naming(role, heading)


def _by_side(notes: dict[str, tuple[str, ...]]) -> list[str]:
    """What holds for both triangles is said once, and the rest says which it is about."""
    marked = []
    for side, own in notes.items():
        for note in own:
            is_shared = all(note in others for others in notes.values())
            text = note if is_shared else f"{side.title()}: {note}"
            marked.append(note.kind(text) if isinstance(note, Note) else text)
    return list(dict.fromkeys(marked))

"""What users say of their table, and the questions that are left for them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypeVar

from xladdin.errors import InputError, XladdinError
from xladdin.inputs import as_word

_ROLES = "origin period amount paid incurred premium line date peril cost x y"
ROLES = tuple(_ROLES.split())
When: TypeAlias = str | float | dt.date
# Each is an option and its value, as ("column", "amount=Paid").
Answers: TypeAlias = Sequence[tuple[str, str]]
_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Stated:
    """`where` pairs headings with values to keep, and `columns` maps roles to headings."""

    basis: str | None = None
    labels: str = "auto"
    where: Sequence[tuple[str, str]] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    valuation: When | None = None
    year_end: int | None = None
    grain: str | None = None
    # The headings of conditions that the table has already met.
    kept_by: tuple[str, ...] = ()

    def once_kept(self) -> Stated:
        """For a table that holds only the rows that `where` keeps."""
        return replace(self, where=(), kept_by=(*self.kept_by, *(it for it, _ in self.where)))

    def naming(self, role: str, heading: str | None) -> Stated:
        if not heading:
            return self
        if (other := self.columns.get(role, heading)).casefold() != heading.casefold():
            raise InputError(f'The {role} is named as "{other}" and as "{heading}". Name one.')
        return replace(self, columns={**self.columns, role: heading})

    def answering(self, answers: Answers) -> Stated:
        """With those of `answers` that concern a table's meaning."""
        stated = self
        for option, value in answers:
            name, is_pair, wanted = value.partition("=")
            if option in ("where", "column") and not (
                name and is_pair and (wanted or option == "where")
            ):
                form = "COLUMN=VALUE" if option == "where" else "ROLE=HEADING"
                raise InputError(f'--{option}: found "{value}". Write it as {form}.')
            if option == "where":
                stated = replace(stated, where=(*stated.where, (name, wanted)))
            elif option == "column":
                stated = stated.naming(as_word("--column", name, ROLES), wanted)
            elif option == "basis":
                stated = replace(stated, basis=value)
        return stated


@dataclass(frozen=True)
class Question:
    """`candidates` are values for `option`, the likeliest first. In a toss-up, the wrong one
    would give a wrong number, and neither may be advised."""

    text: str
    option: str
    candidates: tuple[str, ...]
    is_toss_up: bool = False
    # Where the candidates are tables, what each is called.
    titles: tuple[str, ...] = ()


class OpenQuestions(InputError):
    """`obstacle` is what still goes wrong when each question takes its first candidate."""

    def __init__(self, *questions: Question, obstacle: str = "") -> None:
        after = [f"After that: {obstacle}"] if obstacle else []
        super().__init__(" ".join([*(question.text for question in questions), *after]))
        self.questions, self.obstacle = questions, obstacle


def settle(attempt: Callable[[Answers], _Read]) -> _Read:
    """`attempt` with no answers. If it asks a question, go on with the likeliest answer, so as
    to refuse with all the questions at once."""
    asked: list[Question] = []
    while True:
        try:
            result = attempt([(it.option, it.candidates[0]) for it in asked])
        except XladdinError as error:
            if new := [it for it in getattr(error, "questions", ()) if it not in asked]:
                asked += new
                continue
            if not asked:
                raise
            raise OpenQuestions(*asked, obstacle=str(error)) from None
        if asked:
            raise OpenQuestions(*asked)
        return result

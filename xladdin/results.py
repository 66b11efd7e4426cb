"""What every result has in common."""

from __future__ import annotations

from dataclasses import fields
from functools import cached_property
from typing import Any

from xladdin.errors import XladdinError


class Result:
    """The base of every result: a frozen dataclass whose costly parts are cached properties.

    A part that can't be had raises an `XladdinError` when it is read. `notes` holds what was
    dropped, assumed or doubtful, most important first.
    """

    @property
    def notes(self) -> tuple[str, ...]:
        return ()

    def __str__(self) -> str:
        """Every single value, computing those that have not been asked for yet."""
        shown = {}
        for name in self._part_names():
            try:
                value = getattr(self, name)
            except XladdinError as error:
                value = f"none: {error}"
            if isinstance(value, float):
                shown[name] = f"{value:.8g}"
            elif isinstance(value, int | str):
                shown[name] = str(value)
        width = max(map(len, shown), default=0)
        lines = [f"{name:<{width}}  {text}" for name, text in shown.items()]
        return "\n".join([type(self).__name__, *lines, *(f"note: {note}" for note in self.notes)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _part_names(self) -> list[str]:
        names = [field.name for field in fields(self)]  # type: ignore[arg-type]
        for owner in reversed(type(self).__mro__):
            members = vars(owner).items()
            names += [name for name, it in members if isinstance(it, property | cached_property)]
        return [name for name in dict.fromkeys(names) if not name.startswith("_")]

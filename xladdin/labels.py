"""How labels are matched, and which of them name a total.

A total left in counts the data twice, and data taken for a total are lost. So the test is as wide
as its place allows: a period's name never starts with "All", but a peril's may.
"""

from __future__ import annotations

import re

from xladdin.inputs import word_key
from xladdin.tables import Label, label_text

_QUALIFIER = r"\W*((grand|sub)\W*)?"
_TOTAL = re.compile(r"(grand)?totals?|sum")
_SUMMARY = re.compile(rf"{_QUALIFIER}(totals?|sum|average|mean)\W*", re.IGNORECASE)
_PERIODS_TOTAL = re.compile(rf"{_QUALIFIER}(totals?|sum|all)\b(?!\()", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(r"\b((sub)?totals?|sum)\b", re.IGNORECASE)


def label_key(label: Label) -> str:
    """The form in which labels are matched, so that 1981 is "1981" and "Non-life" is "nonlife"."""
    return word_key(label_text(label))


def is_total(label: Label) -> bool:
    """Whether the whole label says so, as "Grand total" does."""
    return bool(_TOTAL.fullmatch(label_key(label)))


def is_summary(label: str) -> bool:
    """Whether the whole label names a total, a subtotal or an average."""
    return bool(_SUMMARY.fullmatch(label))


def is_total_of_periods(label: Label) -> bool:
    """Among origins or ages, the first word is enough, as in "All years"."""
    return isinstance(label, str) and bool(_PERIODS_TOTAL.match(label))


def mentions_total(label: str) -> bool:
    """No proof by itself: "Total loss" may be a kind of claim."""
    return bool(_MENTIONS_TOTAL.search(label))

"""The reference page, and formulas' examples as a user would type them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from xladdin_udfs.formulas import FAMILIES
from xladdin_udfs.registry import Formula


def as_constant(value: object) -> str:
    """A value as Excel spells it in a formula."""
    if isinstance(value, list | tuple):
        rows = value if isinstance(value[0], list | tuple) else [value]
        cells = ([as_constant("" if cell is None else cell) for cell in row] for row in rows)
        return "{" + ";".join(map(",".join, cells)) + "}"
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else str(value).removesuffix(".0")


def example_call(formula: Formula) -> str:
    given = formula.example.arguments
    arguments = ", ".join(as_constant(given.get(it.name)) for it in formula.arguments)
    return f"={formula.name}({arguments.rstrip(', ')})"


def reference_page() -> str:
    """Every formula, in Markdown."""
    blocks = [
        "# Formula reference",
        "Generated from the registry by `python workbooks/rebuild.py`; the examples run as tests."
        "\nEvery `show` also takes `summary` and `notes`: see [calling](calling.md)."
        "\n[Methods](methods/README.md) says how each formula works.",
        _table(("Family", "Formulas"), ((name, _links(it)) for name, it in FAMILIES.items())),
    ]
    for heading, family in FAMILIES.items():
        blocks.append(f"## {heading}")
        for formula in family:
            blocks.extend(_section(formula))
    return "\n\n".join(blocks) + "\n"


def _links(family: list[Formula]) -> str:
    return ", ".join(f"[{formula.name}](#{formula.name.lower()})" for formula in family)


def _section(formula: Formula) -> Iterator[str]:
    yield f"### {formula.name}"
    yield f"`={formula.signature}`"
    yield formula.help
    parts: Mapping[str, Mapping[str, str]] = {
        "Argument": {it.name: formula.help_of(it) for it in formula.arguments},
        "Label": formula.labels,
        "Table": formula.tables,
    }
    for heading, entries in parts.items():
        if entries:
            yield _table((heading, "Meaning"), ((f"`{it}`", entries[it]) for it in entries))
    example = formula.example
    source = example.source.removesuffix(".")
    yield f"`{example_call(formula)}` gives {as_constant(example.expect)} ({source})."


def _table(header: tuple[str, str], rows: Iterable[tuple[str, str]]) -> str:
    lines = [header, ("---", "---"), *rows]
    return "\n".join(
        "| " + " | ".join(it.replace("|", "\\|") for it in row) + " |" for row in lines
    )

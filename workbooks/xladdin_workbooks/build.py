"""A template and the user's files in, a computed workbook out."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from xladdin.errors import InputError
from xladdin.inputs import as_word
from xladdin.reading.columns import Columns
from xladdin.reading.questions import Stated
from xladdin_udfs import CellError
from xladdin_udfs.files import ReadOptions
from xladdin_udfs.files.references import Files, keep_matching
from xladdin_udfs.hosts.excel.macro import as_macro_book
from xladdin_udfs.hosts.headless import Recalculation, recalculate
from xladdin_udfs.hosts.lite import as_lite_book
from xladdin_workbooks.kit import running
from xladdin_workbooks.template import Data, Template
from xladdin_workbooks.templates import (
    catastrophe,
    correlation_pitfalls,
    loss_development,
    reserve_review,
    self_test,
)

TEMPLATES: dict[str, Template] = {
    template.name: template
    for template in (
        reserve_review.TEMPLATE,
        loss_development.TEMPLATE,
        catastrophe.TEMPLATE,
        correlation_pitfalls.TEMPLATE,
    )
}


@dataclass(frozen=True)
class Host:
    """Where a workbook will be opened, and the last step that fits a computed one for it."""

    suffix: str = ".xlsx"
    values_only: bool = False
    convert: Callable[[bytes], bytes] = bytes
    advice: str = running.ADDIN_ADVICE

    def finish(self, book: bytes) -> bytes:
        return self.convert(running.advised(book, self.advice))


HOSTS = {
    "addin": Host(),
    "macro": Host(".xlsm", convert=as_macro_book, advice=running.MACRO_ADVICE),
    "lite": Host(convert=as_lite_book, advice=running.LITE_ADVICE),
    "values": Host(values_only=True),
}


def host_named(name: str) -> Host:
    return HOSTS[as_word("host", name, list(HOSTS))]


@dataclass(frozen=True)
class Built:
    """A computed workbook, its findings as (label, text), and what was assumed about the data."""

    book: bytes = field(repr=False)
    suffix: str
    headlines: list[tuple[str, str]]
    notes: list[str]


def build(
    name: str,
    *,
    data: Path | str | None = None,
    sheet: str | None = None,
    exposure: Path | str | None = None,
    incurred: Path | str | None = None,
    premium: Path | str | None = None,
    basis: str | None = None,
    amount: str | None = None,
    host: str = "addin",
    read_options: ReadOptions | None = None,
    stated: Stated | None = None,
    files: Files | None = None,
) -> Built:
    """The template `name`, on the table in `data` (on its `sheet`) or else on the bundled one.

    A file may name a part, as "book.xlsx:Paid!B4:L14". `stated` is what the user says of the
    table, and `files` keeps what was decoded for another build.
    """
    name = as_word("template", name, [*TEMPLATES, self_test.NAME])
    target, stated = host_named(host), stated or Stated()
    others = {role: it for role, it in (("incurred", incurred), ("premium", premium)) if it}
    takes_triangle = name in TEMPLATES and "amount" in TEMPLATES[name].roles
    if (basis or amount) and not (data and takes_triangle):
        raise InputError("A basis or an amount describes a triangle in --data. Leave it out.")
    if stated != Stated() and not (data or exposure):
        raise InputError("Those options describe a data file. Give it with --data.")
    if name == self_test.NAME:
        if data or sheet or exposure or others:
            raise InputError(f"{name} takes no data. Leave out the files.")
        return _self_test(target)
    template = TEMPLATES[name]
    if exposure and not template.takes_exposure:
        advice = "Give it as --premium" if "premium" in template.other_tables else "Leave it out"
        raise InputError(f"{template.name} has no use for an exposure. {advice}.")
    for role in others:
        if role not in template.other_tables:
            raise InputError(f"{template.name} has no use for --{role}. Leave it out.")
        if not data:
            raise InputError(f"--{role} is given, but no paid triangle. Give it with --data.")
    if sheet and not data:
        raise InputError("A sheet is named, but no data file. Give the file too.")
    stated = replace(stated, basis=basis or stated.basis).naming("amount", amount)
    _require_use(template, stated)
    references = {"data": data, "exposure": exposure, **others}
    given = _read(template, references, sheet, read_options, stated, files or Files())
    book = template.lay_out(given)
    book = replace(book, reading_notes=given.notes)
    computed = recalculate(book.to_bytes(), values_only=target.values_only)
    _require_answers(template, computed)
    headlines = [(label, str(computed.named(cell))) for label, cell in book.headlines.items()]
    finished = target.finish(running.keeping_results(computed.book))
    return Built(finished, target.suffix, headlines, given.notes)


def _self_test(target: Host) -> Built:
    """Left uncalculated, so that only the user's own spreadsheet program can make it pass."""
    if target.values_only:
        raise InputError(f"{self_test.NAME} would test nothing as values. Choose another host.")
    book = target.finish(self_test.lay_out().to_bytes())
    return Built(book, target.suffix, [("Next", "Open it: it shows PASS or FAIL.")], [])


def _require_use(template: Template, stated: Stated) -> None:
    for role in stated.columns.keys() - set(template.roles):
        roles = f"Its roles are {', '.join(template.roles)}." if template.roles else "Leave it out."
        raise InputError(f"{template.name} has no use for --column {role}. {roles}")
    for option in ("basis", "valuation", "year_end", "grain"):
        if getattr(stated, option) is not None and option not in template.statements:
            flag = option.replace("_", "-")
            raise InputError(f"{template.name} has no use for --{flag}. Leave it out.")


def _read(
    template: Template,
    references: dict[str, Path | str | None],
    sheet: str | None,
    options: ReadOptions | None,
    stated: Stated,
    files: Files,
) -> Data:
    picked = {
        name: files.pick(str(it), name, sheet if name == "data" else None, options or ReadOptions())
        for name, it in references.items()
        if it
    }
    picked = dict(zip(picked, keep_matching([*picked.values()], stated.where), strict=True))
    table, volumes = picked.get("data"), picked.get("exposure")
    if table and table.column and "amount" not in template.roles:
        raise InputError(f'{template.name} takes a whole table, not the column "{table.column}".')
    stated = stated.once_kept().naming("amount", table.column if table else None)
    exposure = volumes.grid if volumes else None
    if volumes and volumes.column:
        exposure = Columns(volumes.grid, Stated()).beside_periods(volumes.column)
    others = {role: picked[role] for role in template.other_tables if role in picked}
    for role, other in others.items():
        stated = stated.naming(role, other.column)
    grids = {role: other.grid for role, other in others.items()}
    notes = dict.fromkeys(note for it in picked.values() for note in it.notes)
    return Data(table.grid if table else None, exposure, list(notes), stated, grids)


def _require_answers(template: Template, computed: Recalculation) -> None:
    for name in template.essential:
        value = computed.named(name)
        if isinstance(value, CellError):
            causes = (error.cause for error in computed.errors if error.cause)
            cause = value.cause or next(causes, f"{name} is {value}.")
            raise InputError(f"{template.name} can't use these data: {cause}")

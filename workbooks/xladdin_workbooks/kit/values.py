"""Blocks of one labelled cell: inputs, results and exercises."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from xladdin_workbooks.kit import styles
from xladdin_workbooks.kit.canvas import Area, Canvas
from xladdin_workbooks.kit.expressions import quoted

_LABEL_COLUMNS = 3


@dataclass(frozen=True)
class Number:
    """An input between two limits. It must be whole if its value and limits are all `int`."""

    name: str
    label: str
    value: float
    low: float
    high: float
    _: KW_ONLY
    format: str = styles.GENERAL
    hint: str = ""

    def draw(self, canvas: Canvas, line: Area) -> Area:
        if not self.low <= self.value <= self.high:
            raise ValueError(f"{self.name} starts outside its own limits")
        whole = all(isinstance(number, int) for number in (self.value, self.low, self.high))
        cell = _labelled(canvas, line, self.name, self.label, self.hint)
        canvas.constant(cell, self.value, styles.INPUT | {"num_format": self.format})
        kind = "whole number" if whole else "number"
        _validate(
            canvas,
            cell,
            f"Enter a {kind} from {self.low:,} to {self.high:,}.",
            validate="integer" if whole else "decimal",
            criteria="between",
            minimum=self.low,
            maximum=self.high,
        )
        return line


@dataclass(frozen=True)
class Choice:
    """An input from a drop-down list: of words, or of the cells of a named row or column."""

    name: str
    label: str
    value: str | float
    options: Sequence[str] | str
    _: KW_ONLY
    hint: str = ""

    def draw(self, canvas: Canvas, line: Area) -> Area:
        cell = _labelled(canvas, line, self.name, self.label, self.hint)
        canvas.constant(cell, self.value, styles.INPUT)
        source = f"={self.options}" if isinstance(self.options, str) else list(self.options)
        _validate(canvas, cell, "Choose from the list.", validate="list", source=source)
        return line


@dataclass(frozen=True)
class Entry:
    """An input that starts empty and takes a number, a list or a word. Its reader checks it."""

    name: str
    label: str
    _: KW_ONLY
    hint: str

    def draw(self, canvas: Canvas, line: Area) -> Area:
        cell = _labelled(canvas, line, self.name, self.label, self.hint)
        canvas.constant(cell, None, styles.INPUT)
        _validate(canvas, cell, self.hint, validate="length", criteria="<=", value=100)
        return line


@dataclass(frozen=True)
class Value:
    """A named result. `array` is for a formula that compares or multiplies whole ranges."""

    name: str
    label: str
    formula: str
    format: str = styles.DECIMAL
    _: KW_ONLY
    hint: str = ""
    array: bool = False

    def draw(self, canvas: Canvas, line: Area) -> Area:
        cell = _labelled(canvas, line, self.name, self.label, self.hint)
        style = styles.RESULT | {"num_format": self.format}
        if self.array:
            canvas.array(cell, self.formula, [style])
        else:
            canvas.formula(cell, self.formula, style)
        return line


@dataclass(frozen=True)
class Exercise:
    """A question whose answer, a formula, the sheet checks to within the formula `within`.

    The reader's answer is named `name`, and the verdict `name_verdict`.
    """

    name: str
    question: str
    answer: str
    _: KW_ONLY
    within: str
    hint: str

    def draw(self, canvas: Canvas, line: Area) -> Area:
        question = line.part(width=line.width - 4)
        cell, verdict = line.part(0, question.width), line.part(0, question.width + 1, width=3)
        canvas.text(question, self.question, styles.LABEL)
        canvas.constant(cell, None, styles.INPUT)
        _validate(
            canvas, cell, "Enter a number.", validate="custom", value=f"=ISNUMBER({cell.cell()})"
        )
        wrong = f"Not yet. {self.hint}"
        check = f'IF(ABS({self.name}-({self.answer}))<={self.within},"Right.",{quoted(wrong)})'
        checked = f'IFERROR({check},"This has no answer on these inputs.")'
        canvas.formula(
            verdict, f'IF(ISNUMBER({self.name}),{checked},"Enter a number.")', styles.HINT
        )
        canvas.fit(verdict, wrong, styles.HINT)
        right = {"font_color": styles.GREEN, "bold": True}
        canvas.highlight(verdict.part(), f'{verdict.cell()}="Right."', right)
        canvas.define(self.name, cell)
        canvas.define(f"{self.name}_verdict", verdict.part())
        return line


def _labelled(canvas: Canvas, line: Area, name: str, label: str, hint: str) -> Area:
    """Write the label and hint, and return the named cell between them."""
    span = min(_LABEL_COLUMNS, line.width - 1)
    canvas.text(line.part(width=span), label, styles.LABEL)
    if room := line.width - span - 1:
        canvas.text(line.part(0, span + 1, width=room), hint, styles.HINT)
    elif hint:
        raise ValueError(f"{name} has no room for its hint")
    cell = line.part(0, span)
    canvas.define(name, cell)
    return cell


def _validate(canvas: Canvas, cell: Area, message: str, **rule: Any) -> None:
    canvas.worksheet(cell).data_validation(*cell.corners, rule | {"error_message": message})

"""Marginals whose names come back with the result."""

from __future__ import annotations

from xladdin.tables import Floats
from xladdin_udfs.cells.grid import Grid
from xladdin_udfs.cells.marginals import Marginals
from xladdin_udfs.cells.reading import Reading

Risk = str | Floats


class NamedMarginals(Marginals):
    """`Marginals`, by name if each has its own: a header above it, or a label to its left."""

    def read(self, grid: Grid, reading: Reading) -> tuple[Risk, ...] | dict[str, Risk]:  # type: ignore[override]
        risks, table = super().read(grid, reading), grid.trimmed()
        texts = {risk.strip() for risk in risks if isinstance(risk, str)}
        for line in (table[0], table[:, 0]) if len(texts) else (table[0],):
            names = [str(name) for name in line.cells[-len(risks) :][line.words[-len(risks) :]]]
            if len({name.strip() for name in names} - texts) == len(risks):
                return dict(zip(names, risks, strict=True))
        return risks

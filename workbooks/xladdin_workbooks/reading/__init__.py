"""Users' files, read into the grid of cells that they would have selected in a sheet."""

from xladdin_workbooks.reading.grid import Cell
from xladdin_workbooks.reading.options import ReadOptions
from xladdin_workbooks.reading.table import TableFile, read_table

__all__ = ["Cell", "ReadOptions", "TableFile", "read_table"]

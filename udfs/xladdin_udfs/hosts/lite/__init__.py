"""Excel on Mac and the web: a workbook that carries our source for the xlwings Lite add-in."""

from xladdin_udfs.hosts.lite.book import as_lite_book

__all__ = ["as_lite_book"]

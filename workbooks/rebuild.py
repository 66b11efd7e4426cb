"""Rebuild the workbooks in this folder, and the reference page: `python workbooks/rebuild.py`."""

from pathlib import Path

from xladdin_udfs.reference import reference_page
from xladdin_workbooks.build import TEMPLATES, build

FOLDER = Path(__file__).resolve().parent

if __name__ == "__main__":
    (FOLDER.parent / "docs" / "formulas.md").write_bytes(reference_page().encode())
    for name in TEMPLATES:
        built = build(name)
        path = FOLDER / (name + built.suffix)
        path.write_bytes(built.book)
        print(path)

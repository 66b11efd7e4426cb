"""Rebuild the workbooks in this folder: `python workbooks/rebuild.py`."""

from pathlib import Path

from xladdin_workbooks.build import TEMPLATES, build

if __name__ == "__main__":
    for name in TEMPLATES:
        built = build(name)
        path = Path(__file__).with_name(name + built.suffix)
        path.write_bytes(built.book)
        print(path)

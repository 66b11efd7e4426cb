import re
from pathlib import Path

import openpyxl
import pytest

from xladdin_workbooks.build import TEMPLATES

TRIANGLE = """origin,1,2,3,4,5
2001,1000,1800,2300,2550,2700
2002,1100,2050,2600,2900,
2003,1250,2200,2850,,
2004,1300,2450,,,
2005,1450,,,,
"""


def test_demo_writes_each_template_and_prints_its_headlines(xladdin):
    done = xladdin("demo", "-o", "new/folder")
    assert done.status == 0
    for name in TEMPLATES:
        path = Path("new/folder", f"{name}.xlsx")
        assert openpyxl.load_workbook(path, read_only=True).sheetnames
        assert f"Wrote {path}\n  " in done.out


def test_demo_writes_nothing_if_any_file_exists(failure):
    Path("catastrophe.xlsx").write_text("mine")
    assert "--force" in failure("demo")
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


def test_new_reads_a_continental_file_as_the_clean_one(xladdin, failure):
    Path("clean.csv").write_text(TRIANGLE)
    continental = re.sub(r";(\d)(\d{3})", r";\1.\2", TRIANGLE.replace(",", ";"))
    Path("saved.csv").write_text(f"Paid [motor]\n\n{continental}", encoding="utf-16")
    clean = xladdin("new", "loss-development", "--data", "clean.csv")
    assert clean.out.startswith("Wrote loss-development.xlsx\n  ")
    again = "new", "loss-development", "--data", "saved.csv"
    assert "--decimal" in failure(*again, "--force")
    assert "--force" in failure(*again, "--decimal", "comma")
    saved = xladdin(*again, "--decimal", "comma", "--force")
    assert (saved.out, "Paid [motor]" in saved.err) == (clean.out, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["nonsense"], "loss-development"),
        (["catastrophe", "--host", "nonsense"], "values"),
        (["catastrophe", "--data", "other.csv"], "no such file"),
        (["loss-development", "-o", "out.csv"], "must end in .xlsx"),
        (["loss-development", "--data", "mine.xlsx", "-o", "mine.xlsx", "--force"], "your data"),
    ],
)
def test_a_refusal_writes_nothing(failure, words, cause):
    Path("mine.xlsx").write_text(TRIANGLE)
    assert cause in failure("new", *words)
    assert [path.read_text() for path in Path().iterdir()] == [TRIANGLE]

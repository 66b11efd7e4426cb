import os
import subprocess
import sys

import pytest

from xladdin import __version__
from xladdin_udfs import FORMULAS

COMMAND = [sys.executable, "-m", "xladdin_cli"]


def test_version_and_help(xladdin):
    assert xladdin("--version").out == f"xladdin {__version__}\n"
    assert all(name in xladdin().out for name in ("demo", "new", "recalc", "run", "formulas"))


def test_every_formula_is_listed(xladdin):
    assert set(FORMULAS) <= set(xladdin("formulas").out.split())


@pytest.mark.parametrize("words", [["nonsense"], ["--nonsense"], ["run"], ["demo", "-o"]])
def test_a_usage_error_is_one_line(failure, words):
    assert "--help" in failure(*words)


def test_starting_imports_nothing_that_only_a_command_needs():
    heavy = {"xladdin_udfs", "xladdin_workbooks", "pandas", "statsmodels", "scipy.stats"}
    check = f"import sys, xladdin_cli.main; sys.exit(bool({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_a_narrow_console_loses_only_the_characters_it_lacks():
    narrow = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, "火é"], env=narrow, capture_output=True)
    assert (done.returncode, "?é" in done.stderr.decode("cp1252")) == (2, True)


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "--version"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.stderr == b""

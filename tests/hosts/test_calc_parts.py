"""The extension, its worker and its installer, without Calc."""

import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from workbook_support import parts_of
from xladdin_udfs import FORMULAS
from xladdin_udfs.hosts import calc
from xladdin_udfs.hosts.calc import installing
from xladdin_udfs.hosts.calc.client import READY, Worker, WorkerError
from xladdin_udfs.hosts.calc.extension import BASIC_MODULE, worker_command

PYTHON = Path(sys.executable)


@pytest.fixture
def profile(tmp_path, monkeypatch):
    """An ordinary user's profile, and an unopkg that refuses everything: Python itself."""
    monkeypatch.setattr(installing, "profile_folder", lambda: tmp_path)
    monkeypatch.setattr(installing, "find_unopkg", lambda: PYTHON)
    monkeypatch.setattr(installing, "_is_root", lambda: False)
    return tmp_path


def test_the_extension_has_every_formula_and_the_interpreter(tmp_path):
    python = tmp_path / 'Zoë\'s "$env"' / "python"
    parts = parts_of(calc.build_extension(python))
    assert json.loads(parts["settings.json"])["command"][0] == str(python)
    assert all(f"\nFunction {name}(".encode() in parts["formulas.bas"] for name in FORMULAS)
    # Older versions of Basic cut a module at 64 kB.
    assert len(parts["formulas.bas"]) < 2**16
    for entry in ElementTree.fromstring(parts["META-INF/manifest.xml"]):
        assert entry.get("{http://openoffice.org/2001/manifest}full-path") in parts


def test_the_worker_ignores_the_working_folder_and_knows_no_other_names(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    worker = Worker(worker_command(PYTHON))
    try:
        assert worker.call("PADTABLE", [[["é", {"error": 532}]], 1, 2]) == [["é", {"error": 532}]]
        assert worker.call("print", []) == {"error": 525}
    finally:
        worker.stop()


def test_the_worker_ends_in_mid_calculation_when_its_input_closes():
    code = (
        "import time; from xladdin_udfs.hosts.calc import worker;"
        "worker.answer = lambda _: time.sleep(600); worker.serve()"
    )
    done = subprocess.run([PYTHON, "-c", code], input=b"[]\n", capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr


def test_a_call_that_always_crashes_the_worker_is_given_up():
    code = f"import os; os.write(1, {READY!r}); input()"
    with pytest.raises(WorkerError, match="stopped twice while calculating ISPSD"):
        Worker([str(PYTHON), "-c", code]).call("ISPSD", [])


def test_a_python_that_fails_to_start_is_not_tried_for_every_cell(tmp_path):
    starts = tmp_path / "starts"
    code = f"open({str(starts)!r}, 'a').write('x'); import absent_package"
    worker = Worker([str(PYTHON), "-c", code])
    for _ in range(3):
        with pytest.raises(WorkerError, match="No module named 'absent_package'"):
            worker.call("ISPSD", [])
    assert starts.read_text() == "x"


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [("find_unopkg", None, "LibreOffice was not found"), ("_is_root", True, "for root")],
)
def test_install_needs_libreoffice_and_an_ordinary_user(profile, monkeypatch, name, value, cause):
    monkeypatch.setattr(installing, name, lambda: value)
    with pytest.raises(calc.CalcError, match=cause):
        calc.install(PYTHON)


def test_install_says_what_failed(profile):
    with pytest.raises(calc.CalcError, match="absent can't run xladdin"):
        calc.install(profile / "absent")
    with pytest.raises(calc.CalcError, match=r"refused the extension: .*add.*Python scripting"):
        calc.install(PYTHON)


def test_a_users_own_module_of_the_same_name_is_left_alone(profile):
    module = profile / "user/basic/Standard" / f"{BASIC_MODULE}.xba"
    module.parent.mkdir(parents=True)
    module.write_text("mine")
    with pytest.raises(calc.CalcError, match="of your own"):
        calc.install(PYTHON)
    assert calc.uninstall() is False
    assert module.read_text() == "mine"

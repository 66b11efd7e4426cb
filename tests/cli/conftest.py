from types import SimpleNamespace

import pytest

from xladdin_cli.main import main


@pytest.fixture
def xladdin(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main(words)
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def failure(xladdin):
    """Runs a command that must fail in one line, and gives that line."""

    def run(*words):
        done = xladdin(*words)
        assert (done.status > 0, done.out, done.err.count("\n")) == (True, "", 1)
        assert "internal error" not in done.err
        return done.err

    return run

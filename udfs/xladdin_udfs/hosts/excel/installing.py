"""The files that set up Excel for one Windows user: writing, recognising and removing them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from pyopenvba import ExcelFile

from xladdin_udfs.hosts.excel.addin import build_addin
from xladdin_udfs.hosts.excel.modules import ADDIN_FILE
from xladdin_udfs.hosts.excel.settings import settings_bytes, settings_path
from xladdin_udfs.hosts.files import FileError, write_atomically

# Every version's VBA names the package that it calls.
_OUR_MARK = "xladdin_udfs.hosts.excel"
_LOCKED = (
    "Excel has it open, or its folder is protected. Close every Excel window, "
    "end any EXCEL.EXE left in Task Manager, and try again."
)


@dataclass(frozen=True)
class Installation:
    """The add-in, which Excel opens on starting, and the file that macro workbooks read."""

    addin: Path
    settings: Path

    @classmethod
    def of_user(cls, environment: Mapping[str, str]) -> Installation:
        roaming, local = (_folder(environment, name) for name in ("APPDATA", "LOCALAPPDATA"))
        return cls(roaming / "Microsoft" / "Excel" / "XLSTART" / ADDIN_FILE, settings_path(local))

    def write(self, python: PurePath, *, force: bool = False) -> None:
        write_addin(self.addin, python, force=force)
        self.settings.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self.settings, settings_bytes(python))

    def remove(self) -> list[Path]:
        """Gives the files removed. An add-in of the same name that is not ours stays."""
        ours = [self.addin] * is_our_addin(self.addin) + [self.settings] * self.settings.is_file()
        for path in ours:
            try:
                path.unlink()
            except PermissionError as error:
                raise FileError(f"Can't remove {path}: {_LOCKED}") from error
        with suppress(OSError):
            self.settings.parent.rmdir()
        return ours


def write_addin(path: Path, python: PurePath, *, force: bool = False) -> None:
    if path.exists() and not force and not is_our_addin(path):
        raise FileError(
            f"{path} exists and is not xladdin's add-in. Move it, or give --force to overwrite."
        )
    addin = build_addin(python)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        write_atomically(path, addin)
    except FileError as error:
        if isinstance(error.__cause__, PermissionError):
            raise FileError(f"Can't write {path}: {_LOCKED}") from error
        raise


def is_our_addin(path: Path) -> bool:
    try:
        return path.is_file() and _OUR_MARK in vba_of(path.read_bytes())
    except PermissionError as error:
        raise FileError(f"Can't read {path}: {_LOCKED}") from error


def vba_of(addin: bytes) -> str:
    """All of an add-in's code, or "" for a file that has none to read."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, ADDIN_FILE)
        copy.write_bytes(addin)
        try:
            with ExcelFile(copy) as book:
                return "\n".join(code for _, code in sorted(book.vba_modules().items()))
        except Exception:  # A damaged file can fail in any layer of the reader.
            return ""


def _folder(environment: Mapping[str, str], name: str) -> Path:
    folder = Path(environment.get(name, ""))
    if not folder.is_absolute():
        raise FileError(
            f"%{name}% does not name a folder, so Excel's files can't be found. "
            "Run the command in a new Command Prompt."
        )
    return folder

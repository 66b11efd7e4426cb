"""Writing a file so that a failure never costs what was there before."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from xladdin.errors import XladdinError


class FileError(XladdinError):
    """A file can't be read or written."""


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file in one step, keeping its permissions and any link that leads to it."""
    target = Path(os.path.realpath(path))
    try:
        if target.exists():
            _check_replaceable(target, path)
        _replace(target, data)
    except OSError as error:
        raise FileError(f"Can't write {path}: {_reason(error)}. Nothing was changed.") from error


def _check_replaceable(target: Path, path: str | os.PathLike[str]) -> None:
    if not target.is_file():
        raise FileError(f"Can't write {path}: it is a folder or a device. Give a file's name.")
    # A rename would get round a read-only file's protection.
    if not os.access(target, os.W_OK):
        raise FileError(f"Can't write {path}: it is read-only. Allow writing, or use another name.")


def _replace(target: Path, data: bytes) -> None:
    temporary = target.with_name(f".xladdin-{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as file:
            if target.exists():
                # Some network drives have no permissions to copy.
                with suppress(PermissionError):
                    shutil.copymode(target, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _reason(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Free some space and try again"
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist. Create the folder first"
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        return "it is open in Excel, or its folder is protected. Close it, or save elsewhere"
    return error.strerror or str(error)

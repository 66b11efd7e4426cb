"""Writing a file so that a failure never costs what was there before."""

import errno
import os
import secrets
import shutil
import sys
import zlib
from contextlib import suppress
from pathlib import Path

from xladdin.errors import XladdinError

_ACCESS_LIST = "system.posix_acl_access"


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
    # Windows refuses by itself, and is not misled by the lock file that a crash leaves.
    if sys.platform == "win32":
        return
    for lock in (f"~${target.name}", f".~lock.{target.name}#"):
        if os.path.lexists(target.with_name(lock)):
            raise FileError(
                f"Can't write {path}: it is open in Excel or Calc. Close it, or save elsewhere. "
                f"If it is closed, delete {target.with_name(lock)}."
            )


def _replace(target: Path, data: bytes) -> None:
    stem = f".xladdin-{zlib.crc32(os.fsencode(target.name)):08x}"
    # A killed process can't tidy up, so the next write of the same file does.
    with suppress(OSError):
        for abandoned in target.parent.glob(f"{stem}-*.tmp"):
            abandoned.unlink()
    temporary = target.with_name(f"{stem}-{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as file:
            if target.exists():
                _copy_permissions(target, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_permissions(source: Path, copy: Path) -> None:
    """As far as allowed: only root gives files away, and some network drives keep none of this."""
    if sys.platform != "win32":
        status = source.stat()
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(copy, owner, group)
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(copy, _ACCESS_LIST, os.getxattr(source, _ACCESS_LIST))
    with suppress(PermissionError):
        shutil.copymode(source, copy)


def _reason(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Free some space and try again"
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist. Create the folder first"
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        return "it is open in Excel, or its folder is protected. Close it, or save elsewhere"
    return error.strerror or str(error)

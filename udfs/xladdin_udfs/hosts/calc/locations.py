"""Where LibreOffice and the user's profile are."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path


def find_unopkg() -> Path | None:
    """LibreOffice's extension manager: on the PATH, beside soffice, or in its usual folder."""
    soffice = shutil.which("soffice") or shutil.which("libreoffice")
    folders = [*([Path(soffice).resolve().parent] if soffice else []), *_usual_folders()]
    found = shutil.which("unopkg") or shutil.which(
        "unopkg", path=os.pathsep.join(map(str, folders))
    )
    return Path(found) if found else None


def _usual_folders() -> list[Path]:
    if sys.platform == "win32":
        roots = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)")))
        return [Path(root, "LibreOffice", "program") for root in roots]
    if sys.platform == "darwin":
        roots = (Path("/"), Path.home())
        return [root / "Applications/LibreOffice.app/Contents/MacOS" for root in roots]
    return sorted(Path("/opt").glob("libreoffice*/program"), reverse=True)


def profile_folder() -> Path:
    """The user's profile. Every LibreOffice since version 4 keeps it in a folder named 4."""
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming", "LibreOffice/4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice/4")

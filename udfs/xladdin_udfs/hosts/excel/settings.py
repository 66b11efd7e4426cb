"""The per-user file that tells a macro workbook where Python is."""

from __future__ import annotations

import codecs
from pathlib import Path, PurePath

# Below %LOCALAPPDATA%: an interpreter's path holds for one machine, so it must not roam.
SETTINGS_PARTS = ("xladdin", "python.txt")


def settings_path(local_app_data: Path) -> Path:
    """Where the file lives, given the user's %LOCALAPPDATA% folder."""
    return local_app_data.joinpath(*SETTINGS_PARTS)


def settings_bytes(python: PurePath) -> bytes:
    """The interpreter's absolute path in UTF-16, which VBA reads whatever the code page."""
    return codecs.BOM_UTF16_LE + str(python).encode("utf-16-le")

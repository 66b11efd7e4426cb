"""LibreOffice Calc: Basic wrappers, a UNO component, and a worker in our own Python."""

from xladdin_udfs.hosts.calc.extension import build_extension
from xladdin_udfs.hosts.calc.installing import CalcError, install, is_installed, uninstall
from xladdin_udfs.hosts.calc.locations import find_unopkg

__all__ = ["CalcError", "build_extension", "find_unopkg", "install", "is_installed", "uninstall"]

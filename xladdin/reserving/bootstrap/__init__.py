"""The over-dispersed Poisson bootstrap of the chain ladder."""

from xladdin.reserving.bootstrap.result import BootReserve, boot_reserve

__all__ = ["BootReserve", "boot_reserve"]

"""A range for the reserve, calibrated on what insurers really went on to pay."""

from xladdin.reserving.calibrated.result import ReserveRange, reserve_range

__all__ = ["ReserveRange", "reserve_range"]

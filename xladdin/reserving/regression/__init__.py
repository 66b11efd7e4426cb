"""Regression of a triangle's increments on development, calendar and origin effects."""

from xladdin.reserving.regression.models import MODELS
from xladdin.reserving.regression.observations import ERRORS
from xladdin.reserving.regression.regress import triangle_reg
from xladdin.reserving.regression.result import TriangleReg

__all__ = ["ERRORS", "MODELS", "TriangleReg", "triangle_reg"]

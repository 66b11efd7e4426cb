"""Actuarial numerics: arrays in, frozen results out."""

__version__ = "0.1.0"

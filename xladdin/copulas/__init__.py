"""Dependence apart from the margins: tails, fitting and simulation."""

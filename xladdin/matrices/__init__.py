"""Correlation matrices: validity, repair, stress and capital."""

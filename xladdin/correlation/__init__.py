"""Correlation of samples and of distributions, and how far to trust it."""

"""Ranges to arrays, and results to cells."""

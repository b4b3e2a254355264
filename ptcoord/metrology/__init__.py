"""Formulas on numbers and arrays. NumPy and SciPy only."""

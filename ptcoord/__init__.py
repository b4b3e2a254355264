"""Proficiency tests and interlaboratory comparisons."""

__version__ = "0.1.0"

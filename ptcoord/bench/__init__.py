"""The calibration bench: what a laboratory types, and what follows from it."""

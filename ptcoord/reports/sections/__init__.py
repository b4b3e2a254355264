"""The parts of a report. Each takes an `Edition` and yields blocks, or nothing at all."""

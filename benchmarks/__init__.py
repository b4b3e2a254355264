"""Speed and memory goals, each a ratio within one run: `python -m benchmarks.NAME`."""

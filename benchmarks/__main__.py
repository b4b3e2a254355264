"""Runs every benchmark in turn, each in a process of its own, and exits with 1 if any fails."""

import subprocess
import sys
from pathlib import Path


def main() -> None:
    failed = []
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py")):
        if '__name__ == "__main__"' in path.read_text(encoding="utf-8"):  # the rest are helpers
            print(f"\n== {path.stem}", flush=True)
            if subprocess.call([sys.executable, "-m", f"benchmarks.{path.stem}"]):
                failed.append(path.stem)
    sys.exit(f"\nMissed a goal or failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()

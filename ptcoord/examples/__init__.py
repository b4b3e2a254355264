"""Published comparisons and calibration studies; README.md credits their sources."""

from pathlib import Path

ROOT = Path(__file__).parent
COMPARISONS = (ROOT / "apmp-t-s6", ROOT / "apmp-ic-1-97", ROOT / "therm-06")
CALIBRATION_BENCH = ROOT / "calibration-bench"

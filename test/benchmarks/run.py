#!/usr/bin/python3
"""Times TimeSchur beside its peers, and fails if answers disagree. A missed target is printed."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.reporting.command import main  # noqa: E402
from benchmarks.suite import SECTIONS  # noqa: E402

if __name__ == "__main__":
    main(__doc__, SECTIONS, "docs/performance.md")

#!/usr/bin/python3
"""Repeats the experiments of Badia and Olm, and fails if an answer is wrong.

The data go to experiments/ in the build directory, as JSON.
"""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.reporting.command import Section, main  # noqa: E402
from experiments import coarse_spaces, multilevel, subdomain_iterates, two_levels  # noqa: E402

SECTIONS: dict[str, Section] = {
    "shape-functions": coarse_spaces.shape_functions,
    "decomposition": coarse_spaces.decomposition,
    "newton": coarse_spaces.newton_iterates,
    "subdomains": subdomain_iterates.draw,
    "two-levels": two_levels.weak_scaling,
    "three-levels": multilevel.three_levels,
    "two-against-three": multilevel.two_against_three,
    "adaptive": multilevel.adaptive_coarsening,
}

if __name__ == "__main__":
    main(__doc__, SECTIONS, "docs/paper.md")

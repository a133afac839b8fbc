"""Configures, builds and runs other projects with the tools of the build under test.

CTest sets TIMESCHUR_BUILD_DIR.
"""
import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Union

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = Path(os.environ.get("TIMESCHUR_BUILD_DIR", ROOT / "build"))
CACHE = dict(re.findall(r"^([\w-]+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.M))
CMAKE = CACHE["CMAKE_COMMAND"]
LONG = CACHE["TimeSchur_ENABLE_LONG_TESTS"].upper() in ("ON", "TRUE", "YES", "Y", "1")

Word = Union[str, Path]


def run(*command: Word, cwd: Path = HERE) -> str:
    """Returns what the command prints. If it fails, so does the test."""
    done = subprocess.run(command, cwd=cwd, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        raise AssertionError(f"{' '.join(map(str, command))} failed:\n{done.stdout}")
    return done.stdout


def run_on_two_ranks(*command: Word, cwd: Path) -> str:
    return run(CACHE["MPIEXEC_EXECUTABLE"], CACHE["MPIEXEC_NUMPROC_FLAG"], "2",
               *filter(None, CACHE["MPIEXEC_PREFLAGS"].split(";")), *command, cwd=cwd)


def configure(source: Path, binary: Path, *options: str) -> None:
    run(CMAKE, "-S", source, "-B", binary, "-G", CACHE["CMAKE_GENERATOR"],
        f"-DCMAKE_CXX_COMPILER={CACHE['CMAKE_CXX_COMPILER']}", *options)


def build(binary: Path, target: str = "all") -> None:
    """With one compiler unless told otherwise, as CTest runs other tests meanwhile."""
    run(CMAKE, "--build", binary, "--target", target,
        "--parallel", os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "1"))


def run_tests(binary: Path, names: str = ".") -> str:
    return run(CACHE["CMAKE_CTEST_COMMAND"], "-L", "TimeSchur", "-R", names, "--no-tests=error",
               "--output-on-failure", cwd=binary)


def solves_a_deck(prefix: Path, work: Path) -> bool:
    """Whether the driver installed under `prefix` solves a deck that was installed with it."""
    run_on_two_ranks(prefix / "bin/timeschur",
                     prefix / "share/timeschur/examples/decks/lotka-volterra.xml",
                     "--summary", "summary.json", cwd=work)
    return bool(json.loads((work / "summary.json").read_text())["status"] == "converged")


class ProjectTest(unittest.TestCase):
    """Gives the tests of a class one folder, outside the source tree."""

    work: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory(prefix="timeschur-")
        cls.addClassCleanup(folder.cleanup)
        cls.work = Path(folder.name)

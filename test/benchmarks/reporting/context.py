"""What every measurement needs: the programs, a way to start them, and a way to fail."""
import json
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parents[3]

# Open MPI otherwise refuses containers and more ranks than cores. Other libraries ignore these.
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # The same for Open MPI 5.
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}


class Failed(Exception):
    """A program failed, or answers disagree."""


class Skipped(Exception):
    """The build lacks something optional."""


def require(condition: bool, message: str) -> None:
    if not condition:
        raise Failed(message)


def relative_error(state: Sequence[float | None], expected: Sequence[float],
                   floor: float = 0) -> float:
    """The largest of any component, against its expected size or `floor`. JSON has None for NaN."""
    if len(state) != len(expected):
        return float("inf")
    return max(float("inf") if got is None else abs(got - wanted) / max(abs(wanted), floor)
               for got, wanted in zip(state, expected))


@dataclass(frozen=True)
class Context:
    build: Path
    mpiexec: str
    quick: bool  # Tiny sizes and no plots: only the answers mean anything.
    figures: Path

    def cmake_setting(self, name: str) -> str:
        found = re.search(rf"^{name}:\w+=(.*)$", (self.build / "CMakeCache.txt").read_text(), re.M)
        return found[1] if found else ""

    def launch(self, program: str, arguments: Sequence[str | Path], ranks: int) -> None:
        path = self.build / "bin" / program
        require(path.exists(), f"there is no {path}; build the target {program}")
        done = subprocess.run([self.mpiexec, "-n", str(ranks), path, *arguments], text=True,
                              env={**OPEN_MPI, **os.environ}, capture_output=True,
                              stdin=subprocess.DEVNULL)
        require(done.returncode == 0, f"{program} failed on {ranks} ranks:\n{done.stderr}")

    def ask(self, program: str, question: object, ranks: int) -> Any:
        """Runs a program that reads one JSON file and writes another."""
        with tempfile.TemporaryDirectory() as scratch:
            asked, answered = Path(scratch, "in.json"), Path(scratch, "out.json")
            asked.write_text(json.dumps(question))
            self.launch(program, [asked, answered], ranks)
            return json.loads(answered.read_text())

"""Runs the timeschur driver as a user would, each test in a directory of its own.

CTest sets TIMESCHUR, the driver, and TIMESCHUR_LAUNCHER, the command that starts it on {ranks}
ranks with its words separated by '|'.
"""
import ast
import json
import os
import struct
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Callable, Optional, Sequence, Union
from xml.sax.saxutils import quoteattr

ROOT = Path(__file__).resolve().parents[2]
DRIVER = os.path.abspath(os.environ.get("TIMESCHUR", ROOT / "build/bin/timeschur"))
LAUNCHER = os.environ.get("TIMESCHUR_LAUNCHER", "mpiexec|-n|{ranks}")
TIMEOUT_SECONDS = 60
STATUS_NAMES = {0: "converged", 1: "failed", 2: "invalid input"}
# Open MPI otherwise starts a daemon, probes for networks, and waits a second after a failure.
QUICK_MPI = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1",
             "OMPI_MCA_odls_base_sigkill_timeout": "0"}

SCHUR = {"Nonlinear Solver/Strategy": "Nonlinear Schur"}
SEQUENTIAL = {"Nonlinear Solver/Strategy": "Sequential"}

Deck = dict[str, Any]


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str
    summary: dict[str, Any]  # Empty if summary.json was not written.


def deck_text(deck: Deck, name: str = "TimeSchur") -> str:
    """Nested dictionaries as a ParameterList in XML."""
    lines = [f"<ParameterList name={quoteattr(name)}>"]
    for key, value in deck.items():
        if isinstance(value, dict):
            lines.append(deck_text(value, key))
            continue
        kind = {str: "string", int: "int", float: "double", list: "Array(double)",
                bool: "bool"}[type(value)]
        text = "{" + ", ".join(map(repr, value)) + "}" if isinstance(value, list) else str(value)
        lines.append(f'<Parameter name={quoteattr(key)} type="{kind}" value={quoteattr(text)}/>')
    return "\n".join(lines + ["</ParameterList>"])


def lotka_volterra_deck(final_time: float = 1.0, steps: int = 200) -> Deck:
    return {"Problem": {"Type": "Lotka-Volterra"},
            "Time Step Control": {"Final Time": final_time, "Number of Time Steps": steps},
            "Stepper": {"Stepper Type": "Backward Euler"}}


def equations_deck(equations: dict[str, str], state: list[float], final_time: float,
                   steps: int) -> Deck:
    return {"Problem": {"Type": "Equations", "Variables": ", ".join(equations),
                        "Initial State": state, "Right-Hand Side": equations},
            "Time Step Control": {"Final Time": final_time, "Number of Time Steps": steps},
            "Stepper": {"Stepper Type": "Backward Euler"}}


def controlled_deck(equations: dict[str, str], state: list[float], final_time: float,
                    tolerance: Optional[float] = None) -> Deck:
    """Under error control: with `tolerance` as both tolerances, or else with the defaults."""
    keys = [] if tolerance is None else ["Maximum Relative Error", "Maximum Absolute Error"]
    return {"Problem": equations_deck(equations, state, final_time, 1)["Problem"],
            "Time Step Control": {"Final Time": final_time} | dict.fromkeys(keys, tolerance)}


def with_problem(deck: Deck, **keys: Any) -> Deck:
    """With more keys in "Problem", in whose names `_` stands for a space."""
    return deck | {"Problem": deck["Problem"] | {key.replace("_", " "): value
                                                 for key, value in keys.items()}}


def by(deck: Deck, parameters: dict[str, float], **response: Any) -> Deck:
    """With these parameters, and the gradient of the response by them."""
    return with_problem(deck, Parameters=parameters) | {
        "Response": {key.replace("_", " "): value for key, value in response.items()},
        "Sensitivity": {"Parameters": ", ".join(parameters)}}


def settings(keys: dict[str, Any]) -> list[str]:
    """{"List/Key": value} as options of the driver."""
    return [f"--set={key}={value}" for key, value in keys.items()]


def parse_csv(text: str) -> tuple[str, list[list[float]]]:
    """The header and the rows."""
    header, *lines = text.splitlines()
    return header, [[float(field) for field in line.split(",")] for line in lines]


class DriverTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.directory = Path(scratch.name)
        self.environment = QUICK_MPI | dict(os.environ)

    def write_deck(self, deck: Deck, name: str = "deck.xml") -> str:
        path = self.directory / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(deck_text(deck), encoding="utf-8")
        return name

    def files(self) -> set[str]:
        return {path.name for path in self.directory.iterdir()}

    def read_csv(self, name: str) -> tuple[str, list[list[float]]]:
        return parse_csv((self.directory / name).read_text(encoding="utf-8"))

    def read_npy(self, name: str) -> list[list[float]]:
        """The rows of a two-dimensional array of doubles in NumPy's format 1.0."""
        data = (self.directory / name).read_bytes()
        start = 10 + int.from_bytes(data[8:10], "little")
        self.assertEqual((data[:8], start % 64, data[start - 1]), (b"\x93NUMPY\1\0", 0, 10))
        header = ast.literal_eval(data[10:start].decode())
        self.assertEqual((header["descr"][1:], header["fortran_order"]), ("f8", False))
        count, columns = header["shape"]
        layout = f"{header['descr'][0]}{columns}d"
        rows = [list(row) for row in struct.iter_unpack(layout, data[start:])]
        self.assertEqual(len(rows), count)
        return rows

    def run_driver(self, *arguments: str, ranks: int = 1, wrapper: Sequence[str] = (),
                   stdout: Union[int, IO[str]] = subprocess.PIPE, stderr: int = subprocess.PIPE,
                   during: Callable[[Any], None] = lambda process: None) -> Run:
        """One rank runs without the launcher. Each rank is started through `wrapper`.

        `during` is given the process once it has started.
        """
        launcher = LAUNCHER.format(ranks=ranks).split("|") if ranks > 1 else []
        command = [*filter(None, launcher), *wrapper, DRIVER, *arguments]
        summary = self.directory / "summary.json"
        summary.unlink(missing_ok=True)
        with subprocess.Popen(command, cwd=self.directory, stdin=subprocess.DEVNULL, stdout=stdout,
                              stderr=stderr, env=self.environment, encoding="utf-8",
                              errors="replace") as process:
            try:
                during(process)
                out, err = process.communicate(timeout=TIMEOUT_SECONDS)
            except subprocess.TimeoutExpired:
                self.fail(f"no answer in {TIMEOUT_SECONDS} s from {command}")
            finally:
                stop(process)
        return Run(process.returncode, out or "", err or "",
                   json.loads(summary.read_bytes()) if summary.exists() else {})

    def run_deck(self, *options: str, deck: Optional[Deck] = None, **how: Any) -> Run:
        """Runs `deck`, by default a small Lotka-Volterra problem, and asks for a summary."""
        name = self.write_deck(lotka_volterra_deck() if deck is None else deck)
        return self.run_driver(name, "--summary", "summary.json", *options, **how)

    def solve(self, *options: str, **how: Any) -> Run:
        """run_deck(), which must succeed.

        On a given grid a parallel strategy must not fall back on sequential steps, whose answer
        would be right too.
        """
        run = self.run_deck(*options, **how)
        self.assertEqual(run.status, 0, run.stderr)
        self.assertEqual(run.summary["status"], "converged")
        if run.summary["strategy"] != "Sequential" and run.summary["error_estimate"] is None:
            self.assertEqual(run.summary["sequential_steps"], 0)
        return run

    def assert_ends_at(self, deck: Deck, expected: Sequence[float], relative: float = 1e-5,
                       absolute: float = 0) -> list[dict[str, Any]]:
        """With the default strategy on one rank, and in subdomains on two. Gives the summaries."""
        summaries = [self.solve(deck=deck).summary,
                     self.solve(*settings(SCHUR), deck=deck, ranks=2).summary]
        for summary in summaries:
            self.assertEqual(len(summary["final_state"]), len(expected))
            for got, wanted in zip(summary["final_state"], expected):
                self.assertAlmostEqual(got, wanted, delta=absolute + relative * abs(wanted),
                                       msg=summary["strategy"])
        return summaries

    def assert_gradient(self, deck: Deck, expected: Sequence[float],
                        tolerance: float = 1e-6) -> None:
        """By both methods. An entry of zero is measured against the largest."""
        floor = tolerance * max(abs(x) for x in expected) if 0 in expected else 0
        for method, ranks in ("Adjoint", 1), ("Forward", 2):
            keys = SCHUR if ranks > 1 else {}
            summary = self.solve(*settings(keys | {"Sensitivity/Method": method}), deck=deck,
                                 ranks=ranks).summary
            self.assert_rows_close([list(summary["gradient"].values())], [expected], tolerance,
                                   floor)
            self.assertEqual(summary["warning"], "")

    def assert_fails(self, run: Run, status: int, *words: str, summary: bool = True) -> None:
        """The run ended with `status` and one message, which has `words` and is in the summary."""
        self.assertEqual(run.status, status, run.stderr)
        self.assertEqual(run.stderr.count("timeschur: "), 1, run.stderr)
        for word in words:
            self.assertIn(word, run.stderr)
        if summary:
            self.assertEqual(run.summary["status"], STATUS_NAMES[status])
            self.assertEqual(run.stderr.count(run.summary["message"]), 1, run.stderr)

    def assert_rows_close(self, got: Sequence[Sequence[float]], want: Sequence[Sequence[float]],
                          tolerance: float = 1e-8, absolute: float = 0) -> None:
        self.assertEqual([len(row) for row in got], [len(row) for row in want])
        for index, (row, wanted) in enumerate(zip(got, want)):
            if not all(abs(a - b) <= tolerance * abs(b) + absolute for a, b in zip(row, wanted)):
                self.fail(f"row {index} is {row}, not {wanted}")


def stop(process: "subprocess.Popen[str]") -> None:
    # A launcher takes its ranks with it when terminated, but not when killed.
    process.terminate()
    try:
        process.wait(timeout=10)
    except subprocess.TimeoutExpired:
        process.kill()

"""Describes cases to the program timeschur_benchmark, and checks what comes back."""
from dataclasses import dataclass, field
from typing import Mapping, Sequence, TypeVar

from ..reporting.context import Context, relative_error, require
from .problems import Problem

PROGRAM = "timeschur_benchmark"
SAME_GRID_TOLERANCE = 1e-8  # What TimeSchur promises, against sequential stepping.
SEQUENTIAL = "Nonlinear Solver/Strategy=Sequential"
NEWTON_SCHUR = "Nonlinear Solver/Strategy=Newton-Schur"
NONLINEAR_SCHUR = "Nonlinear Solver/Strategy=Nonlinear Schur"

Key = TypeVar("Key")


@dataclass(frozen=True)
class Case:
    """As in ../runner/Contender.hpp."""
    problem: Problem
    steps: int = 0
    ranks: int = 1
    settings: Sequence[str] = ()
    solver: str = "TimeSchur"
    method: str = ""
    tolerances: tuple[float, float] = (0, 0)
    options: Mapping[str, int] = field(default_factory=dict)

    def as_json(self) -> dict[str, object]:
        return {"solver": self.solver, "method": self.method, "problem": self.problem.name,
                "initialState": self.problem.initial_state, "finalTime": self.problem.final_time,
                "steps": self.steps, "relativeTolerance": self.tolerances[0],
                "absoluteTolerance": self.tolerances[1], "ranks": self.ranks,
                "settings": self.settings, "options": self.options}


@dataclass(frozen=True)
class Result:
    case: Case
    seconds: float
    state: list[float]
    figures: dict[str, float]
    notes: dict[str, str]
    megabytes: float  # The peak of any rank, over all the cases that ran together.


def built_solvers(context: Context) -> list[str]:
    return list(context.ask(PROGRAM, {"cases": [], "repeats": 0}, 1)["solvers"])


def measure(context: Context, cases: Mapping[Key, Case], repeats: int) -> dict[Key, Result]:
    """The cases take turns within one run of the program."""
    job = {"cases": [case.as_json() for case in cases.values()],
           "repeats": 0 if context.quick else repeats}
    report = context.ask(PROGRAM, job, max(case.ranks for case in cases.values()))
    return {key: Result(case, **result, megabytes=report["megabytes"])
            for (key, case), result in zip(cases.items(), report["results"])}


def require_agreement(result: Result, expected: Sequence[float],
                      tolerance: float = SAME_GRID_TOLERANCE) -> None:
    require(bool(expected) and None not in expected, f"the baseline of {result.case} failed")
    require(relative_error(result.state, expected) <= tolerance,
            f"{result.case} gives {result.state}, not {expected}. {result.notes}")

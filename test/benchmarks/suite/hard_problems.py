"""Stiff, algebraic, chaotic and long problems, through the driver."""
import json
import math
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

from ..reporting.context import ROOT, Context, relative_error, require
from ..reporting.markdown import milliseconds, table
from . import references
from .cases import NONLINEAR_SCHUR

TIGHT = ["Time Step Control/Maximum Relative Error=1e-12",
         "Time Step Control/Maximum Absolute Error=1e-20", "Stepper/Stages=3"]
LONG = ["Time Step Control/Final Time=100", "Time Step Control/Number of Time Steps=20000",
        "Stepper/Stepper Type=Gauss", "Stepper/Stages=2"]
FEWEST_DIGITS = 4


@dataclass(frozen=True)
class Deck:
    name: str
    file: str
    exact: Sequence[float]
    settings: Sequence[str] = ()
    has_error_control: bool = True
    floor: float = 0  # For components that end at zero.


def decks(quick: bool) -> list[Deck]:
    hires = Deck("HIRES", "hires.yaml", references.HIRES)
    return [hires] if quick else [
        hires,
        Deck("ROBER", "rober.yaml", references.ROBER),
        Deck("Van der Pol", "van-der-pol.yaml", references.VAN_DER_POL),
        Deck("Akzo Nobel", "akzo-nobel.yaml", references.AKZO_NOBEL),
        Deck("Arenstorf", "arenstorf.yaml", references.ARENSTORF, floor=1),
        Deck("Lorenz", "lorenz.yaml", references.lorenz(), has_error_control=False),
        Deck("Lotka-Volterra to t = 100", "lotka-volterra.xml", references.lotka_volterra(100),
             LONG, has_error_control=False)]


def solve(context: Context, deck: Deck, settings: Sequence[str], ranks: int = 2) -> Any:
    with tempfile.TemporaryDirectory() as scratch:
        summary = Path(scratch, "summary.json")
        context.launch("timeschur", [ROOT / "examples/decks" / deck.file, "--summary", summary,
                                     *(f"--set={text}" for text in (*deck.settings, *settings))],
                       ranks)
        return json.loads(summary.read_text())


def row(context: Context, deck: Deck, label: str, settings: Sequence[str]) -> list[object]:
    runs = [solve(context, deck, settings) for _ in range(1 if context.quick else 3)]
    run = runs[0]
    digits = -math.log10(max(relative_error(run["final_state"], deck.exact, deck.floor), 1e-16))
    require(digits >= FEWEST_DIGITS, f"{deck.name} gives {run['final_state']}, not {deck.exact}")
    share = run["critical_path_steps"] / run["steps"]
    return [deck.name, label.format(run["strategy"]), f"{digits:.1f}", run["steps"], run["windows"],
            run["sequential_steps"], run["critical_path_steps"],
            f"{share:.2f}",
            milliseconds(statistics.median(run["solve_seconds"] for run in runs))]


def solve_all(context: Context) -> str:
    variants = {"Automatic: {}": ["Nonlinear Solver/Strategy=Automatic"], "{}": [NONLINEAR_SCHUR]}
    tight = {"{}, tight": [NONLINEAR_SCHUR, *TIGHT]}
    return table(["Problem", "Strategy", "Correct digits", "Steps", "Windows", "Sequential steps",
                  "Critical-path steps", "Over the steps", "ms"],
                 [row(context, deck, label, settings) for deck in decks(context.quick)
                  for label, settings in (variants | tight if deck.has_error_control
                                          else variants).items()])

#!/usr/bin/env python3
"""Times Lotka-Volterra typed in as equations against the compiled model.

Fails if the answers differ, or if the typed-in model takes more than 3 times as long with the
Nonlinear Schur strategy. Each time is the least solve_seconds of several runs, taken in turns.
"""
import argparse
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LARGEST_RATIO = 3.0
COMPILED = """
Problem:
  Type: Lotka-Volterra
"""
TYPED_IN = """
Problem:
  Type: Equations
  Variables: [u, v]
  Initial State: [10, 40]
  Parameters: {alpha: 3, beta: 0.2, gamma: 2, delta: 0.1}
  Right-Hand Side:
    u: alpha*u - beta*u*v
    v: delta*u*v - gamma*v
"""


def solve(driver: Path, problem: str, strategy: str, steps: int) -> tuple[float, list[float]]:
    """The seconds and the final state."""
    with tempfile.TemporaryDirectory() as scratch:
        deck, summary = Path(scratch, "deck.yaml"), Path(scratch, "summary.json")
        deck.write_text(f"{problem}"
                        f"Time Step Control: {{Final Time: 3, Number of Time Steps: {steps}}}\n"
                        "Stepper: {Stepper Type: Backward Euler}\n"
                        f"Nonlinear Solver: {{Strategy: {strategy}}}\n")
        subprocess.run([driver, deck, "--summary", summary], check=True, stdout=subprocess.DEVNULL)
        result = json.loads(summary.read_text())
    return result["solve_seconds"], result["final_state"]


def compare(driver: Path, strategy: str, steps: int, repeats: int) -> float:
    """Prints a row of the table and returns its ratio."""
    compiled = typed_in = math.inf
    for _ in range(repeats):
        seconds, expected = solve(driver, COMPILED, strategy, steps)
        compiled = min(compiled, seconds)
        seconds, state = solve(driver, TYPED_IN, strategy, steps)
        typed_in = min(typed_in, seconds)
        if not all(math.isclose(a, b, rel_tol=1e-8) for a, b in zip(state, expected)):
            sys.exit(f"{strategy}: the equations give {state}, the compiled model {expected}")
    print(f"| {strategy} | {1e3 * compiled:.1f} | {1e3 * typed_in:.1f} "
          f"| {typed_in / compiled:.1f} |", flush=True)
    return typed_in / compiled


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--driver", type=Path, default=ROOT / "build/bin/timeschur")
    parser.add_argument("--steps", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=15)
    options = parser.parse_args()
    print("| Strategy | Compiled (ms) | Equations (ms) | Ratio |\n|---|---|---|---|")
    ratios = {strategy: compare(options.driver.resolve(), strategy, options.steps, options.repeats)
              for strategy in ("Nonlinear Schur", "Newton-Schur", "Sequential")}
    if ratios["Nonlinear Schur"] > LARGEST_RATIO:
        sys.exit(f"Nonlinear Schur: the equations take over {LARGEST_RATIO:g} times as long")


if __name__ == "__main__":
    main()

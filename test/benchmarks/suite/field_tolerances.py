"""Large functors and decks from a tolerance, against CVODE at the same error."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Callable

from ..reporting.context import Context, Skipped, require
from ..reporting.markdown import at_least, milliseconds, table
from .cases import Case, Result, built_solvers, measure
from .fields import field_error
from .problems import Problem, brusselator, reacting_plate

ERRORS = (1e-5, 1e-8)


def ours(problem: Problem, tolerance: float) -> Case:
    return Case(problem, solver="TimeSchur, field", tolerances=(tolerance, tolerance),
                options={"functor": 1})


def deck_of(problem: Problem, tolerance: float) -> dict[str, object]:
    """The functor's equations, typed in."""
    size = len(problem.initial_state)

    def brusselator_row(i: int) -> str:
        edge = "3" if i % 2 else "1"
        left, right = (f"x{j}" if 0 <= j < size else edge for j in (i - 2, i + 2))
        made = f"x{i & ~1}^2*x{i | 1}"
        reaction = f"3*x{i - 1} - {made}" if i % 2 else f"1 + {made} - 4*x{i}"
        return f"{reaction} + {(size / 2 + 1)**2 / 50}*({left} - 2*x{i} + {right})"

    def plate_row(i: int) -> str:
        side = round(size ** 0.5)
        y, x = divmod(i, side)
        around = "".join(f" + x{i + step}" for step, inside in (
            (-1, x > 0), (1, x + 1 < side), (-side, y > 0), (side, y + 1 < side)) if inside)
        source = " + 4*(1 + sin(2*t))" if 2 * x < side and 2 * y < side else ""
        return f"{(side + 1)**2 / 10}*(-4*x{i}{around}) + x{i} - x{i}^3{source}"

    row = brusselator_row if problem.name == "Brusselator" else plate_row
    return {"Problem": {"Type": "Equations", "Variables": [f"x{i}" for i in range(size)],
                        "Initial State": problem.initial_state,
                        "Right-Hand Side": {f"x{i}": row(i) for i in range(size)}},
            "Time Step Control": {"Final Time": problem.final_time,
                                  "Maximum Relative Error": tolerance,
                                  "Maximum Absolute Error": tolerance}}


def by_deck(context: Context, case: Case, repeats: int = 1) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        deck, summary = Path(scratch, "deck.yaml"), Path(scratch, "summary.json")
        deck.write_text(json.dumps(deck_of(case.problem, case.tolerances[0])))
        runs = []
        for _ in range(1 if context.quick else repeats):
            context.launch("timeschur", [deck, "--summary", summary], 1)
            runs.append(json.loads(summary.read_text()))
    seconds = sorted(run["solve_seconds"] for run in runs)[len(runs) // 2]
    return Result(case, seconds, runs[0]["final_state"], {}, {}, 0)


def once(context: Context, case: Case) -> Result:
    return measure(context, {0: case}, 0)[0]


def loosest(context: Context, case: Case, expected: list[float],
            solve: Callable[[Context, Case], Result] = once) -> dict[float, Case]:
    """For each of ERRORS, `case` with the first tolerance that reaches it."""
    found: dict[float, Case] = {}
    for k in range(6, 25, 4 if context.quick else 1):
        tried = replace(case, tolerances=(10 ** (-k / 2), 10 ** (-k / 2)))
        result = solve(context, tried)
        found = {error: tried for error in ERRORS if field_error(result, expected) <= error} | found
        if len(found) == len(ERRORS) or not result.state:
            break
    return found


def against_cvode(context: Context) -> str:
    nodes, side = (24, 7) if context.quick else (500, 31)
    has_cvode = "CVODE, sparse" in built_solvers(context)
    rows = []
    for problem, band in (brusselator(nodes), 2), (reacting_plate(side), side):
        expected = once(context, ours(problem, 1e-12)).state
        solvers = {"ours": ours(problem, 0)}
        if has_cvode:
            solvers["band"] = Case(problem, solver="CVODE, sparse", options={"band": band})
            solvers["KLU"] = Case(problem, solver="CVODE, sparse")
        accurate = {name: loosest(context, case, expected) for name, case in solvers.items()}
        # Round-off gives the deck other steps than the functor, and so other errors.
        decks = loosest(context, solvers["ours"], expected, by_deck)
        for error in ERRORS:
            chosen = {name: cases[error] for name, cases in accurate.items() if error in cases}
            require("ours" in chosen and error in decks, f"{problem.name} does not reach {error}")
            timed = measure(context, chosen, 5)
            functor = timed.pop("ours")
            deck = by_deck(context, decks[error], 3)
            if not timed:
                continue
            name, peer = min(timed.items(), key=lambda item: item[1].seconds)
            rows.append([problem.name, f"{error:g}", f"{milliseconds(peer.seconds)}, {name}",
                         *(f"{milliseconds(result.seconds)}: {peer.seconds / result.seconds:.2f} "
                           f"({at_least(peer.seconds / result.seconds, 1)})"
                           for result in (functor, deck))])
    if not has_cvode:
        raise Skipped("it needs TimeSchur_SUNDIALS_DIR")
    return table(["Problem", "Error", "CVODE: ms", "Functor: ms, and speed-up", "Deck: likewise"],
                 rows)

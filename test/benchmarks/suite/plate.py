"""The 2D heat equation against XBraid, on the same grid and with the same solver in space."""
import itertools
from typing import Callable

from ..reporting.context import Context, relative_error, require
from ..reporting.markdown import at_least, milliseconds, number, table
from .cases import NONLINEAR_SCHUR, SAME_GRID_TOLERANCE, SEQUENTIAL, Case, Result, measure
from .problems import plate
from .xbraid import ALL_LEVELS, Setting, describe, skip_without_xbraid

STEPS = 1024
LEVELS = [2, 3, ALL_LEVELS]
FIGURES = ("solves", "critical solves")
XBRAID_ITERATIONS = range(3, 21)
TOLERANCE = "Nonlinear Solver/Relative Tolerance"
OUR_DIGITS = range(2, 11)  # Of that tolerance.
UNDECLARED, AFFINE = "Step function", "Affine step function"

# One setting of a solver on a plate with the given side, at more and more effort.
Ladder = Callable[[int], list[tuple[str, Case]]]


def ours(side: int, ranks: int, *settings: str, method: str = "") -> Case:
    return Case(plate(side), STEPS, ranks, settings, solver="TimeSchur, plate", method=method)


def by_step_function(kind: str, side: int, *settings: str) -> Case:
    claims = ["Linear Solver/Model=Constant Linear"] if kind == AFFINE else []
    return ours(side, 2, NONLINEAR_SCHUR, *claims, *settings, method="step function")


def untuned(side: int) -> dict[str, Case]:
    return {f"{kind}: defaults": by_step_function(kind, side) for kind in (UNDECLARED, AFFINE)}


def xbraid_ladder(setting: Setting) -> Ladder:
    def rungs(side: int) -> list[tuple[str, Case]]:
        cases = [Case(plate(side), STEPS, 2, solver="XBraid, plate",
                      options={**setting._asdict(), "iterations": iterations})
                 for iterations in XBRAID_ITERATIONS]
        return [(describe(case), case) for case in cases]
    return rungs


def our_ladder(kind: str, factor: int, levels: int) -> Ladder:
    settings = [f"Hierarchy/Coarsening Ratio={factor}"]
    if levels != ALL_LEVELS:
        settings.append(f"Hierarchy/Levels={levels}")
    name = f"{kind}: ratio {factor}, {'all' if levels == ALL_LEVELS else levels} levels"
    return lambda side: [
        (f"{name}, tolerance 1e-{digits}",
         by_step_function(kind, side, *settings, f"{TOLERANCE}=1e-{digits}"))
        for digits in OUR_DIGITS]


def error(result: Result, expected: list[float]) -> float:
    return relative_error(result.state, expected, floor=max(expected))


def is_accurate(result: Result, expected: list[float]) -> bool:
    fell_back = NONLINEAR_SCHUR in result.case.settings and result.figures.get("sequential steps")
    return not fell_back and error(result, expected) <= SAME_GRID_TOLERANCE


def sequential_answer(context: Context, side: int) -> list[float]:
    result = measure(context, {0: ours(side, 1, SEQUENTIAL)}, 0)[0]
    require(bool(result.state), f"sequential stepping failed: {result.notes}")
    return result.state


def climb(context: Context, starts: dict[Ladder, int],
          side: int) -> dict[Ladder, tuple[int, Result]]:
    """Each ladder's first accurate rung from its start on, unless it has none."""
    expected = sequential_answer(context, side)
    accurate = {}
    while starts:
        results = measure(context, {ladder: ladder(side)[rung][1]
                                    for ladder, rung in starts.items()}, 0)
        accurate.update({ladder: (starts[ladder], result) for ladder, result in results.items()
                         if is_accurate(result, expected)})
        starts = {ladder: rung + 1 for ladder, rung in starts.items()
                  if ladder not in accurate and rung + 1 < len(ladder(side))}
    require(bool(accurate), "no setting reaches the sequential answer")
    return accurate


def best(found: dict[Ladder, tuple[int, Result]], count: int) -> list[Ladder]:
    """The first `count` for each figure."""
    return [ladder for figure in FIGURES for ladder in
            sorted(found, key=lambda ladder: found[ladder][1].figures[figure])[:count]]


def tune(context: Context, ladders: list[Ladder], small: int, side: int) -> dict[str, Case]:
    """Ranks all settings on the small plate, and the best of them again at full size."""
    ranked = climb(context, dict.fromkeys(ladders, 0), small)
    finalists = climb(context, {ladder: max(ranked[ladder][0] - 1, 0)
                                for ladder in best(ranked, 2)}, side)
    return dict(ladder(side)[finalists[ladder][0]] for ladder in best(finalists, 1))


def measure_accurate(context: Context, cases: dict[str, Case], side: int) -> dict[str, Result]:
    expected = sequential_answer(context, side)
    results = measure(context, cases, 3)
    for name, result in results.items():
        require(is_accurate(result, expected),
                f"{name} is {error(result, expected)} from sequential stepping. "
                f"{result.figures} {result.notes}")
    return results


def against_xbraid(context: Context) -> str:
    small, side = (4, 4) if context.quick else (16, 64)
    measure_accurate(context, untuned(small), small)  # This check needs no XBraid.
    skip_without_xbraid(context)
    shapes = list(itertools.product([32] if context.quick else [2, 4, 8, 16, 32, 64], LEVELS))
    peers = tune(context, [xbraid_ladder(Setting(*shape, relaxations))
                           for shape in shapes for relaxations in (0, 1)], small, side)
    tuned = {kind: tune(context, [our_ladder(kind, *shape) for shape in shapes], small, side)
             for kind in (UNDECLARED, AFFINE)}
    sequential, deep = 'TimeSchur, "Sequential", one core', "ModelEvaluator: ratios 16, 4, 4"
    results = measure_accurate(context, {
        sequential: ours(side, 1, SEQUENTIAL), **peers,
        **untuned(side), **tuned[UNDECLARED], **tuned[AFFINE],
        "ModelEvaluator: default hierarchy": ours(side, 2, NONLINEAR_SCHUR),
        deep: ours(side, 2, NONLINEAR_SCHUR, "Hierarchy/Coarsening Ratio={16, 4, 4}")}, side)

    def lead(name: str, rows: list[str], figure: str, target: float) -> list[str]:
        costs = {row: result.figures.get(figure, result.seconds) for row, result in results.items()}
        ratio = min(costs[row] for row in peers) / min(costs[row] for row in rows)
        return [name, number(ratio), at_least(ratio, target)]

    expected = results[sequential].state
    return table(["Solver", "Error", "Spatial solves", "On the critical path", "ms"], [
        [name, f"{error(result, expected):.1g}", *(f"{result.figures[key]:.0f}" for key in FIGURES),
         milliseconds(result.seconds)] for name, result in results.items()
    ]) + "\n\n" + table(["XBraid's best over ours", "Ratio", "Target"], [
        *(lead(f"{kind}: {label}", list(rows), figure, 1) for kind, rows in tuned.items()
          for label, figure in zip(("all steps", "critical path"), FIGURES)),
        lead("ModelEvaluator, four levels: critical path", [deep], "critical solves", 2),
        lead("ModelEvaluator, four levels: wall time on two ranks", [deep], "seconds", 1)])

"""The 2D heat equation against XBraid, on the same grid and with the same solver in space."""
import itertools
from dataclasses import replace

from ..reporting.context import Context, relative_error, require
from ..reporting.markdown import at_least, milliseconds, number, table
from .cases import NONLINEAR_SCHUR, SAME_GRID_TOLERANCE, SEQUENTIAL, Case, Result, measure
from .problems import plate
from .xbraid import ALL_LEVELS, Setting, describe, skip_without_xbraid

STEPS = 1024
MOST_ITERATIONS = 20
FIGURES = ("solves", "critical solves")


def ours(side: int, ranks: int, *settings: str) -> Case:
    return Case(plate(side), STEPS, ranks, settings, solver="TimeSchur, plate")


def error(result: Result, expected: list[float]) -> float:
    return relative_error(result.state, expected, floor=max(expected))


def sequential_answer(context: Context, side: int) -> list[float]:
    result = measure(context, {0: ours(side, 1, SEQUENTIAL)}, 0)[0]
    require(bool(result.state), f"sequential stepping failed: {result.notes}")
    return result.state


def with_more_iterations(case: Case, more: int) -> Case:
    return replace(case, options={**case.options, "iterations": case.options["iterations"] + more})


def iterate_until_accurate(context: Context, cases: list[Case],
                           expected: list[float]) -> list[Result]:
    """Raises each case's iterations until it is accurate, or drops it."""
    accurate = []
    while cases:
        results = measure(context, dict(enumerate(cases)), 0).values()
        cases = []
        for result in results:
            done = result.case.options["iterations"]
            if error(result, expected) <= SAME_GRID_TOLERANCE:
                accurate.append(result)
            elif done < MOST_ITERATIONS:
                cases.append(with_more_iterations(result.case, 1))
    require(bool(accurate), "no setting of XBraid reaches the sequential answer")
    return accurate


def best_settings(context: Context, side: int) -> list[Case]:
    factors = [32] if context.quick else [2, 4, 8, 16, 32, 64]
    ranked = iterate_until_accurate(context, [
        Case(plate(side), STEPS, 2, solver="XBraid, plate",
             options={**Setting(*setting)._asdict(), "iterations": 3})
        for setting in itertools.product(factors, [2, 3, ALL_LEVELS], [0, 1])],
        sequential_answer(context, side))
    best = [result.case for figure in FIGURES
            for result in sorted(ranked, key=lambda result: result.figures[figure])[:2]]
    return list({describe(case): case for case in best}.values())


def against_xbraid(context: Context) -> str:
    skip_without_xbraid(context)
    small, side = (4, 4) if context.quick else (16, 64)
    expected = sequential_answer(context, side)
    finalists = [with_more_iterations(replace(case, problem=plate(side)), -1)
                 for case in best_settings(context, small)]
    peers = {describe(result.case): result.case
             for result in iterate_until_accurate(context, finalists, expected)}
    deep = "TimeSchur: ratios 16, 4, 4"
    results = measure(context, {
        'TimeSchur, "Sequential", one core': ours(side, 1, SEQUENTIAL), **peers,
        "TimeSchur: default hierarchy": ours(side, 2, NONLINEAR_SCHUR),
        deep: ours(side, 2, NONLINEAR_SCHUR, "Hierarchy/Coarsening Ratio={16, 4, 4}")}, 3)
    for name, result in results.items():
        require(error(result, expected) <= SAME_GRID_TOLERANCE,
                f"{name} is {error(result, expected)} from sequential stepping. {result.notes}")

    path = (min(results[name].figures["critical solves"] for name in peers) /
            results[deep].figures["critical solves"])
    time = min(results[name].seconds for name in peers) / results[deep].seconds
    return table(["Solver", "Error", "Spatial solves", "On the critical path", "ms"], [
        [name, f"{error(result, expected):.1g}", *(f"{result.figures[key]:.0f}" for key in FIGURES),
         milliseconds(result.seconds)] for name, result in results.items()
    ]) + "\n\n" + table(["XBraid's best over ours with four levels", "Ratio", "Target"],
                        [["Critical-path solves", number(path), at_least(path, 2)],
                         ["Wall time on two ranks", number(time), at_least(time, 1)]])

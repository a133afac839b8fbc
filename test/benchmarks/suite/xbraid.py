"""Against XBraid at the best of many settings, on two ranks each."""
import itertools
from typing import NamedTuple

from ..reporting.context import Context, Skipped, relative_error, require
from ..reporting.markdown import at_least, milliseconds, number, table
from .cases import (NEWTON_SCHUR, SAME_GRID_TOLERANCE, Case, Result, built_solvers, measure,
                    require_agreement)
from .problems import LOTKA_VOLTERRA

ALL_LEVELS = 30
MOST_ITERATIONS = 12
FINALISTS = 3


class Setting(NamedTuple):
    factor: int
    levels: int
    relaxations: int


def skip_without_xbraid(context: Context) -> None:
    if "XBraid" not in built_solvers(context):
        raise Skipped("configure with -DTimeSchur_XBRAID_DIR=DIRECTORY")


def describe(case: Case) -> str:
    options = case.options
    levels = "all" if options["levels"] == ALL_LEVELS else options["levels"]
    return (f"XBraid: factor {options['factor']}, {levels} levels, "
            f"{'FCF' if options['relaxations'] else 'F'}-relaxation, "
            f"iteration limit {options['iterations']}")


def tune(context: Context, settings: list[Setting], steps: int,
         expected: list[float]) -> list[Result]:
    """The accurate runs, fastest first. Each setting gets just the iterations that it needs."""
    accurate: list[Result] = []
    for iterations in range(1, MOST_ITERATIONS + 1):
        results = measure(context, {
            setting: Case(LOTKA_VOLTERRA, steps, 2, solver="XBraid",
                          options={**setting._asdict(), "iterations": iterations})
            for setting in settings}, 0)
        errors = {key: relative_error(result.state, expected) for key, result in results.items()}
        accurate += [results[key] for key in settings if errors[key] <= SAME_GRID_TOLERANCE]
        # One timing is noisy, so only the clearly slower settings drop out.
        limit = 1.5 * min((result.seconds for result in accurate), default=float("inf"))
        settings = [key for key in settings
                    if errors[key] > SAME_GRID_TOLERANCE and results[key].seconds < limit]
        if not settings:
            break
    require(bool(accurate), "no setting of XBraid reaches the sequential answer")
    return sorted(accurate, key=lambda result: result.seconds)


def lotka_volterra(context: Context) -> str:
    skip_without_xbraid(context)
    steps = 100_000 if context.quick else 1_000_000
    factors = [16] if context.quick else [4, 16, 32, 64, 128, 256, 1024, 4096]
    settings = [Setting(*setting)
                for setting in itertools.product(factors, [2, 3, ALL_LEVELS], [0, 1])]
    expected = measure(context, {0: Case(LOTKA_VOLTERRA, steps, solver="plain loop")}, 0)[0].state
    peers = {describe(result.case): result.case
             for result in tune(context, settings, steps, expected)[:FINALISTS]}
    ours = {"TimeSchur, defaults": Case(LOTKA_VOLTERRA, steps, 2),
            'TimeSchur, "Newton-Schur"': Case(LOTKA_VOLTERRA, steps, 2, [NEWTON_SCHUR])}
    targets = dict(zip(ours, [20, 3]))

    results = measure(context, peers | ours, 11)
    best = min(results[name].seconds for name in peers)
    rows = []
    for name, result in results.items():
        require_agreement(result, expected)
        speed_up = best / result.seconds
        rows.append([name, milliseconds(result.seconds), number(speed_up),
                     at_least(speed_up, targets[name]) if name in targets else ""])
    return (table(["Solver", "ms", "Speed-up over XBraid's best", "Target"], rows) +
            f"\n\nThe best {len(peers)} of {len(settings)} settings, with coarsening factors from "
            f"{factors[0]} to {factors[-1]}.")

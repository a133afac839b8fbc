"""Long runs from a tolerance, against the fastest method of each sequential library."""
import statistics
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Mapping

from ..reporting.context import Context, relative_error, require
from ..reporting.markdown import at_least, milliseconds, number, power, table, verdict
from . import hard_problems
from .cases import SEQUENTIAL, Case, Result, built_solvers, measure
from .problems import DUFFING, KEPLER, NEURON, REACTOR, RECTIFIER, Problem
from .work_precision import peer_methods, sundials_note

ACCURACIES = [1e-6, 1e-9]
OURS = "TimeSchur"
# For 8 lanes, on one core and on two ranks.
COMPILED_TARGETS = (3, 5.5)
TYPED_IN_TARGETS = (1.5, 2.7)


@dataclass(frozen=True)
class Run:
    problem: Problem
    deck: str = ""
    is_stiff: bool = False
    small: float = 1  # The size below which a component's error is absolute.


RUNS = [Run(DUFFING, "duffing.yaml"), Run(NEURON, "neuron.yaml", small=0.1),
        Run(RECTIFIER, "rectifier.yaml", small=0.01), Run(REACTOR, is_stiff=True, small=1e-4)]


def shortened(problem: Problem, fraction: float) -> Problem:
    return replace(problem, final_time=fraction * problem.final_time)


def posed(run: Run, case: Case, tolerance: float, fraction: float = 1) -> Case:
    return replace(case, problem=shortened(run.problem, fraction),
                   tolerances=(tolerance, tolerance * run.small))


def reference(context: Context, run: Run, fraction: float) -> list[float]:
    """Sequential steps of a method that none of the contenders uses."""
    case = Case(run.problem, settings=[SEQUENTIAL, "Stepper/Stepper Type=Radau IIA",
                                       "Stepper/Stages=7"])
    return measure(context, {0: posed(run, case, 1e-13, fraction)}, 0)[0].state


def calibrate(context: Context, run: Run,
              named: Mapping[str, Case]) -> dict[float, dict[str, tuple[str, float]]]:
    """For each accuracy and library, its fastest method and that one's loosest tolerance.

    These problems forget, so short runs show the error. It is the largest at several final times,
    and all tighter tolerances must meet it too, so that no method wins by luck.
    """
    fractions = [0.0021, 0.0033, 0.0046, 0.0058, 0.0071, 0.0087]
    tolerances = [10**(-k / 3) for k in range(12, 40)]
    exact = {fraction: reference(context, run, fraction) for fraction in fractions}
    results = measure(context, {
        (name, tolerance, fraction): posed(run, case, tolerance, fraction)
        for name, case in named.items() for tolerance in tolerances for fraction in fractions}, 0)

    def error(name: str, tolerance: float) -> float:
        return max(relative_error(results[name, tolerance, fraction].state, exact[fraction],
                                  run.small) for fraction in fractions)

    chosen = {}
    for accuracy in ACCURACIES:
        candidates = []
        for name in named:
            enough = [tolerance for k, tolerance in enumerate(tolerances)
                      if all(error(name, tighter) <= accuracy for tighter in tolerances[k:k + 3])]
            if enough:
                seconds = sum(results[name, enough[0], fraction].seconds for fraction in fractions)
                candidates.append((seconds, name, enough[0]))
        chosen[accuracy] = {named[name].solver: (name, tolerance)
                            for _, name, tolerance in sorted(candidates, reverse=True)}
    return chosen


def typed_in(context: Context, run: Run, case: Case, exact: list[float]) -> tuple[float, float]:
    """The deck's time and error."""
    relative, absolute = case.tolerances
    settings = [f"Time Step Control/Maximum Relative Error={relative}",
                f"Time Step Control/Maximum Absolute Error={absolute}"]
    deck = hard_problems.Deck(run.problem.name, run.deck, exact)
    runs = [hard_problems.solve(context, deck, settings, case.ranks) for _ in range(5)]
    return (statistics.median(found["solve_seconds"] for found in runs),
            relative_error(runs[0]["final_state"], exact, run.small))


def rows_at(context: Context, run: Run, accuracy: float, cases: Mapping[str, Case],
            exact: list[float]) -> tuple[list[str], list[list[str]]]:
    """The row of the peers, and ours."""
    def error(result: Result) -> float:
        return relative_error(result.state, exact, run.small)

    ours = {ranks: replace(cases[OURS], ranks=ranks) for ranks in (1, 2)}
    results = measure(context, {**{name: case for name, case in cases.items() if name != OURS},
                                **{f"{OURS} {ranks}": case for ranks, case in ours.items()}}, 3)
    own = [results.pop(f"{OURS} {ranks}") for ranks in ours]
    head = [run.problem.name, power(accuracy)]
    by_solver = {result.case.solver: f"{milliseconds(result.seconds)} ({name}, {error(result):.0e})"
                 for name, result in results.items()}
    best = min((result.seconds for result in results.values()), default=0)
    share = own[0].figures["vector width"] / 8

    def row(kind: str, timed: list[tuple[float, float]], targets: tuple[float, ...]) -> list[str]:
        worst = max(found for _, found in timed)
        require(worst <= 10 * accuracy, f"{run.problem.name}, {kind}, is off by {worst}")
        return [*head, kind, f"{worst:.0e}", *(cell for (seconds, _), target in zip(timed, targets)
                                               for cell in (milliseconds(seconds),
                                                            number(best / seconds),
                                                            at_least(best / seconds,
                                                                     share * target)))]

    rows = [row("compiled", [(result.seconds, error(result)) for result in own], COMPILED_TARGETS)]
    if run.deck:
        rows.append(row("deck", [typed_in(context, run, case, exact) for case in ours.values()],
                        TYPED_IN_TARGETS))
    return [*head, *(by_solver.get(solver, "not reached")
                     for solver in ("odeint", "ARKODE", "CVODE"))], rows


def contenders(context: Context, run: Run) -> dict[str, Case]:
    built = built_solvers(context)
    peers = peer_methods(run.problem, run.is_stiff, driven=1, long=1)
    return {OURS: Case(run.problem),
            **{name: case for name, case in peers.items() if case.solver in built}}


def check_answers(context: Context) -> None:
    for run in RUNS:
        cases = {name: posed(run, case, 1e-8, 0.1 if name == OURS else 1e-3)
                 for name, case in contenders(context, run).items()}
        for name, result in measure(context, cases, 0).items():
            exact = reference(context, run, 0.1 if name == OURS else 1e-3)
            require(relative_error(result.state, exact, run.small) <= 1e-4,
                    f"{result.case} gives {result.state}, not {exact}")


def driven(context: Context) -> str:
    if context.quick:
        check_answers(context)
        return ""
    peers, ours = [], []
    for run in RUNS:
        named = contenders(context, run)
        exact = reference(context, run, 1)
        for accuracy, chosen in calibrate(context, run, named).items():
            require(OURS in chosen, f"{run.problem.name} does not reach {accuracy}")
            cases = {name: posed(run, named[name], tolerance)
                     for name, tolerance in chosen.values()}
            peer_row, own_rows = rows_at(context, run, accuracy, cases, exact)
            peers.append(peer_row)
            ours += own_rows
    return (table(["Problem", "Accuracy", "Model", "Error", "One core: ms", "Speed-up", "Target",
                   "Two ranks: ms", "Speed-up", "Target"], ours) +
            "\n\nThe peers, in ms, with their method and error:\n\n" +
            table(["Problem", "Accuracy", "odeint", "ARKODE", "CVODE"], peers) +
            sundials_note(context))


def orbit(context: Context) -> str:
    """The orbit closes after each turn."""
    run = Run(shortened(KEPLER, 0.01 if context.quick else 1))
    named = {name: case for name, case in contenders(context, run).items()
             if "Adams" not in name and name not in ("ERK 5", "dopri5")}
    tolerances = [1e-13] if context.quick else [10**(-k / 4) for k in range(40, 57)]
    results = measure(context, {(name, tolerance): posed(run, case, tolerance)
                                for name, case in named.items() for tolerance in tolerances}, 3)
    rows = []
    for accuracy in 1e-3, 1e-5:
        best = {name: min((result for (other, _), result in results.items() if other == name and
                           relative_error(result.state, KEPLER.initial_state, 1) <= accuracy),
                          key=attrgetter("seconds"), default=None) for name in named}
        own = best.pop(OURS)
        require(own is not None, f"the orbit does not close to {accuracy}")
        reached = {name: result.seconds for name, result in best.items() if result}
        if not own or not reached:
            continue
        name = min(reached, key=lambda name: reached[name])
        both = measure(context, {0: replace(own.case, ranks=2)}, 5)[0]
        ratios = [seconds / reached[name] for seconds in (own.seconds, both.seconds)]
        rows.append([power(accuracy), own.notes["strategy"], milliseconds(own.seconds),
                     f"{milliseconds(reached[name])} ({name})", " / ".join(map(number, ratios)),
                     verdict(max(ratios) <= 1.5)])
    return table(["Error", "Our strategy", "TimeSchur: ms", "Best peer: ms",
                  "Our time over that, one core / two ranks", "Target, at most 1.5"], rows)


def growth(context: Context) -> str:
    fractions = [0.1, 1] if context.quick else [0.1, 1, 10, 100]
    rows = []
    for ranks in 1, 2:
        case = Case(DUFFING, ranks=ranks,
                    settings=["Time Step Control/Maximum Number of Time Steps=1000000000"])
        results = list(measure(context, {fraction: posed(RUNS[0], case, 1e-8, fraction)
                                         for fraction in fractions}, 3).values())
        for before, result in zip([None, *results], results):
            require(bool(result.state), f"{result.case} failed: {result.notes}")
            ratio = result.seconds / before.seconds if before else 0
            steps = result.figures["steps"]
            rows.append([ranks, power(result.case.problem.final_time), f"{steps:,.0f}",
                         number(result.figures["total steps"] / steps),
                         number(result.figures["critical steps"] / steps, 2),
                         milliseconds(result.seconds), number(ratio) if before else "",
                         f"11: {verdict(ratio <= 11)}" if before else ""])
    streamed = measure(context, {0: posed(RUNS[0], replace(case, options={"observe": 1}), 1e-8,
                                          fractions[-1])}, 0)[0]
    require(streamed.figures["observed points"] == streamed.figures["steps"] + 1,
            f"the observer missed points: {streamed.figures}")
    return (table(["Ranks", "Span", "Steps", "All steps taken, over those", "Critical path, over "
                   "those", "ms", "Over the row above", "Target, at most"], rows) +
            f"\n\nWith an observer that reads every point, the last run takes "
            f"{milliseconds(streamed.seconds)} ms in {streamed.figures['windows']:.0f} windows, "
            f"and a rank peaks at {streamed.megabytes:.0f} MB.")

"""Periodic states, against stepping until the transient has died out."""
import math
from dataclasses import replace

from ..reporting.context import Context, require
from ..reporting.markdown import at_least, milliseconds, number, table
from .cases import SEQUENTIAL, Case, Result, built_solvers, measure
from .fields import field_error
from .problems import Problem

OURS = "TimeSchur, periodic"
TARGET = 100
RESONATOR = Problem("Resonator", (0, 0), 2 * math.pi / 1.3)


def slow_plate(side: int, steps: int) -> Case:
    return Case(Problem("slow 2", (0,) * side**2, 1), steps, solver=OURS, options={"linear": 1})


def transient(case: Case, exact: Result, accuracy: float) -> Case:
    """From rest, for as many periods as the slowest mode needs to fall to half the accuracy."""
    periods = math.ceil(math.log(accuracy / 2) / math.log(exact.figures["multiplier"]))
    return replace(case, steps=case.steps * periods,
                   problem=replace(case.problem, final_time=periods * case.problem.final_time))


def loosest(context: Context, case: Case, exact: Result, accuracy: float) -> Case | None:
    """At the first tolerance, in half decades, that reaches the accuracy."""
    for k in range(8, 29):
        trial = replace(case, tolerances=(10**(-k / 2),) * 2)
        if field_error(measure(context, {0: trial}, 0)[0], exact.state) <= accuracy:
            return trial
    return None


def resonator(context: Context, accuracy: float) -> tuple[Result, Case, dict[str, Case]]:
    ours = Case(RESONATOR, solver=OURS)
    exact = measure(context, {0: replace(ours, tolerances=(1e-13, 1e-13))}, 0)[0]
    peers = {'"Sequential"': Case(RESONATOR, settings=[SEQUENTIAL])}
    if "odeint" in built_solvers(context):
        peers["odeint"] = Case(RESONATOR, solver="odeint", method="fehlberg78")
    tuned = {name: loosest(context, transient(case, exact, accuracy), exact, accuracy)
             for name, case in peers.items()}
    require(any(tuned.values()), f"no stepping reaches {accuracy}")
    return exact, loosest(context, ours, exact, accuracy) or exact.case, {
        name: case for name, case in tuned.items() if case}


def plate(context: Context, accuracy: float) -> tuple[Result, Case, dict[str, Case]]:
    ours = slow_plate(7, 8) if context.quick else slow_plate(31, 256)
    exact = measure(context, {0: ours}, 0)[0]
    stepping = replace(ours, solver="TimeSchur, field", settings=[SEQUENTIAL])
    return exact, ours, {'"Sequential"': transient(stepping, exact, accuracy)}


def against_transients(context: Context) -> str:
    rows = []
    for name, pose in (("Resonator", resonator), ("Slow plate", plate)):
        for accuracy in (1e-2,) if context.quick else (1e-6, 1e-8):
            exact, ours, peers = pose(context, accuracy)
            alone = replace(ours, options={**ours.options, "multipliers": 0})
            results = measure(context, {"all": ours, "alone": alone, **peers}, 5)
            for result in results.values():
                require(field_error(result, exact.state) <= accuracy, f"{result.case} is off")
            best = min(peers, key=lambda key: results[key].seconds)
            periods = results[best].case.problem.final_time / ours.problem.final_time
            row = [name, f"{accuracy:.0e}", f"{milliseconds(results[best].seconds)} ({best})",
                   f"{periods:,.0f}"]
            for key in ("all", "alone"):
                speed_up = results[best].seconds / results[key].seconds
                row += [milliseconds(results[key].seconds), number(speed_up),
                        at_least(speed_up, TARGET)]
            rows.append(row)
    return table(["Problem", "Accuracy", "Best stepping: ms", "Periods", "Periodic: ms", "Speed-up",
                  "Target", "Without multipliers: ms", "Speed-up", "Target"], rows)


def krylov_iterations(context: Context) -> str:
    sides, counts = ((7, 9), (8, 16)) if context.quick else ((15, 31, 63), (16, 64, 256))
    rows = []
    for name, is_linear in (("Slow plate", True), ("Reacting plate", False)):
        for side in sides:
            cases = {steps: replace(
                slow_plate(side, steps) if is_linear else
                Case(Problem(name, (0,) * side**2, math.pi / 10), steps, solver=OURS),
                settings=[SEQUENTIAL],
                options={"multipliers": 0} | ({"linear": 1} if is_linear else {}))
                for steps in counts}
            results = measure(context, cases, 0).values()
            require(all(result.state for result in results), f"the {name} has no periodic solution")
            rows.append([f"{name}, {side} x {side}", *(
                f"{result.figures['Krylov iterations']:.0f} in {result.figures['iterations']:.0f}"
                for result in results)])
    return table(["Problem", *(f"{steps} steps" for steps in counts)], rows)

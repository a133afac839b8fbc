"""A model that a million samples drive, against the loop that one would write for it."""
from dataclasses import replace

from ..reporting.context import Context, require
from ..reporting.markdown import at_least, milliseconds, number, table
from .cases import Case, Result, measure
from .problems import QUARTER_CAR

TARGETS = (3, 5.5)  # For 8 lanes, on one core and on two ranks.
SAMPLES_PER_SECOND = 1000
TYPICAL = (0.01, 0.1, 0.01, 0.3)  # The size of each component.


def quarter_car(context: Context) -> str:
    problem = replace(QUARTER_CAR, final_time=100) if context.quick else QUARTER_CAR
    samples = round(problem.final_time * SAMPLES_PER_SECOND)
    loop = Case(problem, samples, solver="sample loop")
    exact = measure(context, {0: replace(loop, steps=32 * samples)}, 0)[0].state

    def error(result: Result) -> float:
        require(bool(result.state), f"{result.case} failed: {result.notes}")
        return max(abs(got - wanted) / size
                   for got, wanted, size in zip(result.state, exact, TYPICAL))

    ways = {"From a tolerance of 1e-4": Case(problem, tolerances=(1e-4, 1e-6)),
            "On the grid of the samples":
            Case(problem, samples, settings=["Stepper/Stepper Type=RK Explicit 4 Stage"])}
    results = measure(context, {("loop", 1): loop,
                                **{(name, ranks): replace(case, ranks=ranks)
                                   for name, case in ways.items() for ranks in (1, 2)}}, 9)
    plain = results["loop", 1]
    rows = [["Compiled loop", "", f"{error(plain):.1e}", milliseconds(plain.seconds), *[""] * 5]]
    for name in ways:
        own = [results[name, ranks] for ranks in (1, 2)]
        worst = max(map(error, own))
        require(worst <= 1.5 * error(plain), f"{name}: off by {worst}, the loop by {error(plain)}")
        share = own[0].figures["vector width"] / 8
        rows.append([name, own[0].notes["strategy"], f"{worst:.1e}",
                     *(cell for result, target in zip(own, TARGETS)
                       for cell in (milliseconds(result.seconds),
                                    number(plain.seconds / result.seconds),
                                    at_least(plain.seconds / result.seconds, share * target)))])
    return table(["Steps", "Strategy", "Error", "One core: ms", "Speed-up", "Target",
                  "Two ranks: ms", "Speed-up", "Target"], rows)

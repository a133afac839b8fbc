"""Messages on more ranks than the machine has cores, and what they imply for large machines."""
import math
import statistics
from typing import Callable

from ..reporting.context import Context, require
from ..reporting.markdown import milliseconds, number, power, table, verdict
from .cases import NONLINEAR_SCHUR, Case, Result, measure, require_agreement
from .problems import LOTKA_VOLTERRA

LATENCY = 2e-6  # Assumed, in seconds a message.
BANDWIDTH = 1e10  # Assumed, in bytes a second.
STRONG_STEPS = 10**9
WEAK_STEPS = 10**6


def count_messages(context: Context) -> dict[int, Result]:
    steps = 100_000 if context.quick else 8_000_000
    expected = measure(context, {0: Case(LOTKA_VOLTERRA, steps, solver="plain loop")}, 0)[0].state
    results: dict[int, Result] = {}
    for ranks in (3, 4) if context.quick else (4, 8, 16, 32, 64):
        case = Case(LOTKA_VOLTERRA, steps, ranks, [NONLINEAR_SCHUR], options={"count messages": 1})
        results |= measure(context, {ranks: case}, 0)
        require_agreement(results[ranks], expected)
        require(results[ranks].figures["untraced calls"] == 0,
                "the solver makes MPI calls that runner/MessageClock.cpp does not trace")
    return results


def message_table(counts: dict[int, Result]) -> str:
    figures = {ranks: result.figures for ranks, result in counts.items()}
    per_doubling = {ranks: found["messages"] / math.log2(ranks) for ranks, found in figures.items()}
    growth = max(per_doubling.values()) / per_doubling[min(counts)]
    rows = [[ranks, *(f"{found[key]:.0f}" for key in ("iterations", "collectives", "messages",
                                                      "bytes")), number(per_doubling[ranks])]
            for ranks, found in figures.items()]
    return (table(["Ranks P", "Iterations", "Collectives", "Messages on the path",
                   "Bytes on the path", "Messages / log2 P"], rows) +
            "\n\nTarget, growth as log P (the last column rises by no more than a quarter): "
            f"{verdict(growth <= 1.25)}.")


def network_time(counts: dict[int, Result]) -> Callable[[int], float]:
    """A line in log P through the counts."""
    slope, intercept = statistics.linear_regression(
        [math.log2(ranks) for ranks in counts],
        [LATENCY * result.figures["messages"] + result.figures["bytes"] / BANDWIDTH
         for result in counts.values()])
    return lambda ranks: intercept + slope * math.ceil(math.log2(ranks)) if ranks > 1 else 0


def projection_table(context: Context, network: Callable[[int], float]) -> str:
    counts = [10**exponent for exponent in range(4, 6 if context.quick else 8)]
    runs = measure(context, {
        steps: Case(LOTKA_VOLTERRA, steps, 1, [NONLINEAR_SCHUR], options={"profile": 1})
        for steps in counts}, 15)
    predictor = runs[counts[-1]].figures["predictor seconds"]

    def seconds(steps_a_rank: int, ranks: int) -> float:
        run = runs[min(steps_a_rank, counts[-1])]
        local = (run.seconds - run.figures["predictor seconds"]) * steps_a_rank / run.case.steps
        return predictor + local + network(ranks)

    rows = []
    for ranks in (10**exponent for exponent in range(6)):
        strong, weak = seconds(STRONG_STEPS // ranks, ranks), seconds(WEAK_STEPS, ranks)
        rows.append([f"{ranks:,}", milliseconds(strong), number(seconds(STRONG_STEPS, 1) / strong),
                     f"{predictor / strong:.0%}", f"{network(ranks) / strong:.0%}",
                     milliseconds(weak), f"{seconds(WEAK_STEPS, 1) / weak:.0%}",
                     f"{predictor / weak:.0%}"])
    return (f"**Projection, not measurement.** Strong: {power(STRONG_STEPS)} steps in all. Weak: "
            f"{power(WEAK_STEPS)} steps a rank. Assumed: {1e6 * LATENCY:g} µs a message and "
            f"{BANDWIDTH / 1e9:g} GB/s. Measured: {number(1e6 * predictor)} µs for the predictor."
            "\n\n" + table(["Ranks", "Strong: ms", "Speed-up", "Predictor's share",
                            "Network's share", "Weak: ms", "Efficiency", "Predictor's share"],
                           rows))


def messages_and_projection(context: Context) -> str:
    counts = count_messages(context)
    return f"{message_table(counts)}\n\n{projection_table(context, network_time(counts))}"

"""The messages of a long run from a tolerance, and what they imply for large machines."""
import math
import statistics

from ..reporting.context import Context, require
from ..reporting.markdown import milliseconds, number, power, table
from .cases import Case, Result, measure
from .long_runs import RUNS, posed
from .problems import DUFFING
from .ranks import BANDWIDTH, LATENCY

STRONG_SPANS = 10**4  # Of the problem's own, which is also each rank's in weak scaling.


def duffing(spans: float, ranks: int, **options: int) -> Case:
    return posed(RUNS[0], Case(DUFFING, ranks=ranks, options=options, settings=[
        "Time Step Control/Maximum Number of Time Steps=1000000000"]), 1e-8, spans)


def count(context: Context) -> dict[int, Result]:
    counts: dict[int, Result] = {}
    for ranks in (3, 4) if context.quick else (4, 8, 16, 32, 64):
        counts |= measure(context, {ranks: duffing(ranks, ranks, **{"count messages": 1})}, 0)
        require(counts[ranks].notes.get("strategy") == "Nonlinear Schur", f"{counts[ranks].notes}")
        require(counts[ranks].figures["untraced calls"] == 0,
                "the solver makes MPI calls that runner/MessageClock.cpp does not trace")
    return counts


def messages_and_projection(context: Context) -> str:
    counts = count(context)
    messages = statistics.linear_regression([math.log2(ranks) for ranks in counts], [
        result.figures["messages"] for result in counts.values()])
    volume = statistics.linear_regression(list(counts), [
        result.figures["bytes"] for result in counts.values()])
    alone = measure(context, {spans: duffing(spans, 1) for spans in (0.1, 1, 10)}, 5)

    def network(ranks: int) -> float:
        return (LATENCY * (messages.intercept + messages.slope * math.ceil(math.log2(ranks))) +
                (volume.intercept + volume.slope * ranks) / BANDWIDTH) if ranks > 1 else 0

    def seconds(spans_a_rank: float, ranks: int) -> float:
        measured = min(spans_a_rank, 10)
        windows = alone[measured].figures["windows"] - 1  # The first is the probe.
        return (alone[measured].seconds + windows * network(ranks)) * spans_a_rank / measured

    rows = []
    for ranks in (10**exponent for exponent in range(6)):
        strong, weak = seconds(STRONG_SPANS / ranks, ranks), seconds(1, ranks)
        rows.append([f"{ranks:,}", milliseconds(strong), number(seconds(STRONG_SPANS, 1) / strong),
                     milliseconds(weak), f"{seconds(1, 1) / weak:.0%}"])
    keys = ("steps", "total steps", "critical steps", "messages", "bytes")
    return (table(["Ranks P", "Steps", "All steps taken", "On the critical path",
                   "Messages on the path", "Bytes on the path"],
                  [[ranks, *(f"{result.figures[key]:,.0f}" for key in keys)]
                   for ranks, result in counts.items()]) +
            "\n\n**Projection, not measurement.** Strong: a span of "
            f"{power(STRONG_SPANS * DUFFING.final_time)}. Weak: {power(DUFFING.final_time)} a rank."
            "\n\n" + table(["Ranks", "Strong: ms", "Speed-up", "Weak: ms", "Efficiency"], rows))

"""How time and memory grow with the number of steps."""
from ..reporting.context import Context, require
from ..reporting.markdown import milliseconds, number, power, table, verdict
from . import references
from .cases import Case, Result, measure, require_agreement
from .problems import LOTKA_VOLTERRA


def require_first_order(result: Result, exact: list[float]) -> None:
    """Backward Euler's relative error on this problem is about 30 / steps."""
    require_agreement(result, exact, 50 / result.case.steps)


def time_table(context: Context, exact: list[float]) -> str:
    counts = [10_000, 100_000] if context.quick else [10**exponent for exponent in range(5, 9)]
    results = measure(context, {(ranks, steps): Case(LOTKA_VOLTERRA, steps, ranks)
                                for ranks in (1, 2) for steps in counts}, 7)
    rows = []
    for (ranks, steps), result in results.items():
        require_first_order(result, exact)
        rows.append([str(ranks), power(steps), milliseconds(result.seconds), "", ""])
        if steps > counts[0]:
            ratio = result.seconds / results[ranks, steps // 10].seconds
            rows[-1][3:] = [number(ratio), f"11: {verdict(ratio <= 11)}"]
    return table(["Ranks", "Steps", "ms", "Over the row above", "Target, at most"], rows)


def memory_table(context: Context, exact: list[float]) -> str:
    most = 100_000 if context.quick else 10**9
    rows = []
    for steps, observed in [(most, True)] if context.quick else [
            (1000, False), (most, False), (most // 10, True), (most, True)]:
        # A run of its own for each, since a process has only one peak.
        case = Case(LOTKA_VOLTERRA, steps, 2, options={"observe": 1} if observed else {})
        result = measure(context, {0: case}, 0)[0]
        require_first_order(result, exact)
        if observed:
            points = result.figures["observed points"]
            require(points == steps + 1, f"the observer saw {points} points of {steps} steps")
        rows.append([power(steps), "An observer reads every point" if observed else "Final state",
                     f"{result.figures['windows']:.0f}", milliseconds(result.seconds),
                     f"{result.megabytes:.0f}",
                     f"500: {verdict(result.megabytes < 500)}" if steps == most else ""])
    return table(["Steps", "Output", "Windows", "ms", "Peak MB a rank", "Target, under"], rows)


def time_and_memory(context: Context) -> str:
    exact = references.lotka_volterra(LOTKA_VOLTERRA.final_time)
    return f"{time_table(context, exact)}\n\n{memory_table(context, exact)}"

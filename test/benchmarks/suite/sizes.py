"""Where the method stops paying as the system grows, and whether "Automatic" knows."""
from ..reporting.context import Context
from ..reporting.markdown import number, power, table, verdict
from .cases import NONLINEAR_SCHUR, SEQUENTIAL, Case, Result, measure, require_agreement
from .problems import ring

# Steps times the square of the size, which keeps each solve to a fraction of a second.
MOST_WORK = 1.1e8


def against_sequential(context: Context, shapes: list[tuple[int, int]], settings: list[str],
                       repeats: int) -> dict[tuple[int, int], list[Result]]:
    """For each size and step count: "Sequential", and `settings` on one and two ranks."""
    variants = [(1, [SEQUENTIAL]), (1, settings), (2, settings)]
    results = measure(context, {(size, steps, k): Case(ring(size), steps, *variant)
                                for size, steps in shapes for k, variant in enumerate(variants)},
                      repeats)
    for (size, steps, _), result in results.items():
        require_agreement(result, results[size, steps, 0].state)
    return {(size, steps): [results[size, steps, k] for k in range(3)] for size, steps in shapes}


def speed_up(context: Context) -> str:
    most = 1000 if context.quick else 1_000_000
    shapes = [(size, min(most, int(float(f"{MOST_WORK / size**2:.0e}"))))
              for size in (2, 4, 8, 16, 32, 64)]
    results = against_sequential(context, shapes, [NONLINEAR_SCHUR], 3)
    return table(
        ["Size", "Steps", '"Sequential": ns a step', "Speed-up, one core", "Speed-up, two ranks"],
        [[size, power(steps), number(1e9 * sequential.seconds / steps),
          *(f"{sequential.seconds / result.seconds:.2f}" for result in parallel)]
         for (size, steps), (sequential, *parallel) in results.items()])


def automatic(context: Context) -> str:
    sizes = [1, 2, 4, 8, 16, 32, 64]
    counts = [10**exponent for exponent in range(2, 4 if context.quick else 8)]
    shapes = [(size, steps) for size in sizes for steps in counts if steps * size**2 <= MOST_WORK]
    results = against_sequential(context, shapes, [], 3)

    def is_within(result: Result, sequential: Result) -> bool:
        return result.seconds <= 1.25 * sequential.seconds + 1e-3

    def cell(sequential: Result, *chosen: Result) -> str:
        return " / ".join(f"{result.seconds / sequential.seconds:.2f}" +
                          ("" if result.notes["strategy"] == "Sequential" else " P") +
                          ("" if is_within(result, sequential) else " (**missed**)")
                          for result in chosen)

    within = [is_within(result, sequential)
              for sequential, *chosen in results.values() for result in chosen]
    rows = [[size, *(cell(*results[size, steps]) if (size, steps) in results else ""
                     for steps in counts)] for size in sizes]
    return (table(["Size", *(f"{power(steps)} steps" for steps in counts)], rows) +
            f'\n\nTarget, at most 1.25 times "Sequential" plus 1 ms: {verdict(all(within))} '
            f"({sum(within)} of {len(within)} cases are within it).")

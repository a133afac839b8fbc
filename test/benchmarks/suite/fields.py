"""PDEs on given grids against the best sequential stepping, with default settings."""

import math
from typing import NamedTuple

from ..reporting.context import Context, relative_error, require
from ..reporting.markdown import at_least, milliseconds, number, table, verdict
from .cases import NONLINEAR_SCHUR, SAME_GRID_TOLERANCE, SEQUENTIAL, Case, Result, measure
from .problems import Problem, allen_cahn, brusselator, burgers, reacting_plate

AUTOMATIC = '"Automatic" over "Sequential", one core / two ranks'
TRAPEZOIDAL = "Stepper/Stepper Type=Trapezoidal Method"


class Job(NamedTuple):
    name: str
    problem: Problem
    steps: int
    kind: str  # "linear", "functor" or "black box"
    settings: tuple[str, ...] = ()

    def ours(self, ranks: int, *settings: str) -> Case:
        return Case(self.problem, self.steps, ranks, (*self.settings, *settings),
                    solver="TimeSchur, field", options={self.kind: 1})


def linear(name: str, side: int, steps: int, span: float = 1) -> Job:
    kind, dimensions = name.split()
    size = side ** int(dimensions) * (2 if kind == "wave" else 1)
    label = f"{kind.capitalize()}, " + " x ".join([str(side)] * int(dimensions))
    return Job(label, Problem(name, (0,) * size, span), steps, "linear",
               (TRAPEZOIDAL,) if kind == "wave" else ())


def field_error(result: Result, expected: list[float]) -> float:
    require(bool(expected), f"the baseline of {result.case} failed")
    return relative_error(result.state, expected, floor=max(abs(x) for x in expected))


def compare(context: Context, job: Job) -> dict[str, Result]:
    cases = {"sequential": job.ours(1, SEQUENTIAL), "one": job.ours(1), "two": job.ours(2),
             "forced": job.ours(1, NONLINEAR_SCHUR), "forced on two": job.ours(2, NONLINEAR_SCHUR)}
    if job.kind != "functor" and not job.settings:
        cases["by hand"] = Case(job.problem, job.steps, solver="Amesos2 loop",
                                options={job.kind: 1})
    results = measure(context, cases, 3)
    for result in results.values():
        error = field_error(result, results["sequential"].state)
        require(error <= SAME_GRID_TOLERANCE,
                f"{job.name} by {result.case.solver} {result.case.settings} is {error} from "
                f"sequential stepping. {result.notes}")
    return results


def automatic(results: dict[str, Result]) -> str:
    """Its time over that of "Sequential" on one core; P marks a parallel choice."""
    return " / ".join(f"{results[key].seconds / results['sequential'].seconds:.2f}" +
                      (" P" if results[key].figures["sequential steps"] == 0 else "")
                      for key in ("one", "two"))


def speed_ups(context: Context, jobs: list[Job], targets: tuple[float, float] | None) -> str:
    rows = []
    for job in jobs:
        results = compare(context, job)
        best = min(results[key].seconds for key in ("sequential", "by hand") if key in results)
        forced = results["forced"].figures
        # The targets are for vectors of 8 doubles.
        scale = min(forced["vector width"] / 8, 1)
        ratios = [best / results[key].seconds for key in ("forced", "forced on two")]
        rows.append([job.name, f"{job.steps:,}", milliseconds(results["sequential"].seconds),
                     milliseconds(results["by hand"].seconds) if "by hand" in results else "",
                     *(f"{ratio:.2f}" + (f" ({at_least(ratio, scale * targets[k])})"
                                         if targets else "") for k, ratio in enumerate(ratios)),
                     f"{forced['solves'] / job.steps:.1f}", automatic(results)])
    return table(["Problem", "Steps", '"Sequential": ms', "Amesos2 loop: ms", "Speed-up, one core",
                  "Two ranks", "Solves a step", AUTOMATIC], rows)


def diffusion(context: Context) -> str:
    square, cube, steps = (8, 4, 256) if context.quick else (63, 16, 4096)
    jobs = [linear(f"{kind} {dimensions}", side, steps)
            for kind in ("heat", "advection") for dimensions, side in ((2, square), (3, cube))]
    return speed_ups(context, jobs, (2, 3.6))


def waves(context: Context) -> str:
    string, membrane, steps = (40, 6, 2048) if context.quick else (400, 45, 16384)
    return speed_ups(context, [linear("wave 1", string, steps, 8),
                               linear("wave 2", membrane, steps // 4, 8)], None)


def nonlinear(context: Context) -> str:
    nodes, side, steps = (24, 7, 512) if context.quick else (500, 31, 4096)
    return speed_ups(context, [
        Job(f"Brusselator, {2 * nodes:,} unknowns", brusselator(nodes), 2 * steps, "functor"),
        Job(f"Reacting plate, {side} x {side}", reacting_plate(side), steps, "functor")], (1, 1.8))


def black_boxes(context: Context) -> str:
    side, nodes, steps = (8, 100, 512) if context.quick else (32, 1000, 4096)
    rows = []
    for job in (Job(f"Allen-Cahn, {side} x {side}", allen_cahn(side), steps, "black box"),
                Job(f"Burgers, {nodes:,} unknowns", burgers(nodes), steps, "black box")):
        results = compare(context, job)
        alone, forced = results["sequential"], results["forced"]

        def ratio(figure: str, most: float) -> str:
            value = forced.figures[figure] / alone.figures[figure]
            return f"{value:.2f} ({most:g}: {verdict(value <= most)})"

        by_hand = results["by hand"].seconds
        rows.append([job.name, milliseconds(alone.seconds),
                     f"{milliseconds(by_hand)} ({verdict(alone.seconds <= by_hand)})",
                     f"{forced.seconds / alone.seconds:.2f}", ratio("solves", 4),
                     ratio("critical solves", 0.1), ratio("critical steps", 0.1),
                     f"{alone.figures['factorizations']:.0f} / "
                     f"{forced.figures['factorizations']:.0f}",
                     automatic(results)])
    return table(["Problem", '"Sequential": ms', "Amesos2 loop: ms", "Ratio of times",
                  "Of solves", "Of solves on the critical path", "Of steps on the critical path",
                  "Factorizations: sequential / parallel",
                  AUTOMATIC], rows)


def growth(context: Context) -> str:
    """Each case has a process to itself, so that the peak memory is its own."""
    steps = 256 if context.quick else 4096
    sides, nodes = ((7, 10), (24, 48)) if context.quick else ((63, 199), (500, 5000))
    pairs = [[linear("heat 2", side, steps) for side in sides],
             [Job(f"Brusselator, {2 * count:,} unknowns", brusselator(count), steps, "functor")
              for count in nodes]]
    idle = measure(context, {0: linear("heat 2", 2, 4).ours(1)}, 0)[0].megabytes
    rows = []
    for pair in pairs:
        for strategy in SEQUENTIAL, NONLINEAR_SCHUR:
            small, large = (measure(context, {0: job.ours(1, strategy)}, 1)[0] for job in pair)
            require(bool(small.state and large.state), f"{pair[0].name} failed")
            used = [max(result.megabytes - idle, math.ulp(1)) for result in (small, large)]
            rows.append([f"{pair[0].name} to {pair[1].name.split(', ')[1]}", strategy.split("=")[1],
                         number(large.seconds / small.seconds), f"{used[0]:.0f} to {used[1]:.0f}"])
    return table(["Problem", "Strategy", "Growth of the time", "MB beyond an empty run"], rows)

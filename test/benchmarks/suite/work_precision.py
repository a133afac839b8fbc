"""Time to a given accuracy under error control, with each library's fitting methods."""
from dataclasses import dataclass, replace
from typing import Sequence

from ..reporting import figures
from ..reporting.context import Context, relative_error, require
from ..reporting.markdown import milliseconds, number, power, table, verdict
from . import references
from .cases import Case, built_solvers, measure
from .problems import HIRES, LOTKA_VOLTERRA, VAN_DER_POL, Problem

ACCURACIES = [1e-6, 1e-9]
SLOW_SECONDS = 0.04  # Slower runs are timed only once.
COLOURS = {"TimeSchur": figures.BLUE, "CVODE": figures.ORANGE, "ARKODE": figures.GREEN,
           "odeint": figures.PURPLE}


@dataclass(frozen=True)
class Point:
    solver: str
    method: str
    error: float
    seconds: float
    strategy: str


def peer_methods(problem: Problem, is_stiff: bool, **shared: int) -> dict[str, Case]:
    def peer(solver: str, method: str, **options: int) -> Case:
        return Case(problem, solver=solver, method=method, options=options | shared)

    if is_stiff:
        return {"BDF": peer("CVODE", "BDF"), "DIRK 5": peer("ARKODE", "DIRK", order=5),
                "rosenbrock4": peer("odeint", "rosenbrock4")}
    return {**{name: peer("CVODE", name) for name in ("Adams, fixed point", "Adams, Newton")},
            **{f"ERK {order}": peer("ARKODE", "ERK", order=order) for order in (5, 8)},
            **{name: peer("odeint", name) for name in ("dopri5", "fehlberg78")}}


def methods(problem: Problem, is_stiff: bool) -> dict[str, Case]:
    def ours(stepper: str, *more: str) -> Case:
        # The peers have no longest step either.
        return Case(problem, settings=[f"Stepper/Stepper Type={stepper}", *more,
                                       f"Time Step Control/Maximum Time Step={problem.final_time}"])

    radau = {f"Radau IIA, {stages} stages": ours("Radau IIA", f"Stepper/Stages={stages}")
             for stages in (3, 5, 7)}
    named = radau if is_stiff else {"Dormand-Prince 5": ours("Dormand-Prince 5")}
    return {"Automatic": ours("Automatic"), **named, **peer_methods(problem, is_stiff)}


def sweep(context: Context, named: dict[str, Case], small: float,
          exact: Sequence[float]) -> list[Point]:
    """The absolute tolerance is the relative one times `small`, a small component's size."""
    tolerances = [1e-9] if context.quick else [10**(-k / 2) for k in range(6, 27)]
    results = measure(context, {
        (name, tolerance): replace(case, tolerances=(tolerance, tolerance * small))
        for name, case in named.items() for tolerance in tolerances}, 0)
    if not context.quick:
        results |= measure(context, {key: result.case for key, result in results.items()
                                     if result.seconds < SLOW_SECONDS}, 5)
    points = [Point(result.case.solver, name, relative_error(result.state, exact), result.seconds,
                    result.notes.get("strategy", "")) for (name, _), result in results.items()]
    for name, case in named.items():
        least = min(point.error for point in points if point.method == name)
        require(least <= 1e-5, f"{case} comes no closer to the reference than {least}")
    for result in results.values():
        require(bool(result.state) or result.case.solver != "TimeSchur",
                f"{result.case} failed: {result.notes}")
    return points


def row(problem: str, points: list[Point], accuracy: float, solvers: list[str]) -> list[str]:
    best = {point.solver: point for point in sorted(points, key=lambda point: -point.seconds)
            if point.error <= accuracy}
    cells = [f"{milliseconds(best[solver].seconds)} ({best[solver].method})"
             if solver in best else "not reached" for solver in solvers]
    ours = best.pop("TimeSchur", None)
    ratio = ours.seconds / min(point.seconds for point in best.values()) if ours and best else None
    return [problem, power(accuracy), ours.strategy if ours else "", *cells,
            number(ratio) if ratio else "", verdict(ratio <= 1.5) if ratio else ""]


def plot(context: Context, sweeps: dict[str, list[Point]]) -> None:
    with figures.figure(context.figures / "work-precision.png", 1, len(sweeps), 4.8) as axes:
        for panel, (problem, points) in zip(axes, sweeps.items()):
            for solver, colour in COLOURS.items():
                names = dict.fromkeys(point.method for point in points if point.solver == solver)
                for name, style in zip(names, ["o-", "s--", "^:", "d-."]):
                    curve = [point for point in points if point.method == name]
                    panel.loglog([point.error for point in curve],
                                 [1e3 * point.seconds for point in curve], style, color=colour,
                                 label=f"{solver} {name}", markersize=2.5, linewidth=1)
            panel.set(title=problem, xlabel="relative error at the final time", xlim=(1e-2, 1e-13))
            panel.legend(loc="upper left", bbox_to_anchor=(0, -0.2))
        axes[0].set_ylabel("ms")


def sundials_note(context: Context) -> str:
    prefix = context.cmake_setting("TimeSchur_SUNDIALS_DIR").rstrip("/")
    origin = "the system's package" if prefix == "/usr" else "an optimized build"
    return f"\n\nSUNDIALS is {origin}." if prefix else ""


def compare(context: Context) -> str:
    built = built_solvers(context)
    solvers = [solver for solver in COLOURS if solver in built]
    sweeps = {}
    for problem, is_stiff, small, exact in [
            (LOTKA_VOLTERRA, False, 1, references.lotka_volterra(LOTKA_VOLTERRA.final_time)),
            (HIRES, True, 1e-4, references.HIRES),
            (VAN_DER_POL, True, 1e-3, references.VAN_DER_POL)]:
        named = {name: case for name, case in methods(problem, is_stiff).items()
                 if case.solver in solvers}
        sweeps[problem.name] = sweep(context, named, small, exact)
    if not context.quick:
        plot(context, sweeps)
    rows = [row(problem, points, accuracy, solvers)
            for problem, points in sweeps.items() for accuracy in ACCURACIES]
    return table(["Problem", "Error", "Our strategy", *(f"{solver}: ms" for solver in solvers),
                  "Our time over the best peer's", "Target, at most 1.5"],
                 rows) + sundials_note(context)

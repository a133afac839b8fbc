"""What a gradient costs: in solves, beside CVODES's adjoint, and in memory."""
import json
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..reporting.context import Context, Skipped, relative_error, require
from ..reporting.markdown import at_least, milliseconds, number, power, table, verdict
from .cases import SEQUENTIAL, Case, built_solvers, measure, require_agreement
from .problems import DUFFING

OURS, CVODES = "TimeSchur, gradient", "CVODES, adjoint"
MOST_SOLVES = 4
TARGETS = (5, 9)  # For 8 lanes, on one core and on two ranks.
MOST_MEGABYTES = 500
ACCURACY = 1e-6
TOLERANCE = 1e-7


def functor_case(span: float, parameters: int = 4) -> Case:
    return Case(replace(DUFFING, final_time=span), solver=OURS, tolerances=(TOLERANCE, TOLERANCE),
                options={"parameters": parameters})


def duffing_deck(span: float, parameters: list[float]) -> dict[str, Any]:
    """As ../models/TunedDuffing.hpp."""
    tones = "".join(f" + p{j}*cos(0.003*{j}*t)" for j in range(4, len(parameters)))
    force = f"p3*cos(1.2*t) + 0.3*sin(0.731*t) - p0*v - (p1 + p2*x^2)*x{tones}"
    return {"Problem": {"Type": "Equations", "Variables": ["x", "v"], "Initial State": [0, 0],
                        "Parameters": {f"p{j}": value for j, value in enumerate(parameters)},
                        "Right-Hand Side": {"x": "v", "v": force}},
            "Time Step Control": {"Final Time": span, "Maximum Relative Error": TOLERANCE,
                                  "Maximum Absolute Error": TOLERANCE}}


def run_deck(context: Context, deck: dict[str, Any], ranks: int = 1) -> Any:
    """Its summary. JSON is YAML too."""
    with tempfile.TemporaryDirectory() as scratch:
        path, summary = Path(scratch, "deck.yaml"), Path(scratch, "summary.json")
        path.write_text(json.dumps(deck))
        context.launch("timeschur", [path, "--summary", summary], ranks)
        return json.loads(summary.read_text())


def deck_seconds(context: Context, span: float, expected: list[float]) -> list[float]:
    """Of a solve with the integral as a variable, and of the gradient."""
    deck = duffing_deck(span, [0.3, 1, 0.2, 0.5] + [1e-3] * (len(expected) - 4))
    problem = deck["Problem"]
    plain = deck | {"Problem": problem | {
        "Variables": ["x", "v", "q"], "Initial State": [0, 0, 0],
        "Right-Hand Side": problem["Right-Hand Side"] | {"q": "x^2"}}}
    asking = deck | {"Response": {"Integrand": "x^2"},
                     "Sensitivity": {"Parameters": list(problem["Parameters"])}}
    runs = [(run_deck(context, plain), run_deck(context, asking))
            for _ in range(1 if context.quick else 5)]
    gradient = list(runs[0][1]["gradient"].values())
    require(relative_error(gradient, expected, abs(expected[0])) < 1e-4,
            "the deck's gradient is not the functor's")
    return [statistics.median(pair[k]["solve_seconds"] for pair in runs) for k in (0, 1)]


def in_solves(context: Context) -> str:
    rows = []
    for parameters, full_span in ((4, 1e5), (400, 500)):
        span = 20 if context.quick else full_span
        case = functor_case(span, parameters)
        solve, gradient = measure(context, {
            0: replace(case, options={**case.options, "solve only": 1}), 1: case}, 2).values()
        require_agreement(replace(solve, state=solve.state[2:]),
                          [gradient.figures["response"]], 1e-5)
        for kind, seconds in (("Functor", [solve.seconds, gradient.seconds]),
                              ("Deck", deck_seconds(context, span, gradient.state))):
            ratio = seconds[1] / seconds[0]
            rows.append([kind, parameters, power(span), *map(milliseconds, seconds),
                         number(ratio, 2), f"{MOST_SOLVES}: {verdict(ratio <= MOST_SOLVES)}"])
    return table(["Model", "Parameters", "Final time", "Solve: ms", "Gradient: ms", "In solves",
                  "Target"], rows)


def against_cvodes(context: Context) -> str:
    if CVODES not in built_solvers(context):
        raise Skipped("the build has no SUNDIALS")
    span = 100 if context.quick else 3e4
    ours = functor_case(span)
    named = {"TimeSchur": ours, **{f"CVODES, Adams, {way}": replace(ours, solver=CVODES, method=way)
                                   for way in ("Hermite", "polynomial")}}
    finest = replace(ours, tolerances=(1e-12, 1e-12), settings=[SEQUENTIAL])
    short = replace(DUFFING, final_time=min(span, 500))
    exact, short_exact = (result.state for result in measure(
        context, {0: finest, 1: replace(finest, problem=short)}, 0).values())

    def accurate(case: Case) -> Case:
        """At the loosest tolerance that is enough on a short run, and whose next is too."""
        tolerances = [10**(-k / 2) for k in range(8, 23)]
        results = measure(context, {own: replace(case, problem=short, tolerances=(own, own))
                                    for own in tolerances}, 0)
        enough = [own for own, tighter in zip(tolerances, tolerances[1:]) if all(
            relative_error(results[key].state, short_exact) <= ACCURACY for key in (own, tighter))]
        require(bool(enough), f"{case} never reaches {ACCURACY}")
        return replace(case, tolerances=(enough[0], enough[0]))

    cases = {name: accurate(case) for name, case in named.items()}
    cases["TimeSchur, two ranks"] = replace(cases["TimeSchur"], ranks=2)
    results = measure(context, cases, 2)
    best = min(result.seconds for result in results.values() if result.case.solver == CVODES)
    lanes = max(result.figures.get("vector width", 0) for result in results.values())
    rows = []
    for name, result in results.items():
        require_agreement(result, exact, 10 * ACCURACY)
        speed_up, is_ours = best / result.seconds, result.case.solver == OURS
        target = TARGETS[result.case.ranks - 1] * lanes / 8
        rows.append([name, result.notes.get("strategy", ""), f"{result.case.tolerances[0]:.0e}",
                     f"{relative_error(result.state, exact):.1e}", milliseconds(result.seconds),
                     *([number(speed_up), at_least(speed_up, target)] if is_ours else ["", ""])])
    return table(["Solver", "Strategy", "Tolerance", "Error", "ms", "Speed-up", "Target"], rows)


def memory(context: Context) -> str:
    rows, first = [], None
    for steps in (10**4, 10**5) if context.quick else (10**6, 10**8):
        case = replace(functor_case(100 if context.quick else 1e4), steps=steps, ranks=2,
                       settings=["Stepper/Stepper Type=RK Explicit 4 Stage"])
        result = measure(context, {0: case}, 0)[0]
        first = first or result
        require_agreement(result, first.state, 1e-6)
        rows.append([power(steps), number(result.seconds), number(result.megabytes),
                     f"{MOST_MEGABYTES}: {verdict(result.megabytes < MOST_MEGABYTES)}"])
    return table(["Steps", "Seconds", "MB a rank", "Target"], rows)

"""A model that a million samples drive, against the loop that one would write for it."""
from dataclasses import replace

from ..reporting.context import Context, require
from ..reporting.markdown import at_least, milliseconds, number, table
from .cases import Case, Result, measure
from .problems import QUARTER_CAR

TARGETS = (3, 5.5)  # For 8 lanes, on one core and on two ranks.
SAMPLES_PER_SECOND = 1000
TYPICAL = (0.01, 0.1, 0.01, 0.3)  # The size of each component.
LOOP = "Compiled loop"


def cases_until(span: float) -> dict[tuple[str, int], Case]:
    """By their names and ranks."""
    problem = replace(QUARTER_CAR, final_time=span)
    samples = round(span * SAMPLES_PER_SECOND)
    ways = {"From a tolerance of 1e-5": Case(problem, tolerances=(1e-5, 1e-7)),
            "On the grid of the samples":
            Case(problem, samples, settings=["Stepper/Stepper Type=RK Explicit 4 Stage"])}
    return {(LOOP, 1): Case(problem, samples, solver="sample loop"),
            **{(name, ranks): replace(case, ranks=ranks)
               for name, case in ways.items() for ranks in (1, 2)}}


def largest_errors(context: Context, spans: list[float]) -> dict[str, float]:
    """Over several final times, so that no method wins by luck."""
    errors: dict[str, float] = {}
    for span in spans:
        cases = cases_until(span)
        finer = replace(cases[LOOP, 1], steps=32 * cases[LOOP, 1].steps)
        results = measure(context, cases | {("exact", 1): finer}, 0)
        exact = results.pop(("exact", 1)).state
        for (name, _), result in results.items():
            require(bool(result.state), f"{result.case} failed: {result.notes}")
            error = max(abs(got - wanted) / size
                        for got, wanted, size in zip(result.state, exact, TYPICAL))
            errors[name] = max(errors.get(name, 0), error)
    return errors


def quarter_car(context: Context) -> str:
    span = 100 if context.quick else QUARTER_CAR.final_time
    errors = largest_errors(context, [span * k / 10 for k in range(3, 11)])
    results = measure(context, cases_until(span), 9)
    plain, plain_error = results[LOOP, 1], errors.pop(LOOP)

    def cells(result: Result, target: float) -> list[str]:
        speed_up = plain.seconds / result.seconds
        return [milliseconds(result.seconds), number(speed_up),
                at_least(speed_up, target * result.figures["vector width"] / 8)]

    rows = [[LOOP, "", f"{plain_error:.1e}", milliseconds(plain.seconds), *[""] * 5]]
    for name, error in errors.items():
        require(error <= 1.5 * plain_error, f"{name}: off by {error}, the loop by {plain_error}")
        rows.append([name, results[name, 1].notes["strategy"], f"{error:.1e}",
                     *cells(results[name, 1], TARGETS[0]), *cells(results[name, 2], TARGETS[1])])
    return table(["Steps", "Strategy", "Error", "One core: ms", "Speed-up", "Target",
                  "Two ranks: ms", "Speed-up", "Target"], rows)

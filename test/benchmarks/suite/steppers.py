"""Implicit steppers on small systems, against our own sequential stepping."""
from ..reporting.context import Context
from ..reporting.markdown import at_least, number, table
from .cases import SEQUENTIAL, Case, measure, require_agreement
from .problems import LOTKA_VOLTERRA, RING_OF_FOUR, ring

STEPPERS = {"DG(1)": ["Stepper/Stepper Type=DG", "Stepper/Degree=1"],
            "SDIRK 2 Stage 2nd order": ["Stepper/Stepper Type=SDIRK 2 Stage 2nd order"],
            "BDF2": ["Stepper/Stepper Type=BDF2"]}
PROBLEMS = {"Lotka-Volterra, 2": LOTKA_VOLTERRA, "Ring, 3 (at run time)": ring(3),
            "Ring, 4": RING_OF_FOUR}


def implicit(context: Context) -> str:
    steps = 20_000 if context.quick else 1_000_000
    pairs = [(stepper, problem) for stepper in STEPPERS for problem in PROBLEMS]
    variants: dict[int, list[str]] = {1: [SEQUENTIAL], 2: []}
    results = measure(context, {
        (stepper, problem, ranks): Case(PROBLEMS[problem], steps, ranks, STEPPERS[stepper] + more)
        for stepper, problem in pairs for ranks, more in variants.items()}, 5)
    rows = []
    for stepper, problem in pairs:
        sequential, parallel = results[stepper, problem, 1], results[stepper, problem, 2]
        require_agreement(parallel, sequential.state)
        speed_up = sequential.seconds / parallel.seconds
        rows.append([stepper, problem, number(1e9 * sequential.seconds / steps),
                     number(1e9 * parallel.seconds / steps), number(speed_up),
                     at_least(speed_up, 2)])
    return table(["Stepper", "Problem, size", '"Sequential": ns a step',
                  "Defaults, two ranks: ns a step", "Speed-up", "Target"], rows)

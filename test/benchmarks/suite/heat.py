"""The 2D heat equation against sequential stepping, as the steps grow."""
import math

from ..reporting.context import Context, require
from ..reporting.markdown import number, table, verdict
from .cases import NONLINEAR_SCHUR, SAME_GRID_TOLERANCE, SEQUENTIAL, Case, Result, measure
from .plate import error
from .problems import plate

BELOS = "Linear Solver/Type=Belos"
PRECONDITIONERS = ("Automatic", "Fitted SDIRK")


def solve(context: Context, side: int, steps: int, ranks: int, *settings: str) -> Result:
    """In a process of its own, so that the peak memory is its own."""
    case = Case(plate(side), steps, ranks, settings, solver="TimeSchur, plate")
    result = measure(context, {0: case}, 0)[0]
    require(bool(result.state), f"the heat equation failed: {result.notes}")
    return result


def as_steps_grow(context: Context) -> str:
    side, counts = (5, [64, 256]) if context.quick else (127, [1024, 4096, 16384])
    stepped = {steps: solve(context, side, steps, 1, SEQUENTIAL) for steps in counts}
    rows, flat = [], True
    for stepper in PRECONDITIONERS:
        iterations = []
        for steps, sequential in stepped.items():
            ours = solve(context, side, steps, 2, NONLINEAR_SCHUR, BELOS,
                         f"Linear Solver/Coarse Stepper={stepper}")
            require(error(ours, sequential.state) <= SAME_GRID_TOLERANCE,
                    f"{steps} steps are {error(ours, sequential.state)} from sequential stepping")
            iterations.append(ours.figures["krylov"])
            rows.append([stepper, steps, f"{iterations[-1]:.0f}", number(sequential.seconds),
                         number(ours.seconds), f"{sequential.megabytes:.0f}",
                         f"{ours.megabytes:.0f}", f"{ours.figures['solves']:.0f}",
                         f"{ours.figures['critical solves']:.0f}",
                         math.ceil(2 * ours.seconds / sequential.seconds)])
        flat = flat and max(iterations) <= iterations[0] + 1
    return table(["Coarse Stepper", "Steps, and sequential solves", "Krylov iterations",
                  "Sequential: s", "Two ranks: s", "Sequential: MB", "Two ranks: MB a rank",
                  "Spatial solves", "On the critical path", "Ranks to break even"], rows
                 ) + f"\n\nTarget, Krylov iterations that stay flat: {verdict(flat)}."

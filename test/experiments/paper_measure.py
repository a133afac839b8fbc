"""Lotka-Volterra in the paper's set-up, timed as if each subdomain had a processor."""
from dataclasses import dataclass
from typing import Iterable, NamedTuple

from benchmarks.reporting.context import Context, relative_error, require

from .program import Record, Request, fetch, grid, request

SEQUENTIAL, NEWTON_SCHUR, NONLINEAR_SCHUR = "Sequential", "Newton-Schur", "Nonlinear Schur"
TIME_LABEL = "the paper's measure (µs)"
SETTINGS = ["Stopping Test=Residual", "Absolute Tolerance=1e-8", "Local Tolerance=1e-10",
            "Initial Guess=Constant", "Windows=None", "Newton Switch=1e2"]


class Shape(NamedTuple):
    strategy: str
    ratio: int
    subdomains: int
    levels: int = 2
    coarsening: str = "Fixed"
    linearization: str = "Picard-Newton"


@dataclass(frozen=True)
class Timing:
    stepping: float  # All times are in microseconds.
    algebra: list[float]  # For each level.
    iterations: float  # For "Sequential", Newton's for an average step.
    solves: float

    @property
    def levels(self) -> list[float]:
        return [self.stepping + self.algebra[0], *self.algebra[1:]]

    @property
    def total(self) -> float:
        return sum(self.levels)


def solve_request(shape: Shape, repeats: int) -> Request:
    settings = grid(3, shape.ratio * shape.subdomains, shape.ratio, shape.levels)
    settings += [f"Hierarchy/Coarsening={shape.coarsening}",
                 f"Nonlinear Solver/Strategy={shape.strategy}"]
    settings += [f"Nonlinear Solver/{setting}" for setting in SETTINGS]
    if shape.strategy != SEQUENTIAL:
        settings.append(f"Nonlinear Solver/Linearization={shape.linearization}")
    return request("slowest stepping", settings, repeats=repeats,
                   segments=shape.ratio if shape.strategy == NEWTON_SCHUR else 1)


def element_lengths(shape: Shape, record: Record) -> list[int]:
    """On each level, the blocks of the processor that has most."""
    counts = [int(count) for count in record["levels"]]
    ratios = [-(-fine // coarse) if shape.coarsening == "Adaptive" else min(shape.ratio, fine)
              for fine, coarse in zip(counts, counts[1:])]
    return [*ratios, counts[-1]]


def timing_of(shape: Shape, record: Record, elements: dict[int, Record]) -> Timing:
    stepping = 1e6 * record["seconds"][0]
    if shape.strategy == SEQUENTIAL:
        return Timing(stepping, [0], record["jacobians"][0] / (shape.ratio * shape.subdomains), 0)
    *lower, top = (elements[length] for length in element_lengths(shape, record))
    once = [*(own["condensing"][0] + own["marching"][0] for own in lower), top["marching"][0]]
    if shape.strategy == NONLINEAR_SCHUR:
        once[0] = 0  # Its stepping carries the tangents along.
    solves = record["linear solves"][0]
    return Timing(stepping, [1e6 * solves * seconds for seconds in once], record["iterations"][0],
                  solves)


def measure(context: Context, name: str, shapes: Iterable[Shape]) -> dict[Shape, Timing]:
    """Also times the sequential solve of each shape's grid, and checks the answers against it."""
    baselines = {shape: Shape(SEQUENTIAL, shape.ratio, shape.subdomains) for shape in shapes}
    records = fetch(context, name, {shape: solve_request(shape, 1 if context.quick else 9)
                                    for shape in (*baselines, *baselines.values())})
    for shape, baseline in baselines.items():
        error = relative_error(records[shape]["state"], records[baseline]["state"])
        require(error < 1e-8, f"{shape} is {error} from sequential stepping")
    elements = fetch(context, f"{name}-elements", {
        length: request("element times", length=length)
        for shape in baselines for length in element_lengths(shape, records[shape])})
    return {shape: timing_of(shape, record, elements) for shape, record in records.items()}

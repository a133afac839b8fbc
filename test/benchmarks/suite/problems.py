"""The initial value problems of the models in ../models."""
import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    name: str
    initial_state: tuple[float, ...]
    final_time: float


LOTKA_VOLTERRA = Problem("Lotka-Volterra", (10, 40), 3)
VAN_DER_POL = Problem("Van der Pol", (2, 0), 2000)
HIRES = Problem("HIRES", (1, 0, 0, 0, 0, 0, 0, 0.0057), 321.8122)
ROTATION = Problem("Rotation", (1, 0, 0.5, -1), 3)


def ring(size: int) -> Problem:
    """Its size is known only at run time."""
    return Problem("Ring", tuple(0.3 + 0.2 * math.sin(1 + i * i) for i in range(size)), 10)


def plate(side: int) -> Problem:
    return Problem("Plate", (0,) * side**2, 1)


RING_OF_FOUR = Problem("Ring of four", ring(4).initial_state, ring(4).final_time)

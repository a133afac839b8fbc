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
KEPLER = Problem("Kepler", (0.7, 0, 0, math.sqrt(13 / 7)), 2000 * math.pi)
DUFFING = Problem("Duffing", (0, 0), 1e5)
NEURON = Problem("Neuron", (-65, 0.05, 0.6, 0.32), 5e4)
RECTIFIER = Problem("Rectifier", (0, 0), 5)
REACTOR = Problem("Reactor", (1, 0, 0), 2e5)
QUARTER_CAR = Problem("Quarter car", (0, 0, 0, 0), 1000)
ROTATION = Problem("Rotation", (1, 0, 0.5, -1), 3)


def ring(size: int) -> Problem:
    """Its size is known only at run time."""
    return Problem("Ring", tuple(0.3 + 0.2 * math.sin(1 + i * i) for i in range(size)), 10)


def plate(side: int) -> Problem:
    return Problem("Plate", (0,) * side**2, 1)


def brusselator(nodes: int) -> Problem:
    places = [(i + 1) / (nodes + 1) for i in range(nodes)]
    return Problem("Brusselator",
                   tuple(value for x in places for value in (1 + math.sin(2 * math.pi * x), 3)), 10)


def reacting_plate(side: int) -> Problem:
    return Problem("Reacting plate", (0,) * side**2, 20)


def allen_cahn(side: int) -> Problem:
    """Weak stripes, which grow into domains."""
    places = [(i + 1) / (side + 1) for i in range(side)]
    return Problem("Allen-Cahn", tuple(0.1 * math.sin(3 * math.pi * x * x) *
                                       math.sin(2 * math.pi * y) + 0.01
                                       for y in places for x in places), 8)


def burgers(nodes: int) -> Problem:
    """A wave that steepens into a front, which then moves."""
    places = [math.pi * (i + 1) / (nodes + 1) for i in range(nodes)]
    return Problem("Burgers", tuple(math.sin(2 * x) + 0.5 * math.sin(x) for x in places), 1)


RING_OF_FOUR = Problem("Ring of four", ring(4).initial_state, ring(4).final_time)

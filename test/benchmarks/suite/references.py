"""Final states that owe nothing to the solvers that are measured."""
from typing import Callable, Sequence

# Published with the Test Set for IVP Solvers (CWI Amsterdam and University of Bari).
HIRES = [7.371312573325668e-4, 1.442485726316185e-4, 5.888729740967575e-5, 1.175651343283149e-3,
         2.386356198831331e-3, 6.238968252742796e-3, 2.849998395185769e-3, 2.850001604814231e-3]
ROBER = [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505]
VAN_DER_POL = [1.706167732170469, -8.928097010248125e-4]
AKZO_NOBEL = [0.1150794920661702, 1.203831471567715e-3, 0.1611562887407974, 3.656156421249283e-4,
              1.708010885264404e-2, 4.873531310307455e-3]
# The orbit is closed, so this is its start.
ARENSTORF = [0.994, 0, 0, -2.0015851063790825]


def runge_kutta(f: Callable[..., Sequence[float]], state: Sequence[float], span: float,
                steps: int) -> list[float]:
    """The classical method of order 4, for an autonomous f."""
    h = span / steps
    u = list(state)
    for _ in range(steps):
        k1 = f(*u)
        k2 = f(*(x + h / 2 * k for x, k in zip(u, k1)))
        k3 = f(*(x + h / 2 * k for x, k in zip(u, k2)))
        k4 = f(*(x + h * k for x, k in zip(u, k3)))
        u = [x + h / 6 * (a + 2 * (b + c) + d) for x, a, b, c, d in zip(u, k1, k2, k3, k4)]
    return u


def lotka_volterra(span: float) -> list[float]:
    """To about 12 digits a period."""
    return runge_kutta(lambda u, v: (3 * u - 0.2 * u * v, 0.1 * u * v - 2 * v), (10, 40), span,
                       round(4000 * span))


def lorenz() -> list[float]:
    return runge_kutta(lambda x, y, z: (10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z),
                       (1, 1, 1), 10, 160_000)

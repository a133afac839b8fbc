"""Expected values, computed with nothing from the project."""
from typing import Callable


def backward_euler(final_time: float, steps: int, *, initial_time: float = 0.0,
                   state: tuple[float, float] = (10.0, 40.0), alpha: float = 3.0,
                   beta: float = 0.2, gamma: float = 2.0, delta: float = 0.1) -> list[list[float]]:
    """Rows [t, u, v] for the Lotka-Volterra equations, the initial one included."""
    h = (final_time - initial_time) / steps
    u, v = state
    rows = [[initial_time, u, v]]
    for step in range(1, steps + 1):
        u_old, v_old = u, v
        # Each equation is linear in its own unknown; alternating between them contracts by O(h^2).
        for sweep in range(100):
            before = u
            u = u_old / (1 - h * (alpha - beta * v))
            v = v_old / (1 - h * (delta * u - gamma))
            if sweep > 0 and abs(u - before) <= 1e-15 * abs(u):
                break
        else:
            raise ArithmeticError(f"step {step} is too long for this iteration")
        rows.append([initial_time + step * h, u, v])
    return rows


def runge_kutta(f: Callable[..., list[float]], state: list[float], final_time: float,
                steps: int) -> list[float]:
    """The final state of u' = f(t, *u) from t = 0, by the classical fourth-order method."""
    h = final_time / steps
    for step in range(steps):
        slopes = [f(step * h, *state)]
        for c in (0.5, 0.5, 1.0):
            slopes.append(f((step + c) * h, *(u + c * h * k for u, k in zip(state, slopes[-1]))))
        state = [u + h * (a + 2 * b + 2 * c + d) / 6 for u, a, b, c, d in zip(state, *slopes)]
    return state

"""Expected values, computed with nothing from the project."""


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

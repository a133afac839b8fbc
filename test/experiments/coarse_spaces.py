"""The paper's three illustrations of the coarse space."""
import math
from typing import Any, Sequence

from benchmarks.reporting import figures
from benchmarks.reporting.context import Context, require
from benchmarks.reporting.markdown import table

from .claims import Claim, claim_table
from .program import Record, fetch, grid, request

DEGREES = (0, 1, 2)
ROUND_OFF = 1e-12
SAMPLES = 21


def dg(degree: int) -> list[str]:
    return ["Stepper/Stepper Type=DG", f"Stepper/Degree={degree}"]


def times(span: float, steps: int) -> list[float]:
    return [span * point / steps for point in range(steps + 1)]


def distance(values: Sequence[float], others: Sequence[float]) -> float:
    return max(abs(a - b) for a, b in zip(values, others, strict=True))


def sine_error(span: float, values: Sequence[float]) -> float:
    return distance(values, [math.sin(t) for t in times(span, len(values) - 1)])


def plot_shape(panel: Any, record: Record, name: str, ratio: int) -> None:
    points = times(math.pi, len(record[name]) - 1)
    for element, start in enumerate(points[:-1]):
        panel.plot([start + t for t in times(points[1], SAMPLES - 1)],
                   record[f"{name} inside"][element * SAMPLES:(element + 1) * SAMPLES],
                   color=(figures.BLUE, figures.ORANGE, figures.GREEN)[element // ratio])
    panel.plot(points, record[name], ".", color=figures.GREY)
    panel.plot(points[::ratio], record[name][::ratio], "o", color="black", markersize=5)
    panel.set_xticks(points[::ratio], ["0", "π/3", "2π/3", "π"])


def shape_functions(context: Context) -> str:
    steps, ratio = 15, 5
    records = fetch(context, "shape-functions", {
        degree: request("shape functions", grid(math.pi, steps, ratio) + dg(degree), degree=degree,
                        cut=1, samples=SAMPLES) for degree in DEGREES})
    # d/dt carries a value unchanged: e forward from the cut, f backward to it.
    exact = {"e": [float(ratio <= point < 2 * ratio) for point in range(steps + 1)],
             "f": [float(0 < point <= ratio) for point in range(steps + 1)]}
    error = max(distance(record[name], exact[name]) for record in records.values() for name in "ef")
    require(error < ROUND_OFF, f"the shape functions are off by {error}")
    if not context.quick:
        with figures.figure(context.figures / "paper-shapes.png", 2, 3, 3.8, sharex=True,
                            sharey=True) as axes:
            for panel, (name, degree) in zip(axes, [(n, d) for n in "ef" for d in DEGREES]):
                plot_shape(panel, records[degree], name, ratio)
                panel.set_title(f"{name}, DG({degree})")

    beyond = {name: [max(0, max(record[f"{name} inside"]) - 1, -min(record[f"{name} inside"]))
                     for record in records.values()] for name in "ef"}
    listed = {name: ", ".join(f"{x:.2f}" for x in own) for name, own in beyond.items()}
    return claim_table(
        Claim("A coarse function lives on one subdomain: e after its cut, f before it",
              f"Element ends are 1 there and 0 elsewhere, with an error of {error:.1g}",
              error < ROUND_OFF),
        Claim("DG(1) and DG(2) show oscillations inside elements",
              f"For degrees 0, 1 and 2, e leaves [0, 1] by {listed['e']} and f by {listed['f']}",
              all(max(e, f) > ROUND_OFF for e, f in list(zip(*beyond.values()))[1:])))


def plot_parts(panel: Any, span: float, ratio: int, whole: list[float],
               coarse: list[float]) -> None:
    points = times(span, len(whole) - 1)
    panel.plot(points, whole, color="black", label="sum")
    panel.plot(points, coarse, color=figures.BLUE, label="coarse part")
    panel.plot(points[::ratio], coarse[::ratio], "o", color=figures.BLUE)
    panel.plot(points, [u - c for u, c in zip(whole, coarse)], color=figures.ORANGE,
               label="fine part")
    panel.set_xlabel("t")


def decomposition(context: Context) -> str:
    steps, ratio = 500, 50
    records = fetch(context, "decomposition", {
        degree: request("decomposition", grid(math.pi, steps, ratio) + dg(degree))
        for degree in DEGREES})
    errors = {degree: sine_error(math.pi, record["solution"]) for degree, record in records.items()}
    residual = max(record["residual"][0] for record in records.values())
    at_cuts = max(distance(record["solution"][::ratio], record["coarse"][::ratio])
                  for record in records.values())
    require(max(residual, at_cuts) < ROUND_OFF, f"the direct solver leaves {residual}, {at_cuts}")
    for degree, error in errors.items():
        require(error < 2 * (math.pi / steps)**(2 * degree + 1), f"DG({degree}) is off by {error}")
    if not context.quick:
        with figures.figure(context.figures / "paper-parts.png", 1, 3, 2.7, sharey=True) as axes:
            for panel, (degree, record) in zip(axes, records.items()):
                plot_parts(panel, math.pi, ratio, record["solution"], record["coarse"])
                panel.set_title(f"DG({degree})")
            axes[0].legend(loc="center")
    return claim_table(
        Claim("The solver is direct", f"One pass leaves a relative residual of {residual:.0e}",
              residual < ROUND_OFF),
        Claim("The Petrov-Galerkin coarse problem is exact at the cuts",
              f"The fine part there is at most {at_cuts:.0e}", at_cuts < ROUND_OFF),
    ) + "\n\n" + table(["", *(f"DG({degree})" for degree in errors)],
                       [["Largest error against sin t", *(f"{x:.1e}" for x in errors.values())]])


def plot_newton(context: Context, iterates: list[list[float]], coarse: list[float],
                updates: list[float], ratio: int) -> None:
    points = times(2 * math.pi, len(coarse) - 1)
    with figures.figure(context.figures / "paper-newton.png", 1, 3, 2.9) as (history, first, sizes):
        for number, values in enumerate(iterates[1:5], 1):
            history.plot(points, values, label=f"iterate {number}")
        history.plot(points, [math.sin(t) for t in points], ":", color="black", label="sin t")
        history.set(title="Newton's iterates", xlabel="t")
        history.legend()
        plot_parts(first, 2 * math.pi, ratio, iterates[1], coarse)
        first.set_title("The first update")
        first.legend()
        sizes.semilogy(range(1, len(updates) + 1), updates, "o-", color=figures.BLUE)
        sizes.set(title="Largest entry of the update", xlabel="iteration")


def newton_iterates(context: Context) -> str:
    steps, ratio, iterations = 500, 34, 9
    records = fetch(context, "newton", {
        size: request("Newton iterates", grid(2 * math.pi, steps, size, levels) + dg(0),
                      iterations=iterations) for size, levels in [(ratio, 2), (100, 2), (7, 3)]})
    names = [str(number) for number in range(1, iterations + 1)]
    iterates = [[0.0] * (steps + 1), *(records[ratio][name] for name in names)]
    updates = [distance(old, new) for old, new in zip(iterates, iterates[1:])]
    spread = max(distance(record[name], records[ratio][name])
                 for record in records.values() for name in names)
    error = sine_error(2 * math.pi, iterates[-1])
    require(updates[-1] < 1e-10 and error < 0.2, f"Newton ends {error} from sin t: {updates}")
    require(spread < 1e-10, f"the iterates depend on the partition, by {spread}")
    if not context.quick:
        plot_newton(context, iterates, records[ratio]["coarse"], updates, ratio)
    needed = next(number for number, size in enumerate(updates) if size < 1e-8)
    return claim_table(
        Claim("Newton's method on the whole trajectory finds the solution",
              f"After {needed} iterations the update is below 1e-8; backward Euler's error against "
              f"sin t is {error:.1e}", updates[-1] < 1e-8),
        Claim("The iterates do not depend on the partition",
              f"Three partitions, one with three levels, differ by {spread:.0e}", spread < 1e-10))

"""The subdomains of a nonlinear Schur solve joining up, sweep by sweep."""
from typing import Any

from benchmarks.reporting import figures
from benchmarks.reporting.context import Context, require
from benchmarks.reporting.markdown import table

from .program import fetch, grid, request

SPAN, SUBDOMAINS, RATIO = 3, 16, 100
SETTINGS = ["Nonlinear Solver/Strategy=Nonlinear Schur", "Nonlinear Solver/Initial Guess=Constant",
            "Nonlinear Solver/Windows=None"]
SPECIES = {"prey": figures.BLUE, "predators": figures.ORANGE}

Pieces = list[list[float]]  # One species in each subdomain, from its start to its end.


def pieces(starts: list[float], points: list[float], species: int) -> Pieces:
    values = points[species::2]
    return [[start, *values[k * RATIO:(k + 1) * RATIO]]
            for k, start in enumerate(starts[species::2])]


def largest_gap(sweep: list[Pieces]) -> float:
    return max(abs(before[-1] - after[0]) for own in sweep for before, after in zip(own, own[1:]))


def plot_sweep(panel: Any, sweep: list[Pieces], solution: list[Pieces]) -> None:
    for k in range(SUBDOMAINS):
        times = [SPAN * (k + point / RATIO) / SUBDOMAINS for point in range(RATIO + 1)]
        panel.axvspan(times[0], times[-1], color="black", alpha=0.045 * (k % 2), linewidth=0)
        for own, final, (name, colour) in zip(sweep, solution, SPECIES.items()):
            panel.plot(times, final[k], color=colour, alpha=0.3, linewidth=0.9)
            panel.plot(times, own[k], color=colour, linewidth=2, label=None if k else name)
            panel.plot(times[0], own[k][0], "o", color=colour, markerfacecolor="white")
    panel.set(xlim=(-0.04, SPAN), xticks=range(SPAN + 1), xlabel="time")
    panel.grid(False)


def draw(context: Context) -> str:
    own_grid = grid(SPAN, SUBDOMAINS * RATIO, RATIO)
    records = fetch(context, "subdomains", {
        "parallel": request("subdomain iterates", own_grid + SETTINGS),
        "sequential": request("subdomain iterates",
                              own_grid + ["Nonlinear Solver/Strategy=Sequential"])})
    record = records["parallel"]
    sweeps = [[pieces(record[f"starts {k}"], record[f"points {k}"], species) for species in (0, 1)]
              for k in range(len(record) // 2)]
    last = record[f"points {len(sweeps) - 1}"]
    expected = records["sequential"]["points 0"]
    error = max(abs(a / b - 1) for a, b in zip(last, expected, strict=True))
    require(error < 1e-8, f"the last sweep is {error} from sequential stepping")
    gaps = [largest_gap(sweep) for sweep in sweeps]
    if not context.quick:
        with figures.figure(context.figures / "readme.png", 1, 3, 2.9, sharey=True) as axes:
            for panel, k in zip(axes, [0, len(sweeps) // 3, len(sweeps) - 1]):
                plot_sweep(panel, sweeps[k], sweeps[-1])
                panel.set_title(f"Sweep {k + 1}: largest gap {gaps[k]:.2g}")
            axes[0].set_ylabel("population")
            axes[-1].legend(loc="upper left")
            axes[0].figure.suptitle(f"{SUBDOMAINS} subdomains step at once; the Schur complement "
                                    "closes the gaps between them", fontweight="bold")
    return table(["Sweep", *(str(k + 1) for k in range(len(gaps)))],
                 [["Largest gap at a cut", *(f"{gap:.2g}" for gap in gaps)]])

"""Three levels. Like the paper's, these plots show the direct solver within Newton-Schur."""
import statistics
from typing import Any

from benchmarks.reporting import figures
from benchmarks.reporting.context import Context
from benchmarks.reporting.markdown import number

from .claims import Claim, claim_table, span
from .paper_measure import NEWTON_SCHUR, NONLINEAR_SCHUR, Shape, Timing, measure
from .program import fetch, request

UNKNOWNS = 2
LEVEL_COLOURS = [figures.BLUE, figures.ORANGE, figures.GREEN]


def subdomain_counts(context: Context, ratio: int, most: int) -> list[int]:
    """Whole numbers of level-2 elements, from 2 to `most`."""
    tops = [2] if context.quick else sorted({round(2 + (most - 2) * k / 5) for k in range(6)})
    return [ratio * top for top in tops]


def per_solve(timing: Timing) -> list[float]:
    return [time / timing.solves for time in timing.algebra]


def label(panel: Any, title: str) -> None:
    panel.set(title=title, xlabel="subdomains", ylim=(0, 1.1 * panel.get_ylim()[1]),
              ylabel="the paper's measure (µs a linear solve)")
    panel.legend(loc="lower right", frameon=True)


def speed_up_claim(context: Context, shape: Shape, microseconds: float) -> Claim:
    steps = shape.ratio * shape.subdomains
    serial = fetch(context, "serial-march", {0: request("element times", length=steps)})[0]
    measured = 1e6 * serial["marching"][0] / microseconds
    estimate = shape.subdomains / ((shape.levels - 1) * (1 + UNKNOWNS))
    return Claim("The direct solver's speed-up is about P / (ℓ (1 + m)), for ℓ + 1 levels",
                 f"With P = {shape.subdomains} it is {number(measured)} times as fast as one "
                 f"serial march; the formula gives {number(estimate)} (agrees within a factor "
                 "of 2)", 0.5 < measured / estimate < 2)


def three_levels(context: Context) -> str:
    series = {ratio: [Shape(NEWTON_SCHUR, ratio, count, 3)
                      for count in subdomain_counts(context, ratio, ratio)]
              for ratio in (10, 20, 50)}
    found = measure(context, "three-levels", [shape for own in series.values() for shape in own])
    times = {shape: per_solve(found[shape]) for own in series.values() for shape in own}
    if not context.quick:
        with figures.figure(context.figures / "paper-three-levels.png", 1, 3, 3.1) as axes:
            for panel, (ratio, own) in zip(axes, series.items()):
                panel.stackplot([shape.subdomains for shape in own],
                                *zip(*(times[shape] for shape in own)), colors=LEVEL_COLOURS,
                                alpha=0.6, labels=[f"level {level}" for level in range(3)])
                label(panel, f"Local size {ratio}")
    shares = [top / middle for _, middle, top in times.values()]
    growth = [found[own[-1]].total / found[own[0]].total for own in series.values()]
    rise = [times[own[-1]][2] / times[own[0]][2] for own in series.values()]
    whole = [found[shape].levels[0] / found[shape].levels[1] for shape in times]
    return claim_table(
        Claim("Levels 0 and 1 take times of the same order",
              "In the direct solver they run the same kernel on the same length. With the "
              f"stepping, level 0 takes {span(whole)} times level 1 (agrees if under 10)",
              max(whole) < 10),
        Claim("Level 2 grows with the processors",
              f"By {span(rise)} times over each plot", min(rise) > 1),
        Claim("Level 2 stays under half the time of a lower level",
              f"It takes {span(shares)} of level 1", max(shares) < 0.5),
        Claim("The three-level solver scales weakly",
              f"The whole nonlinear solve changes {span(growth)} times over each plot (agrees if "
              "under 2)", max(growth) < 2),
        speed_up_claim(context, max(times), sum(times[max(times)])))


def plot_comparison(context: Context, name: str, found: dict[Shape, Timing],
                    panels: dict[int, dict[str, list[Shape]]]) -> None:
    with figures.figure(context.figures / f"paper-{name}.png", 1, len(panels), 3.1) as axes:
        for panel, (ratio, series) in zip(axes, panels.items()):
            for (title, own), colour in zip(series.items(), LEVEL_COLOURS):
                panel.plot([shape.subdomains for shape in own],
                           [sum(per_solve(found[shape])) for shape in own], "o-", color=colour,
                           label=title)
            label(panel, f"Local size {ratio}")


def two_against_three(context: Context) -> str:
    ratios = (50, 100)
    three = [Shape(strategy, ratio, count, 3) for strategy in (NEWTON_SCHUR, NONLINEAR_SCHUR)
             for ratio in ratios for count in subdomain_counts(context, ratio, 22)]
    two = [shape._replace(levels=2) for shape in three]
    few = [Shape(NEWTON_SCHUR, ratio, count) for ratio in ratios for count in (ratio // 5, ratio)]
    found = measure(context, "two-against-three", [*few, *two, *three])
    newton = [shape for shape in three if shape.strategy == NEWTON_SCHUR]
    if not context.quick:
        plot_comparison(context, "two-against-three", found, {
            ratio: {f"{levels} levels": [shape for shape in (*few, *two, *three)
                                         if shape[:2] == (NEWTON_SCHUR, ratio)
                                         and shape.levels == levels]
                    for levels in (2, 3)} for ratio in ratios})
    gain = {shape: sum(found[shape._replace(levels=2)].algebra) / sum(found[shape].algebra)
            for shape in newton}
    first, last = ([gain[pick(shape for shape in newton if shape.ratio == ratio)]
                    for ratio in ratios] for pick in (min, max))
    same = sum(found[a].iterations == found[b].iterations for a, b in zip(two, three))
    return claim_table(
        Claim("A third level is much more efficient once the coarse problem is large",
              f"At the right end of the plots the direct solver gains {span(last)} times (agrees "
              "if over 1.5)", min(last) > 1.5),
        Claim("It is worth adding when the coarse problem is twice the local size",
              f"There it gains {span(first)} times", min(first) > 1),
        Claim("More levels leave the nonlinear convergence as it is",
              f"Equal iteration counts in {same} of {len(two)} pairs of runs, over both strategies",
              same == len(two)))


def adaptive_coarsening(context: Context) -> str:
    panels = {ratio: {coarsening: [Shape(NEWTON_SCHUR, ratio, count, 3, coarsening)
                                   for count in subdomain_counts(context, ratio, ratio)]
                      for coarsening in ("Fixed", "Adaptive")} for ratio in (20, 50)}
    found = measure(context, "adaptive", [shape for series in panels.values()
                                          for own in series.values() for shape in own])
    if not context.quick:
        plot_comparison(context, "adaptive", found, panels)
    gains = [sum(found[fixed].algebra) / sum(found[adaptive].algebra)
             for series in panels.values() for fixed, adaptive in zip(*series.values())
             if fixed.subdomains < fixed.ratio**2]
    return claim_table(
        Claim("Balancing the upper levels beats a fixed ratio while level 2 is the smaller",
              f"The direct solver gains {number(min(gains))} to {number(max(gains))} times "
              "(agrees if it gains on average)", statistics.geometric_mean(gains) > 1))

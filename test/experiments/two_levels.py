"""Weak scaling with two levels, for the three approaches."""
from benchmarks.reporting import figures
from benchmarks.reporting.context import Context
from benchmarks.reporting.markdown import number, table

from .claims import Claim, claim_table, span
from .paper_measure import (NEWTON_SCHUR, NONLINEAR_SCHUR, SEQUENTIAL, TIME_LABEL, Shape, Timing,
                            measure)

PARALLEL = {NEWTON_SCHUR: figures.BLUE, NONLINEAR_SCHUR: figures.ORANGE}
Counts = dict[int, list[int]]  # Of subdomains, for each local size.


def plot(context: Context, counts: Counts, found: dict[Shape, Timing]) -> None:
    with figures.figure(context.figures / "paper-two-levels.png", 2, 3, 5.4) as axes:
        for (ratio, own), panels in zip(counts.items(), (axes[:3], axes[3:])):
            sequential = [found[Shape(SEQUENTIAL, ratio, count)] for count in own]
            for panel, (strategy, colour) in zip(panels, PARALLEL.items()):
                runs = [found[Shape(strategy, ratio, count)] for count in own]
                panel.plot(own, [run.total for run in sequential], "o-", color=figures.GREY,
                           label=SEQUENTIAL)
                panel.plot(own, [run.total for run in runs], "o-", color=colour,
                           label="both levels")
                panel.plot(own, [run.levels[1] for run in runs], ":", color=colour, label="level 1")
                panel.set(title=f"{strategy}, local size {ratio}", ylabel=TIME_LABEL,
                          ylim=(0, 1.3 * panel.get_ylim()[1]))
                panels[2].plot(own, [run.iterations for run in runs], "o-", color=colour,
                               label=strategy)
            panels[2].plot(own, [run.iterations for run in sequential], "o-", color=figures.GREY,
                           label="Sequential, a step")
            panels[2].set(title=f"Iterations, local size {ratio}",
                          ylim=(0, 1.45 * panels[2].get_ylim()[1]))
            for panel in panels:
                panel.set_xlabel("subdomains")
                panel.legend(loc="upper left")


def scaling_claim(name: str, counts: Counts, found: dict[Shape, Timing]) -> Claim:
    ends = [(found[Shape(name, ratio, own[0])], found[Shape(name, ratio, own[-1])])
            for ratio, own in counts.items()]
    growth = [last.total / first.total for first, last in ends]
    return Claim(f"{name} scales weakly",
                 f"From the fewest subdomains to the most, the time grows {span(growth)} times "
                 "(agrees if under 2) and the iterations "
                 f"{span(last.iterations / first.iterations for first, last in ends)} times",
                 max(growth) < 2)


def claims(counts: Counts, found: dict[Shape, Timing]) -> list[Claim]:
    grids = [(ratio, count) for ratio, own in counts.items() for count in own]
    gain = {Shape(name, *key): found[Shape(SEQUENTIAL, *key)].total / found[Shape(name, *key)].total
            for name in PARALLEL for key in grids}
    pairs = [(found[Shape(NEWTON_SCHUR, *key)], found[Shape(NONLINEAR_SCHUR, *key)])
             for key in grids]
    shares = [newton.levels[1] / newton.levels[0] for newton, _ in pairs]
    slowdown = [newton.total / nonlinear.total for newton, nonlinear in pairs]
    fewer = sum(nonlinear.iterations < newton.iterations for newton, nonlinear in pairs)
    small, large = counts

    def load_effect(count: int) -> list[float]:
        return [gain[Shape(name, large, count)] / gain[Shape(name, small, counts[small][-1])]
                for name in PARALLEL]

    def ahead_from(name: str, ratio: int) -> str:
        wins = [count for count in counts[ratio] if gain[Shape(name, ratio, count)] > 1]
        return f"leads from {wins[0]} subdomains" if wins else "never leads"

    return [
        *(scaling_claim(name, counts, found) for name in PARALLEL),
        Claim("Both beat sequential stepping from the smallest run on",
              "; ".join(f"{name} {ahead_from(name, small)} at local size {small}, "
                        f"and {ahead_from(name, large)} at {large}" for name in PARALLEL),
              min(gain.values()) > 1),
        Claim("In Newton-Schur, level 1 takes less than half the time of level 0",
              f"It takes {span(shares)} of it", max(shares) < 0.5),
        Claim("Nonlinear Schur mostly needs fewer outer iterations",
              f"Fewer in {fewer} of {len(pairs)} runs", 2 * fewer > len(pairs)),
        Claim("Newton-Schur is a little faster than nonlinear Schur",
              f"It takes {span(slowdown)} times as long", max(slowdown) < 1),
        Claim("A larger local size raises the gain over sequential stepping",
              f"Local size {large} gives {span(load_effect(counts[large][-1]))} times the gain of "
              f"{small} at the ends of the plots, and {span(load_effect(counts[small][-1]))} times "
              "on equally many subdomains", min(load_effect(counts[large][-1])) > 1)]


def weak_scaling(context: Context) -> str:
    counts = ({50: [10, 20], 100: [10, 20]} if context.quick else
              {50: [4, 10, 20, 30, 40, 50], 100: [4, 10, 20, 30, 40, 50, 75, 100]})
    largest = [Shape(name, ratio, own[-1], linearization=linearization)
               for ratio, own in counts.items() for name in PARALLEL
               for linearization in ("Picard-Newton", "Newton")]
    found = measure(context, "two-levels",
                    [*(Shape(name, ratio, count) for name in PARALLEL
                       for ratio, own in counts.items() for count in own), *largest])
    if not context.quick:
        plot(context, counts, found)
    rows = []
    for shape in largest:
        own, sequential = found[shape], found[Shape(SEQUENTIAL, shape.ratio, shape.subdomains)]
        rows.append([f"{shape.subdomains} × {shape.ratio}", shape.strategy, shape.linearization,
                     f"{own.iterations:.0f}", number(own.total), number(sequential.total),
                     number(sequential.total / own.total, 2)])
    return claim_table(*claims(counts, found)) + "\n\n" + table(
        ["Subdomains × steps", "Strategy", "Linearization", "Iterations", "Paper's measure, µs",
         "Sequential, µs", "Gain"], rows)

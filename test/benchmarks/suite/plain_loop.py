"""Backward Euler against loops written by hand."""
from dataclasses import replace

from ..reporting.context import Context
from ..reporting.markdown import at_least, number, power, table
from .cases import SEQUENTIAL, Case, measure, require_agreement
from .problems import LOTKA_VOLTERRA, ROTATION, Problem

PLAIN, ONE_CORE, TWO_RANKS = "Plain loop", "Defaults, one core", "Defaults, two ranks"
HEADER = ["Steps", "Solver", "ns a step", "Speed-up", "Target", "Stored: ns a step",
          "Stored: speed-up"]


def contenders(problem: Problem, steps: int) -> dict[str, Case]:
    return {PLAIN: Case(problem, steps, solver="plain loop"),
            '"Sequential"': Case(problem, steps, settings=[SEQUENTIAL]),
            ONE_CORE: Case(problem, steps),
            TWO_RANKS: Case(problem, steps, ranks=2)}


def compare(context: Context, named: dict[str, Case], targets: dict[str, float],
            repeats: int) -> list[list[str]]:
    cases = {(name, False): case for name, case in named.items()}
    cases |= {(name, True): replace(case, options={"store": 1})
              for name, case in named.items() if case.solver != "bare sweep"}
    results = measure(context, cases, repeats)
    for result in results.values():
        require_agreement(result, results[PLAIN, False].state)
    speed_up = {(name, stored): results[PLAIN, stored].seconds / result.seconds
                for (name, stored), result in results.items()}

    def cells(key: tuple[str, bool]) -> list[str]:
        if key not in results:
            return ["", ""]
        return [number(1e9 * results[key].seconds / cases[key].steps), f"{speed_up[key]:.2f}"]

    return [[power(case.steps), name, *cells((name, False)),
             at_least(speed_up[name, False], targets[name]) if name in targets else "",
             *cells((name, True))] for name, case in named.items()]


def lotka_volterra(context: Context) -> str:
    targets = {8_000_000: {ONE_CORE: 2.0, TWO_RANKS: 3.6},
               1_000_000: {ONE_CORE: 1.3, TWO_RANKS: 2.3}}
    rows = []
    for steps in [100_000] if context.quick else targets:
        cases = contenders(LOTKA_VOLTERRA, steps)
        cases["One bare vector sweep, one core"] = Case(LOTKA_VOLTERRA, steps, solver="bare sweep",
                                                        options={"subdomains": 512})
        rows += compare(context, cases, targets.get(steps, {}), 5 if steps > 1e6 else 15)
    return table(HEADER, rows)


def linear(context: Context) -> str:
    cases = contenders(ROTATION, 100_000 if context.quick else 10_000_000)
    return table(HEADER, compare(context, cases, {TWO_RANKS: 2}, 3))

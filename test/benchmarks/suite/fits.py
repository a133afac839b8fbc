"""A whole fit to many samples, beside SciPy's least_squares on odeint."""
import importlib
import math
import tempfile
import time
from pathlib import Path
from typing import Any, Sequence

from ..reporting.context import Context, Skipped, relative_error, require
from ..reporting.markdown import number, table
from .gradients import TOLERANCE, duffing_deck, run_deck

TRUTH = [0.3, 1, 0.2, 0.5]
GUESS = [0.4, 1.2, 0.1, 0.4]
NOISE = 0.05


def slope(u: Sequence[float], t: float, *p: float) -> tuple[float, float]:
    x, v = u
    force = p[3] * math.cos(1.2 * t) + 0.3 * math.sin(0.731 * t)
    return v, force - p[0] * v - (p[1] + p[2] * x * x) * x


def against_scipy(context: Context) -> str:
    try:
        numpy, integrate, optimize = map(importlib.import_module,
                                         ("numpy", "scipy.integrate", "scipy.optimize"))
    except ImportError as error:
        raise Skipped("there is no SciPy (Debian: python3-scipy)") from error
    times = numpy.arange(300 if context.quick else 100000) / 10

    def positions(p: Sequence[float]) -> Any:
        states = integrate.odeint(slope, [0, 0], times, tuple(p), rtol=TOLERANCE, atol=TOLERANCE)
        return states[:, 0]

    measured = positions(TRUTH) + numpy.random.default_rng(1).normal(0, NOISE, len(times))
    begin = time.perf_counter()
    theirs = optimize.least_squares(lambda p: positions(p) - measured, GUESS, diff_step=1e-4)
    seconds = time.perf_counter() - begin
    rows = [["SciPy, with f in Python", number(seconds), number(2 * theirs.cost, 7), ""]]
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch, "data.csv")
        numpy.savetxt(data, numpy.column_stack([times, measured]), delimiter=",", header="t,x",
                      comments="")
        deck = duffing_deck(float(times[-1]), GUESS) | {
            "Fit": {"File": str(data), "Observed": {"x": "x"}, "Unknowns": "p0, p1, p2, p3"}}
        for ranks, name in ((1, "TimeSchur, a deck on one core"), (2, "The same on two ranks")):
            begin = time.perf_counter()
            summary = run_deck(context, deck, ranks)
            ours = time.perf_counter() - begin
            require(relative_error(list(summary["fitted"].values()), theirs.x) < 1e-3,
                    f"the fit gives {summary['fitted']}, and SciPy's {theirs.x}")
            rows.append([name, number(ours), number(summary["sum_of_squares"], 7),
                         number(seconds / ours, 2)])
    return table(["Fit", "Seconds", "Sum of squares", "Speed-up"], rows)

"""A GPU beside one core of its machine. Times leave out the start of its context."""
from dataclasses import replace

from ..reporting.context import Context, Skipped, relative_error, require
from ..reporting.markdown import at_least, milliseconds, number, power, table
from . import long_runs
from .cases import NONLINEAR_SCHUR, Case, Result, measure, require_agreement
from .problems import LOTKA_VOLTERRA

GPU = "Hierarchy/Device=GPU"
ACCURACY = 1e-6


def require_kernels(context: Context) -> None:
    if not (context.build / "bin/libtimeschur_benchmark_gpu.so").exists():
        raise Skipped("this build has no TimeSchur_GPU_KOKKOS")


def on_gpu(case: Case) -> Case:
    return replace(case, settings=[*case.settings, GPU])


def device_of(result: Result) -> str:
    device = result.notes.get("device", "CPU")
    require(device != "CPU", f"{result.case} did not run on a GPU: {result.notes}")
    return device


def given_grid(context: Context) -> str:
    require_kernels(context)
    rows = []
    targets = {200_000: 0} if context.quick else {8_000_000: 100, 130_000_000: 600}
    for steps, target in targets.items():
        ours = Case(LOTKA_VOLTERRA, steps, settings=[NONLINEAR_SCHUR] if context.quick else [])
        loop, core, gpu = measure(context, {0: replace(ours, solver="plain loop"), 1: ours,
                                            2: on_gpu(ours)}, 5).values()
        require_agreement(gpu, loop.state)
        speed_up = loop.seconds / gpu.seconds
        rows.append([power(steps), milliseconds(loop.seconds), milliseconds(core.seconds),
                     milliseconds(gpu.seconds), number(speed_up), at_least(speed_up, target)])
    first = measure(context, {0: gpu.case}, 0)[0]
    return (table(["Steps", "Plain loop: ms", "One core: ms", "GPU: ms", "Speed-up over the loop",
                   "Target"], rows) +
            f"\n\nThe GPU is the {device_of(gpu)}. A program's first solve takes "
            f"{milliseconds(first.seconds - gpu.seconds)} ms more, to start it.")


def driven(context: Context) -> str:
    require_kernels(context)
    rows = []
    for run in (run for run in long_runs.RUNS if run.deck):
        named = {name: case for name, case in long_runs.contenders(context, run).items()
                 if case.solver in (long_runs.OURS, "odeint")}
        chosen = long_runs.calibrate(context, run, named)[ACCURACY]
        if "odeint" not in chosen:
            raise Skipped("this build has no odeint")
        method, theirs = chosen["odeint"]
        ours = on_gpu(replace(named[long_runs.OURS], settings=[
            "Time Step Control/Maximum Number of Time Steps=100000000000"]))
        for spans, target in ({1: 0} if context.quick else {10: 40, 100: 300}).items():
            peer = measure(context, {0: long_runs.posed(run, named[method], theirs, spans)}, 0)[0]
            gpu = measure(context, {0: long_runs.posed(run, ours, chosen[long_runs.OURS][1],
                                                       spans)}, 5)[0]
            device_of(gpu)
            difference = relative_error(gpu.state, peer.state, run.small)
            require(difference <= 20 * ACCURACY, f"{gpu.case} is {difference} from odeint")
            speed_up = peer.seconds / gpu.seconds
            rows.append([run.problem.name, spans, f"{milliseconds(peer.seconds)} ({method})",
                         milliseconds(gpu.seconds), f"{difference:.0e}", number(speed_up),
                         at_least(speed_up, target)])
    return table(["Problem", "Spans", "odeint: ms", "GPU: ms", "Difference", "Speed-up", "Target"],
                 rows)


def weak_scaling(context: Context) -> str:
    """The paper's experiment, with a thread for each subdomain of 1,000 steps."""
    require_kernels(context)
    each = 1000
    cases = {count: on_gpu(Case(LOTKA_VOLTERRA, count * each, settings=[
        NONLINEAR_SCHUR, f"Hierarchy/Coarsening Ratio={each}", "Hierarchy/Coarsening=Adaptive",
        f"Hierarchy/Levels={levels}"]))
        for count, levels in ({10: 2, 100: 3} if context.quick else
                              {10: 2, 100: 3, 1000: 4, 10_000: 5, 100_000: 6}).items()}
    results = measure(context, cases, 5)
    loops = measure(context, {count: replace(case, solver="plain loop")
                              for count, case in cases.items()}, 0)
    rows = []
    for count, result in results.items():
        device_of(result)
        require_agreement(result, loops[count].state)
        rows.append([f"{count:,}", power(result.case.steps), f"{result.figures['iterations']:.0f}",
                     milliseconds(result.seconds), f"{results[10].seconds / result.seconds:.0%}"])
    return table(["Subdomains", "Steps", "Iterations", "ms", "Efficiency"], rows)

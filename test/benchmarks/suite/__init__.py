"""The benchmarks. Each gives the tables of one block of docs/performance.md."""
from ..reporting.command import Section
from . import (field_tolerances, fields, fits, gradients, growth, hard_problems, long_ranks,
               long_runs, plain_loop, plate, ranks, samples, sizes, steppers, work_precision,
               xbraid)

SECTIONS: dict[str, Section] = {
    "long-runs": long_runs.driven,
    "orbit": long_runs.orbit,
    "long-growth": long_runs.growth,
    "long-ranks": long_ranks.messages_and_projection,
    "samples": samples.quarter_car,
    "plain-loop": plain_loop.lotka_volterra,
    "linear": plain_loop.linear,
    "xbraid": xbraid.lotka_volterra,
    "xbraid-heat": plate.against_xbraid,
    "steppers": steppers.implicit,
    "sizes": sizes.speed_up,
    "automatic": sizes.automatic,
    "work-precision": work_precision.compare,
    "hard-problems": hard_problems.solve_all,
    "diffusion": fields.diffusion,
    "waves": fields.waves,
    "nonlinear-fields": fields.nonlinear,
    "field-tolerances": field_tolerances.against_cvode,
    "black-boxes": fields.black_boxes,
    "field-growth": fields.growth,
    "gradient-cost": gradients.in_solves,
    "gradient-cvodes": gradients.against_cvodes,
    "gradient-memory": gradients.memory,
    "fit": fits.against_scipy,
    "growth": growth.time_and_memory,
    "ranks": ranks.messages_and_projection,
}

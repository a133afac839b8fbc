"""Asks the program timeschur_experiments, and keeps its data."""
import json
from typing import Any, Mapping, Sequence, TypeVar

from benchmarks.reporting.context import Context

Key = TypeVar("Key")
Request = dict[str, object]
Record = dict[str, list[float]]


def request(experiment: str, settings: Sequence[str] = (), **options: int) -> Request:
    return {"experiment": experiment, "settings": settings, "options": options}


def grid(span: float, steps: int, ratio: int, levels: int = 2) -> list[str]:
    return [f"Time Step Control/Final Time={span}",
            f"Time Step Control/Number of Time Steps={steps}",
            "Stepper/Stepper Type=Backward Euler",
            f"Hierarchy/Coarsening Ratio={ratio}", f"Hierarchy/Levels={levels}"]


def fetch(context: Context, name: str, requests: Mapping[Key, Request]) -> dict[Key, Record]:
    records: Any = context.ask("timeschur_experiments", list(requests.values()), 1)
    if not context.quick:
        data = context.build / "experiments" / f"{name}.json"
        data.parent.mkdir(exist_ok=True)
        data.write_text(json.dumps([{**asked, "record": record}
                                    for asked, record in zip(requests.values(), records)]))
    return dict(zip(requests, records))

"""Sets what the paper says beside what was measured."""
from typing import Iterable, NamedTuple

from benchmarks.reporting.markdown import number, table


class Claim(NamedTuple):
    statement: str
    measured: str
    holds: bool


def span(values: Iterable[float]) -> str:
    found = list(values)
    return " to ".join(dict.fromkeys([number(min(found), 2), number(max(found), 2)]))


def claim_table(*claims: Claim) -> str:
    return table(["The paper's claim", "Measured here", "Agrees"],
                 [[claim.statement, claim.measured, "yes" if claim.holds else "**no**"]
                  for claim in claims])

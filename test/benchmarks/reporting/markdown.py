"""Tables, and the blocks of a docs page that hold them."""
import math
import re
from pathlib import Path
from typing import Iterable, Sequence

from .context import require


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def number(value: float, digits: int = 3) -> str:
    """To that many significant digits, without an exponent."""
    leading = math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{max(0, digits - 1 - leading)}f}"


def milliseconds(seconds: float) -> str:
    return number(1e3 * seconds)


def power(value: float) -> str:
    """8000000 as 8e6."""
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def at_least(value: float, target: float) -> str:
    return f"{target:g}: {verdict(value >= target)}"


def without_targets(text: str) -> str:
    """Targets and their verdicts are for the benchmark's own output; the manual has the figures."""
    lines: list[str] = []
    kept: list[bool] = []
    for line in re.sub(r" \(([\d.]+: )?(met|\*\*missed\*\*)\)", "", text).splitlines():
        if not line.startswith("|"):
            kept = []
            lines.append(re.sub(r"^Target, .*", "", line))
            continue
        cells = line.split("|")[1:-1]
        kept = kept or [not cell.strip().startswith("Target") for cell in cells]
        lines.append("|".join(["", *(cell for cell, keep in zip(cells, kept) if keep), ""]))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).rstrip()


def replace_block(page: Path, name: str, text: str) -> None:
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    updated, count = re.subn(f"{re.escape(begin)}.*?{re.escape(end)}",
                             lambda _: f"{begin}\n{text}\n{end}", page.read_text(), flags=re.DOTALL)
    require(count == 1, f"{page} must have the lines {begin} and {end} once")
    page.write_text(updated)

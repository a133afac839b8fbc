"""One look for all plots. matplotlib is loaded only when a plot is drawn."""
import importlib
import io
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

from .context import Failed

BLUE, ORANGE, GREEN, PURPLE, GREY = "#1b6ca8", "#e0701a", "#2a9160", "#8e56b0", "#70757a"
STYLE = {
    "font.size": 9, "axes.titlesize": 10, "legend.fontsize": 8, "legend.frameon": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.grid": True, "grid.alpha": 0.25,
    "lines.markersize": 3.5, "lines.linewidth": 1.4,
}


@contextmanager
def figure(path: Path, rows: int, columns: int, height: float = 3, **sharing: Any) -> Iterator[Any]:
    """Yields the axes, by rows in one list, and then saves them as a PNG."""
    try:
        matplotlib = importlib.import_module("matplotlib")
    except ImportError as error:
        raise Failed("the plots need matplotlib (Debian: python3-matplotlib)") from error
    matplotlib.rcParams.update(STYLE)
    canvas = importlib.import_module("matplotlib.figure").Figure((9, height), layout="constrained")
    yield list(canvas.subplots(rows, columns, squeeze=False, **sharing).flat)

    # A palette makes the file a third of the size. matplotlib itself depends on Pillow.
    full = io.BytesIO()
    canvas.savefig(full, format="png", dpi=130)
    image_module = importlib.import_module("PIL.Image")
    image = image_module.open(full).convert("RGB")
    path.parent.mkdir(parents=True, exist_ok=True)
    image.quantize(256, method=image_module.MAXCOVERAGE, dither=0).save(path, optimize=True)

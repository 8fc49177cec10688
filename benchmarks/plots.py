"""The picture of the table."""

from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

PICTURE = Path(__file__).parents[1] / "docs" / "benchmarks.png"
PEERS = "chszlablib", "NetworKit", "NetworkX", "OR-Tools"


class Result(NamedTuple):
    contest: str
    stream: str
    name: str
    rate: float
    quality: list[float]


def bars(panel: Axes, results: list[Result]) -> None:
    colours = ["tab:orange" if each.name.startswith(PEERS) else "tab:blue" for each in results]
    drawn = panel.barh(
        [each.name for each in results], [each.rate for each in results], color=colours, log=True
    )
    labels = [" → ".join(f"{share:.3f}" for share in each.quality) for each in results]
    panel.bar_label(drawn, labels, padding=3, fontsize=8)
    panel.set_title(f"{results[0].contest}: {results[0].stream}", fontsize=10)
    panel.set_xlim(0.1, 10**10)
    panel.tick_params(labelsize=8)
    panel.invert_yaxis()


def draw(results: list[Result]) -> None:
    groups = [list(group) for _, group in groupby(results, lambda each: each[:2])]
    lines = [groups[start : start + 2] for start in range(0, len(groups), 2)]
    heights = [3 + max(map(len, line)) for line in lines]
    figure = Figure(figsize=(11, 0.19 * sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(lines), 2, height_ratios=heights)
    for index, group in enumerate(groups):
        bars(figure.add_subplot(grid[divmod(index, 2)]), group)
    figure.supxlabel(
        "Updates per second. Peers are orange, and the number at a bar is its quality."
    )
    figure.savefig(PICTURE, dpi=90, metadata={"Software": None})

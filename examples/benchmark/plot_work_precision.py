#!/usr/bin/env python3
"""Draw work-precision curves from a log of extsts_benchmark: a panel a case and kind of steps."""

import argparse
import csv
import math
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

COLUMNS = 4
MARKERS = "osD^vP"


@dataclass
class Curve:
    """The repeats of each tolerance or step size, as (seconds, error)."""

    runs: dict[float, list[tuple[float, float]]] = field(default_factory=lambda: defaultdict(list))
    cut_off_at: float | None = None


def read_panels(log: Path) -> dict[str, dict[str, Curve]]:
    """Group the runs by panel title, then by solver."""
    panels: dict[str, dict[str, Curve]] = defaultdict(lambda: defaultdict(Curve))
    with log.open(newline="") as file:
        for row in csv.DictReader(file):
            step, error = float(row["step"]), float(row["error"])
            title = f"{row['case']}\n{row['unknowns']} unknowns, {'fixed' if step else 'adaptive'}"
            if row["outcome"] == "cut off":
                panels[title][row["solver"]].cut_off_at = float(row["seconds"])
            elif math.isfinite(error):
                curve = panels[title][row["solver"]]
                curve.runs[step or float(row["rtol"])].append((float(row["seconds"]), error))
    if not panels:
        raise ValueError("it holds no run with an error")
    return panels


def draw_panel(axes: Axes, curves: dict[str, Curve], solvers: list[str]) -> None:
    """Draw median times; a solver looks the same in every panel."""
    for name, curve in curves.items():
        repeats = [curve.runs[setting] for setting in sorted(curve.runs)]
        look = solvers.index(name)
        axes.loglog(
            [median(seconds for seconds, _ in runs) for runs in repeats],
            [runs[0][1] for runs in repeats],
            color=f"C{look % 10}",
            marker=MARKERS[look % len(MARKERS)],
            markersize=4,
            label=f"{name} (cut off at {curve.cut_off_at:.2g} s)" if curve.cut_off_at else name,
        )
    axes.set(xlabel="seconds", ylabel="relative RMS error")
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.grid(alpha=0.3)
    axes.legend(fontsize="x-small", loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)


def draw(log: Path, picture: Path) -> None:
    """Save all panels as one picture."""
    panels = read_panels(log)
    solvers = list(dict.fromkeys(name for curves in panels.values() for name in curves))
    columns = min(COLUMNS, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(4.6 * columns, 4.6 * rows), layout="constrained")
    for position, (title, curves) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(rows, columns, position, title=title)
        draw_panel(axes, curves, solvers)
    figure.savefig(picture, dpi=100)


def main() -> None:
    """Read the command line and draw."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path, help="such as benchmark-results/quick.csv")
    parser.add_argument("--picture", type=Path, help="default: the log's name with .png")
    options = parser.parse_args()
    target = options.picture or options.log.with_suffix(".png")
    try:
        draw(options.log, target)
    except KeyError as column:
        parser.error(f"{options.log} has no column {column}")
    except (OSError, ValueError) as reason:
        parser.error(f"cannot draw {options.log}: {reason}")
    print(f"Wrote {target}")


if __name__ == "__main__":
    main()

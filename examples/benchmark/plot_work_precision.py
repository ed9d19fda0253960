#!/usr/bin/env python3
"""Draw work-precision curves from a log of extsts_benchmark: a panel a case and kind of steps."""

import argparse
import csv
import math
from collections import defaultdict
from pathlib import Path
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

COLUMNS = 4
MARKERS = "osD^vPX*"
OURS = {
    "defaults": "This library, defaults",
    "grid": "on a grid",
    "stage-rows": "with the stage callback by rows",
}
LABELS = {**OURS, "built-in": "SUNDIALS' ExtSTS"}

# The repeats of each tolerance or step size, as (seconds, error).
Curve = dict[float, list[tuple[float, float]]]


def read_panels(log: Path) -> dict[str, dict[str, Curve]]:
    """Group the finished runs by panel title, then by curve."""
    panels: dict[str, dict[str, Curve]] = defaultdict(dict)
    set_ups: dict[tuple[str, str], str] = {}
    with log.open(newline="") as file:
        for row in csv.DictReader(file):
            if not row["curve"] or row["outcome"] != "finished":
                continue
            step = float(row["step"])
            title = (
                f"{row['case']}\n{int(row['unknowns']):,} unknowns{', fixed steps' * (step > 0)}"
            )
            # A resumed suite may find a rival's set-up that is faster than the one it had logged.
            if set_ups.get((title, row["curve"])) != row["solver"]:
                set_ups[title, row["curve"]] = row["solver"]
                panels[title][row["curve"]] = defaultdict(list)
            curve = panels[title][row["curve"]]
            curve[step or float(row["rtol"])].append((float(row["seconds"]), float(row["error"])))
    if not panels:
        raise ValueError("it holds no curve")
    return panels


def draw_panel(axes: Axes, curves: dict[str, Curve], names: list[str]) -> None:
    """Draw median times; a solver looks the same in every panel."""
    for name, curve in curves.items():
        repeats = [curve[setting] for setting in sorted(curve)]
        look = names.index(name)
        axes.loglog(
            [median(seconds for seconds, _ in runs) for runs in repeats],
            [runs[0][1] for runs in repeats],
            color=f"C{look % 10}",
            marker=MARKERS[look % len(MARKERS)],
            markersize=4,
            linestyle="-" if name in OURS else "--",
            linewidth=2 if name in OURS else 1.2,
            label=LABELS.get(name, name),
        )
    axes.set(xlabel="CPU seconds", ylabel="relative RMS error")
    shortest, longest = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if longest < 100 * shortest else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False, labelleft=False)
    axes.grid(alpha=0.3)


def draw(log: Path, picture: Path) -> None:
    """Save all panels as one picture with one legend."""
    panels = read_panels(log)
    found = dict.fromkeys(name for curves in panels.values() for name in curves)
    names = sorted(found, key=lambda name: name not in OURS)
    columns = min(COLUMNS, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(3.4 * max(columns, 2), 3.2 * rows + 0.7), layout="constrained")
    for position, (title, curves) in enumerate(panels.items(), start=1):
        draw_panel(figure.add_subplot(rows, columns, position, title=title), curves, names)
    lines = {line.get_label(): line for axes in figure.axes for line in axes.get_lines()}
    handles = [lines[LABELS.get(name, name)] for name in names]
    figure.legend(handles=handles, loc="outside lower center", ncols=max(columns, 2), frameon=False)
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

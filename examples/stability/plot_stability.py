#!/usr/bin/env python3
"""Draw the paper's three stability figures from maps that stability_region computes."""

import argparse
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

# |R| tends to 1 for stiff reactions under strong diffusion, so rounding must not decide.
STABLE = 1 + 1e-6
STYLES = ("solid", "dashed", "dashdot", "dotted")


@dataclass(frozen=True)
class Panel:
    """Regions that share axes: for each label, the options that give it."""

    title: str
    variable: str
    window: tuple[float, float, float]  # left, right, top
    regions: dict[str, str]


def wedges(options: str) -> dict[str, str]:
    """One region for each angle of the reaction's wedge."""
    return {rf"$\theta$ = {t}°": f"{options} --theta {t}" for t in (0, 60, 80, 90)}


def explicit_panel(name: str, table: str) -> Panel:
    """An explicit table alone, and under diffusion with each of the paper's STS methods."""
    options = f"--terms advection --table {table}"
    regions = {"no diffusion": f"{options} --rho 0"}
    regions |= {m: f"{options} --method {m}" for m in ("RKC2", "RKL2", "RKG2")}
    return Panel(rf"{name}, $\rho = 10^6$", r"\eta^A", (-4.8, 1.2, 3.2), regions)


def implicit_panel(method: str) -> Panel:
    """The implicit Giraldo table under ever stronger diffusion."""
    options = f"--terms reaction --method {method} --rho"
    regions = {rf"$\rho$ = {rho}": f"{options} {rho}" for rho in ("0", "1", "100", "1e6")}
    return Panel(f"Implicit Giraldo, {method}", r"\eta^R", (-5, 15, 10), regions)


def figures() -> dict[str, list[Panel]]:
    """The panels of each picture."""
    window = (-1.5, 0.5, 1.25)
    parts = {"explicit": "--terms advection --rho 0", "implicit": "--terms reaction --rho 0"}
    return {
        "stability_imex": [
            Panel("Giraldo ARK, each table alone", r"\eta", (-4, 13, 8), parts),
            Panel("Giraldo ARK, joint", r"\eta^A", window, wedges("--rho 0")),
            Panel(r"ExtSTS, RKC2, $\rho = 10^6$", r"\eta^A", window, wedges("--method RKC2")),
            Panel(r"ExtSTS, RKL2, $\rho = 10^6$", r"\eta^A", window, wedges("--method RKL2")),
        ],
        "stability_explicit": [
            explicit_panel("Explicit Giraldo", "EXTSTS_GIRALDO"),
            explicit_panel("SSP32", "EXTSTS_SSP32"),
        ],
        "stability_implicit": [implicit_panel("RKC2"), implicit_panel("RKL2")],
    }


def draw(axes: Axes, panel: Panel, program: Path, points: int) -> None:
    """Shade and outline where each region of the panel is stable."""
    left, right, top = panel.window
    grid = f"--left {left} --right {right} --top {top} --points {points}"
    for index, (label, options) in enumerate(panel.regions.items()):
        with tempfile.TemporaryDirectory() as folder:
            csv = Path(folder) / "map.csv"
            command = [str(program), *f"{options} {grid}".split(), "--csv", str(csv)]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            upper = np.loadtxt(csv, delimiter=",", skiprows=1).reshape(points, points, 3)
        whole = np.concatenate([upper[:0:-1] * [1, -1, 1], upper])
        x, y, growth = whole[..., 0], whole[..., 1], np.minimum(whole[..., 2], 2)
        colour, style = f"C{index}", STYLES[index]
        if growth.min() <= STABLE:
            axes.contourf(x, y, growth, [0, STABLE], colors=colour, alpha=0.1)
            axes.contour(x, y, growth, [STABLE], colors=colour, linestyles=style)
        axes.plot([], [], color=colour, linestyle=style, label=label)
    axes.axhline(0, color="0.6", linewidth=0.5)
    axes.axvline(0, color="0.6", linewidth=0.5)
    axes.set(title=panel.title, xlabel=f"Re ${panel.variable}$", ylabel=f"Im ${panel.variable}$")
    axes.locator_params(nbins=6)
    axes.legend(loc="upper left", fontsize="small")


def main() -> None:
    """Write the pictures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built stability_region")
    parser.add_argument("folder", type=Path, help="where the pictures go")
    parser.add_argument("--points", type=int, default=61, help="points along a side of a map")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"there is no program at {arguments.program}")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, panels in figures().items():
        rows = len(panels) // 2
        figure = plt.figure(figsize=(9, 4.2 * rows), layout="constrained")
        for position, panel in enumerate(panels, start=1):
            axes = figure.add_subplot(rows, 2, position)
            draw(axes, panel, arguments.program.resolve(), arguments.points)
        figure.savefig(arguments.folder / f"{name}.png", dpi=85)
        print(arguments.folder / f"{name}.png")


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Draw the triangles that `finite_elements FILE` writes, whole and near the corner."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure


def main() -> None:
    """Read the command line and draw."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()
    x, y, u = np.loadtxt(arguments.csv, delimiter=",", skiprows=1).T
    triangles = np.arange(len(u)).reshape(-1, 3)
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    for position, reach in enumerate([1, 0.1], start=1):
        axes = figure.add_subplot(1, 2, position)
        colours = axes.tripcolor(x, y, u, triangles=triangles, shading="gouraud", vmin=0, vmax=1)
        axes.triplot(x, y, triangles, color="black", linewidth=0.04 / reach)
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    figure.colorbar(colours, label="u")
    figure.savefig(arguments.picture, dpi=90)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Draw u and v from the file that `brusselator_2d --csv` writes."""

import argparse
import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure


def draw(source: Path, picture: Path) -> None:
    """Save the two fields side by side."""
    nodes = np.loadtxt(source, delimiter=",", skiprows=1, ndmin=2)
    side = math.isqrt(len(nodes))
    if side * side != len(nodes) or nodes.shape[1] != len("xyuv"):
        raise ValueError("it is not a square grid with columns x, y, u, v")
    x, y, u, v = nodes.T.reshape(-1, side, side)
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    for position, (name, field) in enumerate({"u": u, "v": v}.items(), start=1):
        axes = figure.add_subplot(1, 2, position)
        figure.colorbar(axes.pcolormesh(x, y, field))
        axes.set(title=name, xlabel="x", ylabel="y", aspect="equal")
    figure.savefig(picture, dpi=110)


def main() -> None:
    """Read the command line and draw."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("picture", type=Path, nargs="?", help="default: the CSV's name with .png")
    arguments = parser.parse_args()
    picture = arguments.picture or arguments.csv.with_suffix(".png")
    try:
        draw(arguments.csv, picture)
    except (OSError, ValueError) as error:
        parser.error(f"cannot draw {arguments.csv}: {error}")
    print(f"Wrote {picture}")


if __name__ == "__main__":
    main()

"""Grows a Turing pattern from noise in the 2D Brusselator. Usage: turing.py [PICTURE]"""

import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from arkode_extsts import ExtSTS, Grid, Split

Array = NDArray[np.float64]

N, WIDTH = 128, 50.0
A, B = 4.5, 8.5


def reaction(t: float, y: Array) -> tuple[Array, Array]:
    u, v = y
    exchange = (u * v - B) * u
    return A - u + exchange, -exchange


grid = Grid((N, N), WIDTH / N, [2.0, 16.0], species=2, periodic=True)
y0 = np.repeat([A, B / A], N * N) + np.random.default_rng(0).normal(0, 0.5, grid.size)
split = Split(grid, fi=reaction, block_size=2)
result = solve_ivp(split, (0, 20), y0, method=ExtSTS, t_eval=[0.5, 4, 20])
if not result.success:
    sys.exit(result.message)

figure = Figure(figsize=(8, 2.6), layout="constrained")
for axes, t, y in zip(figure.subplots(1, 3), result.t, result.y.T, strict=True):
    image = axes.imshow(grid.unflatten(y)[0], vmin=1, vmax=9)
    axes.set(title=f"u at t = {t:g}", xticks=[], yticks=[])
figure.colorbar(image, ax=figure.axes)
picture = sys.argv[1] if len(sys.argv) > 1 else "turing.png"
figure.savefig(picture, dpi=80)
print(f"Drew {picture} with a mean u of {result.y[: N * N, -1].mean():.3f}")

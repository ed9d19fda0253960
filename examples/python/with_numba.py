"""Barkley's spiral wave, with no Python inside a step. Usage: with_numba.py [PICTURE]"""

import sys
from typing import Any

import numba
import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp

from arkode_extsts import ExtSTS, Grid, Split

SIGNATURE = "intc(float64, CPointer(float64), CPointer(float64), intp, CPointer(float64))"


def barkley(t: float, y: Any, ydot: Any, n: int, args: Any) -> int:
    cells = n // 2  # all of u comes before all of v
    for i in range(cells):
        u, v = y[i], y[cells + i]
        ydot[i] = u * (1 - u) * (u - (v + args[1]) / args[0]) / args[2]
        ydot[cells + i] = u - v
    return 0


grid = Grid((96, 96), 0.4, [1, 0], species=2)
rows, columns = grid.centres
y0 = np.ravel(np.broadcast_arrays(1.0 * (rows > 19), 0.4 * (columns > 19)))
split = Split(grid, fi=numba.cfunc(SIGNATURE)(barkley), block_size=2)
result = solve_ivp(split, (0, 8), y0, ExtSTS, t_eval=[8], args=(0.75, 0.01, 0.02), atol=1e-4)
if not result.success:
    sys.exit(result.message)

u = grid.unflatten(result.y[:, -1])[0]
figure = Figure(figsize=(4, 3.2), layout="constrained")
figure.colorbar(figure.subplots().imshow(u))
picture = sys.argv[1] if len(sys.argv) > 1 else "with_numba.png"
figure.savefig(picture)
print(f"Drew {picture} with a mean u of {u.mean():.4f}")

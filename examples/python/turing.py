"""Grows a Turing pattern from noise in the 2D Brusselator. Usage: turing.py [PICTURE]"""

import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.ndimage import laplace

from arkode_extsts import ExtSTS, Split

Array = NDArray[np.float64]

N, WIDTH = 128, 50.0
A, B = 4.5, 8.5
DIFFUSIVITIES = np.reshape([2.0, 16.0], (2, 1, 1)) * (N / WIDTH) ** 2


def diffusion(t: float, y: Array) -> Array:
    second_differences = laplace(y.reshape(2, N, N), mode="wrap", axes=(1, 2))
    return np.ravel(DIFFUSIVITIES * second_differences)


def reaction(t: float, y: Array) -> Array:
    u, v = y.reshape(2, -1)
    exchange = (u * v - B) * u
    return np.concatenate([A - u + exchange, -exchange])


y0 = np.repeat([A, B / A], N * N) + np.random.default_rng(0).normal(0, 0.5, 2 * N * N)
split = Split(diffusion, fi=reaction, block_size=2, layout="fields")
result = solve_ivp(split, (0, 20), y0, method=ExtSTS, t_eval=[0.5, 4, 20])
if not result.success:
    sys.exit(result.message)

figure = Figure(figsize=(8, 2.6), layout="constrained")
for axes, t, y in zip(figure.subplots(1, 3), result.t, result.y.T, strict=True):
    image = axes.imshow(y[: N * N].reshape(N, N), vmin=1, vmax=9)
    axes.set(title=f"u at t = {t:g}", xticks=[], yticks=[])
figure.colorbar(image, ax=figure.axes)
picture = sys.argv[1] if len(sys.argv) > 1 else "turing.png"
figure.savefig(picture, dpi=80)
print(f"Drew {picture} after {result.nfev} calls of the two terms")

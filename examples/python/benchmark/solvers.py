"""The contestants. Each takes a tolerance and gives the final state."""

import ctypes
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pde
from extensisq import SSV2stab
from scipy import fft
from scipy.integrate import solve_ivp

from arkode_extsts import ExtSTS, Grid, Split
from problems import Array, Problem

Solver = Callable[[float], Array]


def build_c_side(folder: Path) -> ctypes.CDLL:
    source = Path(__file__).parent
    options = ["-DCMAKE_BUILD_TYPE=Release", f"-DPython_EXECUTABLE={sys.executable}"]
    for command in ["-S", source, "-B", folder, *options], ["--build", folder]:
        subprocess.run(["cmake", *map(str, command)], check=True, stdout=subprocess.DEVNULL)
    return ctypes.CDLL(str(folder.resolve() / "libin_c.so"))


def from_python(problem: Problem, fun: Any, method: Any, **options: Any) -> Solver:
    def solve(tolerance: float) -> Array:
        span, outputs = (0, problem.end), [problem.end]
        result = solve_ivp(
            fun, span, problem.y0, method, outputs, rtol=tolerance, atol=tolerance, **options
        )
        if not result.success:
            raise RuntimeError(result.message)
        final: Array = result.y[:, -1]
        return final

    return solve


def from_c(problem: Problem, terms: dict[str, Any], library: ctypes.CDLL) -> Solver:
    addresses = [ctypes.cast(terms.get(name, 0), ctypes.c_void_p) for name in ("fd", "fe", "fi")]
    model = (ctypes.c_void_p * 3)(*addresses), (ctypes.c_double * 2)(*problem.args or ())

    def solve(tolerance: float) -> Array:
        y = problem.y0.copy()
        numbers = map(ctypes.c_double, (problem.end, tolerance, tolerance))
        if library.solve(*model, ctypes.c_void_p(y.ctypes.data), y.size, *numbers):
            raise RuntimeError("The run from C failed")
        return y

    return solve


def etdrk4(problem: Problem) -> Solver:
    """Cox and Matthews' method, by real FFTs and Kassam and Trefethen's contour means.

    It is for one species with D = 1. Its steps are fixed, and go with the tolerance's fourth root.
    """
    shape = problem.described.shape
    waves = np.ix_(*map(np.arange, (*shape[:-1], shape[-1] // 2 + 1)))
    symbol = -sum((2 * shape[0] * np.sin(np.pi * k / shape[0])) ** 2 for k in waves)

    def reaction(v: Any) -> Any:
        return fft.rfftn(problem.terms["fi"](0, fft.irfftn(v, shape)))

    def solve(tolerance: float) -> Array:
        steps = round(10 * tolerance**-0.25)
        h = problem.end / steps
        values, places = np.unique(h * np.round(symbol, 6), return_inverse=True)
        z = values[:, None] + np.exp(1j * np.pi * (np.arange(16) + 0.5) / 16)
        e = np.exp(z)
        parts = (
            (np.exp(z / 2) - 1) * z**2,
            e * (4 - 3 * z + z * z) - 4 - z,
            2 * (2 + z + e * (z - 2)),
            e * (4 - z) - 4 - 3 * z - z * z,
        )
        q, first, middle, last = (
            h * (p / z**3).mean(1).real[places].reshape(np.shape(symbol)) for p in parts
        )
        half = np.exp(h * symbol / 2)
        whole = half * half
        v = fft.rfftn(problem.y0.reshape(shape))
        for _ in range(steps):
            moved, at_v = half * v, reaction(v)
            a = moved + q * at_v
            at_a = reaction(a)
            at_b = reaction(moved + q * at_a)
            at_c = reaction(half * a + q * (2 * at_b - at_v))
            v = whole * v + first * at_v + middle * (at_a + at_b) + last * at_c
        return np.ravel(fft.irfftn(v, shape))

    return solve


def contestants(problem: Problem, library: ctypes.CDLL) -> dict[str, Solver]:
    """Those that can take the problem, and "reference"."""
    with_numpy: dict[str, Any] = problem.terms
    described = with_numpy | {"fd": problem.described}
    blocks = 1 if "fi" in problem.terms else None
    with_pattern = {"jac_sparsity": problem.sparsity}
    solvers = {
        "described": from_python(problem, Split(**described, block_size=blocks), ExtSTS),
        "BDF": from_python(problem, problem.whole, "BDF", **with_pattern),
    }
    if not isinstance(problem.described, Grid):
        pattern = from_python(problem, problem.whole, ExtSTS, **with_pattern)
        return solvers | {"reference": solvers["BDF"], "pattern": pattern}
    solvers |= {
        "reference": from_python(problem, problem.whole, "DOP853"),
        "split": from_python(problem, Split(**with_numpy, block_size=blocks), ExtSTS),
        "unsplit": from_python(problem, problem.whole, ExtSTS),
        "SSV2stab": from_python(problem, problem.whole, SSV2stab),
    }
    if "fi" in problem.terms:
        solvers["ETDRK4"] = etdrk4(problem)
    if problem.args is None:
        del solvers["BDF"]
        return solvers
    in_c: dict[str, Any] = {name: library[f"{problem.name}_{name}"] for name in problem.terms}
    compiled = from_python(problem, Split(**in_c, block_size=blocks), ExtSTS, args=problem.args)
    return solvers | {"compiled": compiled, "C": from_c(problem, in_c, library)}


def under_py_pde(side: int) -> dict[str, Solver]:
    """Its Allen-Cahn equation from noise, with a new solve_ivp for each of 100 outputs."""
    grid = pde.UnitGrid([side // 2] * 2)
    rhs = pde.AllenCahnPDE().make_pde_rhs(pde.ScalarField(grid), backend="numba")
    start = np.random.default_rng(0).uniform(-1, 1, grid.shape).ravel()

    def solver(method: Any) -> Solver:
        def solve(tolerance: float) -> Array:
            y: Array = start
            for t in range(100):  # as its ScipySolver does, which would compile anew for each run
                y = solve_ivp(
                    lambda time, u: rhs(u.reshape(grid.shape), time).ravel(),
                    (t / 2, (t + 1) / 2),
                    y,
                    method,
                    [(t + 1) / 2],
                    rtol=tolerance,
                    atol=tolerance,
                ).y[:, -1]
            return y

        return solve

    methods = {"reference": "DOP853", "unsplit": ExtSTS, "SSV2stab": SSV2stab, "RK45": "RK45"}
    return {name: solver(method) for name, method in methods.items()}

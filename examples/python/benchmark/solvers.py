"""The contestants. Each takes a tolerance and gives the final state."""

import ctypes
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from extensisq import SSV2stab
from scipy.integrate import solve_ivp

from arkode_extsts import ExtSTS, Split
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
    model = (ctypes.c_void_p * 3)(*addresses), (ctypes.c_double * 2)(*problem.args)

    def solve(tolerance: float) -> Array:
        y = problem.y0.copy()
        numbers = map(ctypes.c_double, (problem.end, tolerance, tolerance))
        if library.solve(*model, ctypes.c_void_p(y.ctypes.data), y.size, *numbers):
            raise RuntimeError("The run from C failed")
        return y

    return solve


def contestants(problem: Problem, library: ctypes.CDLL) -> dict[str, Solver]:
    """DOP853 is there to give the reference."""
    with_numpy: dict[str, Any] = problem.terms
    in_c: dict[str, Any] = {name: library[f"{problem.name}_{name}"] for name in problem.terms}
    blocks = 1 if "fi" in problem.terms else None
    compiled = Split(**in_c, block_size=blocks)
    return {
        "DOP853": from_python(problem, problem.whole, "DOP853"),
        "split": from_python(problem, Split(**with_numpy, block_size=blocks), ExtSTS),
        "unsplit": from_python(problem, problem.whole, ExtSTS),
        "compiled": from_python(problem, compiled, ExtSTS, args=problem.args),
        "C": from_c(problem, in_c, library),
        "SSV2stab": from_python(problem, problem.whole, SSV2stab),
        "BDF": from_python(problem, problem.whole, "BDF", jac_sparsity=problem.sparsity),
    }

"""Times ExtSTS from Python against other solvers and C, at equal error.

Each solver's tolerance is moved until two runs enclose the wanted relative RMS error, and its CPU
time is interpolated between them. Every run is logged to stderr; the table goes to stdout.
"""

import argparse
import hashlib
import math
import os
import sys
import time
from pathlib import Path

# Idle BLAS threads would add their spinning to the CPU time of the other solvers.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import problems
from problems import Array
from solvers import Solver, build_c_side, contestants, under_py_pde

PROBLEMS = ["brusselator", "allen_cahn", "allen_cahn_3d", "graded_mesh", "py_pde"]
TITLES = {
    "described": "ExtSTS, with a `Grid` or a matrix",
    "split": "ExtSTS, `Split` of NumPy functions",
    "unsplit": "ExtSTS, one function",
    "pattern": "ExtSTS, one function and `jac_sparsity`",
    "ETDRK4": "ETDRK4 by FFT",
    "SSV2stab": "extensisq's SSV2stab",
    "RK45": "SciPy's RK45",
    "BDF": "SciPy's BDF with `jac_sparsity`",
    "compiled": "ExtSTS, compiled terms",
    "C": "The same terms from a C program",
}
TOLERANCE_STEP = math.sqrt(10)
LOOSEST = 1e-2


def relative_error(y: Array, reference: Array) -> float:
    return float(np.linalg.norm(y - reference) / np.linalg.norm(reference))


def stored_reference(name: str, solve: Solver, tolerance: float, folder: Path) -> Array:
    """Kept in the folder until the problems' source changes, since it takes many minutes."""
    source = hashlib.sha256(Path(problems.__file__).read_bytes()).hexdigest()[:12]
    path = folder / f"reference-{name}-{tolerance:g}-{source}.npy"
    if not path.exists():
        print(f"{name}: computing the reference, which can take many minutes", file=sys.stderr)
        unfinished = path.with_suffix(".part.npy")
        np.save(unfinished, solve(tolerance))
        unfinished.replace(path)
    reference: Array = np.load(path)
    return reference


def measure(solve: Solver, tolerance: float, budget: float) -> tuple[float, Array]:
    """The best time of up to five runs, as many as start within the budget."""
    times: list[float] = []
    while not times or (len(times) < 5 and sum(times) < budget):
        start = time.process_time()
        y = solve(tolerance)
        times.append(time.process_time() - start)
    return min(times), y


def seconds_at(target: float, name: str, solve: Solver, reference: Array, budget: float) -> float:
    """A solver that beats the target at the loosest tolerance has that run's time, and one that
    never reaches it has NaN.
    """
    runs: dict[bool, tuple[float, float]] = {}
    tolerance = target
    while len(runs) < 2:
        if tolerance < 1e-12:
            return math.nan
        seconds, y = measure(solve, tolerance, budget)
        error = relative_error(y, reference)
        print(
            f"{name}: tolerance {tolerance:.1e}, error {error:.2e}, {seconds:.3f} s",
            file=sys.stderr,
        )
        runs[error > target] = math.log(error), math.log(seconds)
        if len(runs) == 1 and error <= target and tolerance > LOOSEST / 2:
            return seconds
        tolerance *= 1 / TOLERANCE_STEP if error > target else TOLERANCE_STEP
    log_errors, log_seconds = zip(runs[False], runs[True], strict=True)
    return math.exp(np.interp(math.log(target), log_errors, log_seconds))


def print_table(columns: dict[str, dict[str, float]], solvers: list[str]) -> None:
    rows = {"CPU seconds": list(columns), "---": ["---"] * len(columns)}
    for name in solvers:
        rows[TITLES[name]] = [f"{c[name]:.3g}" if name in c else "" for c in columns.values()]
    for title, cells in rows.items():
        print("|", " | ".join([title, *cells]), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=256, help="cells on a side (default: 256)")
    parser.add_argument("--error", type=float, default=1e-5, help="the error (default: 1e-5)")
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--solvers", nargs="+", choices=TITLES, default=list(TITLES))
    parser.add_argument(
        "--budget", type=float, default=5, help="seconds to spend on repeating a run (default: 5)"
    )
    parser.add_argument(
        "--build",
        type=Path,
        default=Path(__file__).parents[3] / "build/python-benchmark",
        help="for the C side and the references (default: build/python-benchmark)",
    )
    options = parser.parse_args()
    if options.side < 4 or not 1e-7 <= options.error <= 0.1:
        parser.error("--side must be 4 or more, and --error from 1e-7 to 0.1")

    np.seterr(over="ignore", invalid="ignore")  # in steps that are then rejected
    library = build_c_side(options.build)
    columns = {}
    for problem in options.problems:
        if problem == "py_pde":
            solvers = under_py_pde(options.side)
        else:
            solvers = contestants(getattr(problems, problem)(options.side), library)
        reference = stored_reference(
            f"{problem}-{options.side}", solvers["reference"], options.error / 1e4, options.build
        )
        columns[problem] = {
            name: seconds_at(
                options.error, f"{problem}, {name}", solvers[name], reference, options.budget
            )
            for name in options.solvers
            if name in solvers
        }
    print_table(columns, options.solvers)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Time brusselator_2d_mpi on one rank and on two, in turn, with the same fixed steps."""

import argparse
import math
import shlex
import subprocess
import sys
from statistics import median


def run(command: list[str]) -> tuple[float, float]:
    """Return the wall time of the integration and the mean of u."""
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    fields = dict(line.split(":", 1) for line in output.splitlines() if ":" in line)
    return float(fields["Wall time"].split()[0]), float(fields["Mean of u"])


def main() -> None:
    """Read the command line, run, and print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the path of brusselator_2d_mpi")
    parser.add_argument("--grid", default="400", help="nodes on a side (default: 400)")
    parser.add_argument("--callback", default="stage", choices=["plain", "stage"])
    parser.add_argument("--repeats", type=int, default=3, help="default: 3")
    parser.add_argument("--mpiexec", default="mpiexec", help="the launcher, with any options")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    launcher = [*shlex.split(options.mpiexec), "-n"]
    job = [options.program, "--grid", options.grid, "--step=0.01", "--end-time=1", "--give-radius"]
    job += ["--callback", options.callback]
    try:
        rounds = [[run([*launcher, n, *job]) for n in "12"] for _ in range(options.repeats)]
    except (OSError, subprocess.CalledProcessError) as reason:
        sys.exit(f"A run failed: {reason}")
    if not all(math.isclose(one[1], two[1], rel_tol=1e-5) for one, two in rounds):
        sys.exit("The answers on one and two ranks differ")
    ratio = median(one[0] / two[0] for one, two in rounds)
    times = " | ".join(f"{median(pair[k][0] for pair in rounds):.3g} s" for k in range(2))
    print("| The same steps | One rank | Two | Speed-up |\n|---|---|---|---|")
    print(f"| {options.grid} x {options.grid}, {options.callback} | {times} | {ratio:.2f} |")


if __name__ == "__main__":
    main()

"""A run with sparse solves, for an environment that has only the wheel."""

import sys
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

from arkode_extsts import ExtSTS

N = 3000  # as a band, a ring would be full
ring = sparse.diags([1.0, 1.0, -2.0, 1.0, 1.0], [1 - N, -1, 0, 1, N - 1], (N, N)) * N**2
wave = np.sin(2 * np.pi * np.arange(N) / N)
result = solve_ivp(ring, (0, 0.05), 2 + wave, method=ExtSTS, rtol=1e-5)
np.testing.assert_allclose(result.y[:, -1], 2 + wave * np.exp(-0.2 * np.pi**2), rtol=1e-4)
assert result.nlu > 0
loaded = [line for line in Path("/proc/self/maps").read_text().splitlines() if "libklu" in line]
assert loaded
assert all(sys.prefix in line for line in loaded)

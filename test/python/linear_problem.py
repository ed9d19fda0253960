"""A linear problem with all three terms, whose solution is a matrix exponential."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.integrate
from numpy.typing import NDArray
from scipy.linalg import expm

from arkode_extsts import ExtSTS, Split

Array = NDArray[np.float64]

POINTS = 24
N = 2 * POINTS
Y0 = 2 + np.sin(2 * np.pi * np.arange(N) / N) + np.arange(N) % 2

_shift = np.roll(np.eye(N), 2, axis=1)
DIFFUSION = 0.05 * POINTS**2 * (_shift - 2 * np.eye(N) + _shift.T)
ADVECTION = 0.25 * POINTS * (_shift.T - _shift)
REACTION: Any = np.kron(np.eye(POINTS), [[-200.5, 100.0], [200.0, -100.5]])
WHOLE = DIFFUSION + ADVECTION + REACTION


def linear(matrix: Array) -> Callable[..., Array]:
    """The term `rate * matrix @ y`, where the rate may come from `args`."""
    return lambda t, y, rate=1.0: rate * (matrix @ y)


fd, fe, fi, whole = map(linear, (DIFFUSION, ADVECTION, REACTION, WHOLE))
SPLIT = Split(fd, fe, fi, block_size=2)


def exact(t: float, matrix: Array = WHOLE) -> Array:
    return np.asarray(expm(t * matrix) @ Y0, dtype=float)


def solve(fun: Any, t_span: Any = (0, 1), y0: Any = Y0, **options: Any) -> Any:
    defaults: dict[str, Any] = {"method": ExtSTS, "rtol": 1e-6, "atol": 1e-9}
    return scipy.integrate.solve_ivp(fun, t_span, y0, **(defaults | options))


def assert_close(y: Any, expected: Any) -> None:
    """At rtol 1e-6, the errors of a second-order method's steps add up to some tens of that."""
    np.testing.assert_allclose(y, expected, rtol=1e-4)


def assert_solves(result: Any, t: float = 1, matrix: Array = WHOLE) -> None:
    assert result.status == 0, result.message
    assert_close(result.y[:, -1], exact(t, matrix))


class Counted:
    """A function that counts its calls, and hands over to `then` after `after` of them."""

    def __init__(self, function: Any, after: float = np.inf, then: Any = None) -> None:
        self.function, self.after, self.then = function, after, then
        self.calls = 0

    def __call__(self, *args: Any) -> Any:
        self.calls += 1
        return (self.then if self.calls > self.after else self.function)(*args)

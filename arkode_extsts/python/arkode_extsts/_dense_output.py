"""The dense output of one step, kept so that it outlives later steps."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import DenseOutput

from ._arrays import Array

State: TypeAlias = tuple[float, NDArray[Any]]


def _third_difference(states: Sequence[State], curvature: NDArray[Any], scale: Any) -> Any:
    """Of the last four states, in units of the last step. None unless y is smooth across them."""
    times = [(t - states[-1][0]) / (states[-1][0] - states[-2][0]) for t, _ in states]
    if len(times) < 4 or not all(0.2 < b - a < 5 for a, b in pairwise(times)):
        return None
    third: Any = sum(
        y / math.prod(time - other for other in times if other != time)
        for time, (_, y) in zip(times, states, strict=True)
    )
    with np.errstate(all="ignore"):
        is_smooth = (
            -times[0] * np.linalg.norm(third / scale) < np.linalg.norm(curvature / scale) / 2
        )
    return third if is_smooth else None


class Cubic(DenseOutput):
    """The library's parabola, and a term of third order that SciPy's older states make free.

    It is exact at both ends, as SciPy's search for events needs.
    """

    def __init__(
        self, states: Sequence[State], curvature: NDArray[Any], scale: Any, signs: Array | None
    ) -> None:
        (t_old, y_old), (t, y) = states[-2], states[-1]
        super().__init__(t_old, t)
        curvature = curvature * (t - t_old) * (t - t_old)
        self._vectors: tuple[Any, ...] = (
            y_old,
            y,
            curvature,
            _third_difference(states, curvature, scale),
            signs,
        )
        self._t_before = states[max(-3, -len(states))][0]

    def _call_impl(self, t: Array) -> Array:
        y_old, y, curvature, third, signs = (
            v if v is None or not t.ndim else v[:, None] for v in self._vectors
        )
        h = self.t - self.t_old
        since, until = (
            np.subtract(t, self.t_old, dtype=float) / h,
            np.subtract(self.t, t, dtype=float) / h,
        )
        chord: Any = until * y_old + since * y
        values: Array = chord - since / 2 * until * curvature
        if third is not None:
            values -= since * until * (t - self._t_before) / h * third
        if signs is None:
            return values
        broken = (signs * values < 0) | ((abs(signs) == 2) & (values == 0))
        return np.where(broken, chord, values)

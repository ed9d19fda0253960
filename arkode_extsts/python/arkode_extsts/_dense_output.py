"""The library's dense output of one step, kept so that it outlives later steps."""

import numpy as np
from scipy.integrate import DenseOutput

from ._arrays import Array


class Parabola(DenseOutput):
    """Exact at both ends, as SciPy's search for events needs."""

    def __init__(self, t_old: float, t: float, y_old: Array, y: Array, curvature: Array) -> None:
        super().__init__(t_old, t)
        self._vectors = y_old, y, curvature

    def _call_impl(self, t: Array) -> Array:
        y_old, y, curvature = (v[:, None] if t.ndim else v for v in self._vectors)
        since, until = np.subtract(t, self.t_old, dtype=float), np.subtract(self.t, t, dtype=float)
        h = self.t - self.t_old
        values: Array = until / h * y_old + since / h * y - since / 2 * curvature * until
        return values

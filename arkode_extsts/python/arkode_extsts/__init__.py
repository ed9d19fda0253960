"""Extended super-time-stepping for SciPy: ``solve_ivp(f, t_span, y0, method=ExtSTS)``."""

from ._native import SUNDIALS_VERSION
from ._solver import ExtSTS
from ._split import Split

__all__ = ["SUNDIALS_VERSION", "ExtSTS", "Split"]

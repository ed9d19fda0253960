"""Extended super-time-stepping for SciPy: ``solve_ivp(f, t_span, y0, method=ExtSTS)``."""

from ._grid import Dirichlet, Flux, Grid, Robin
from ._native import SUNDIALS_VERSION, VERSION
from ._solver import ExtSTS
from ._split import Split

__version__ = VERSION

__all__ = ["SUNDIALS_VERSION", "Dirichlet", "ExtSTS", "Flux", "Grid", "Robin", "Split"]

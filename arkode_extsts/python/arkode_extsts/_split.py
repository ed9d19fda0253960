"""A right-hand side in three terms."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import derivative, numbers
from ._compiled import Compiled, is_compiled
from ._terms import Term, check_term

# In the order of the C library's ExtSTSLayout.
LAYOUTS = ("interleaved", "fields")


@dataclass(frozen=True)
class Split:
    """The right-hand side ``fd + fe + fi``. Calling it gives the sum, so any solver can take it.

    Each term is a function ``f(t, y, *args)``, or a compiled one (a numba cfunc, or a pointer of
    ctypes or cffi) of type ``int (double t, double *y, double *ydot, ssize_t n, double *args)``.

    Parameters
    ----------
    fd : callable
        Diffusion, or anything else with eigenvalues near the negative real axis.
    fe : callable, optional
        Advection, sources, and reactions that are not stiff.
    fi : callable, optional
        Stiff reactions.
    block_size : int, optional
        Says that `fi` couples only the `block_size` species of each grid point, so that it is
        solved point by point. Otherwise Newton's method starts with GMRES, and looks for such
        blocks if that stalls.
    layout : {"interleaved", "fields"}, optional
        Whether y is a flattened array of shape ``(points, species)`` (default) or
        ``(species, points)``.
    """

    fd: Term
    fe: Term | None = None
    fi: Term | None = None
    block_size: int | None = None
    layout: Literal["interleaved", "fields"] = "interleaved"

    def __post_init__(self) -> None:
        for name, term in self._terms():
            check_term(name, term)
        if self.block_size is not None:
            if not isinstance(self.block_size, Integral):
                raise TypeError(f"`block_size` must be an integer, but is {self.block_size!r}.")
            if self.block_size < 1:
                raise ValueError(f"`block_size` must be positive, but is {self.block_size}.")
        if self.layout not in LAYOUTS:
            raise ValueError(f"`layout` must be one of {LAYOUTS}, but is {self.layout!r}.")

    def _terms(self) -> list[tuple[str, Term]]:
        optional = ("fe", self.fe), ("fi", self.fi)
        return [("fd", self.fd), *((name, term) for name, term in optional if term is not None)]

    def __call__(self, t: float, y: ArrayLike, *args: object) -> NDArray[Any]:
        state = numbers("`y`", y, allow_complex=True)
        total = np.zeros_like(state)
        for name, term in self._terms():
            if is_compiled(term):
                total += Compiled(name, term, args).evaluate(t, state)
            else:
                total += derivative(name, term(t, state, *args), state)
        return total

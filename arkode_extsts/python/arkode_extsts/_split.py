"""A right-hand side in three terms."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._arrays import derivative, numbers
from ._compiled import Compiled, is_compiled
from ._grid import Grid
from ._matrices import Sparse
from ._terms import Term, check_term, fill, takes_out

# In the order of the C library's ExtSTSLayout.
LAYOUTS = ("interleaved", "fields")


@dataclass(frozen=True)
class Split:
    """The right-hand side ``fd + fe + fi``. Calling it gives the sum, so any solver can take it.

    Each term is a function ``f(t, y, *args)``, which may also take `out` and fill that. Or it is a
    compiled one (a numba cfunc, or a pointer of ctypes or cffi) of type
    ``int (double t, double *y, double *ydot, ssize_t n, double *args)``.

    Parameters
    ----------
    fd : callable, Grid or sparse matrix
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
        ``(species, points)``. On a `Grid` it is always the second.
    block_jac : callable, optional
        ``block_jac(t, y, *args)`` gives the derivatives of `fi`, with shape
        ``(points, species, species)``, in place of differences. It needs `block_size`.
    """

    fd: Term | Grid | Sparse
    fe: Term | None = None
    fi: Term | None = None
    block_size: int | None = None
    layout: Literal["interleaved", "fields"] = "interleaved"
    block_jac: Term | None = None

    def __post_init__(self) -> None:
        for name, term in self._terms():
            if not (name == "fd" and sparse.issparse(term)):
                check_term(name, term)
        if self.block_size is not None:
            if not isinstance(self.block_size, Integral):
                raise TypeError(f"`block_size` must be an integer, but is {self.block_size!r}.")
            if self.block_size < 1:
                raise ValueError(f"`block_size` must be positive, but is {self.block_size}.")
            if isinstance(self.fd, Grid) and self.block_size != self.fd.species:
                raise ValueError(f"`block_size` must be the grid's {self.fd.species} species.")
        if self.layout not in LAYOUTS:
            raise ValueError(f"`layout` must be one of {LAYOUTS}, but is {self.layout!r}.")
        if self.block_jac is not None:
            if is_compiled(self.block_jac) or not callable(self.block_jac):
                raise TypeError("`block_jac` must be a Python function.")
            if self.fi is None or self.block_size is None:
                raise ValueError("`block_jac` needs `fi` and `block_size`.")

    def _terms(self) -> list[tuple[str, Any]]:
        optional = ("fe", self.fe), ("fi", self.fi)
        return [("fd", self.fd), *((name, term) for name, term in optional if term is not None)]

    @cached_property
    def _fills_out(self) -> dict[tuple[str, int], bool]:
        """By a term's name and the number of args. A signature is too slow to read at each call."""
        return {}

    def _takes_out(self, name: str, args: tuple[object, ...]) -> bool:
        key = name, len(args)
        if key not in self._fills_out:
            self._fills_out[key] = takes_out(getattr(self, name), args)
        return self._fills_out[key]

    def _sum(self, t: float, y: NDArray[Any], args: tuple[object, ...]) -> NDArray[Any]:
        total = np.zeros(y.shape, y.dtype)
        for name, term in self._terms():
            if is_compiled(term):
                flat = y.ravel() if isinstance(self.fd, Grid) else y
                total += Compiled(name, term, args).evaluate(t, flat).reshape(y.shape)
            elif not callable(term):
                total += term @ y
            elif self._takes_out(name, args):
                out = np.empty_like(total)
                fill(name, term, t, y, args, out, checks=True)
                total += out
            else:
                total += derivative(name, term(t, y, *args), y)
        return total

    def __call__(self, t: float, y: ArrayLike, *args: object) -> NDArray[Any]:
        if isinstance(self.fd, Grid):
            return self.fd._by_states(y, lambda state: self._sum(t, state, args))
        return self._sum(t, numbers("`y`", y, allow_complex=True), args)

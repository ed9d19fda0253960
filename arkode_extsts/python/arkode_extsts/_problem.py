"""Hands a `Split`, and what is known of its Jacobian, to the library."""

import operator
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from . import _matrices
from ._arrays import Array, spread
from ._compiled import is_compiled
from ._grid import Grid
from ._messages import named
from ._native import Integrator
from ._split import LAYOUTS, Split
from ._terms import Calling, blocks_callback, radius_callback, term_callback


def reals(y: NDArray[Any]) -> Array:
    """The library's view of a state: a complex number is two unknowns."""
    return y.view(np.float64)


class Problem:
    """The library's `integrator`, and the options that depend on the terms."""

    def __init__(
        self,
        split: Split,
        fd_name: str,
        t: float,
        y: NDArray[Any],
        args: tuple[object, ...],
        vectorized: bool,
        radius: Any,
    ) -> None:
        self._split, self._t, self._y = split, t, y
        self._parts = y.itemsize // 8
        grid_shape = self._grid_shape()
        self._calling = Calling(grid_shape or y.shape, y.dtype, args)
        # Only the terms get columns, and a grid's shape comes first.
        by_columns = vectorized and not grid_shape
        for_terms = Calling((y.size, 1), y.dtype, args) if by_columns else self._calling
        self.integrator = Integrator(
            t,
            reals(y),
            self._native_fd(fd_name, for_terms),
            term_callback("fe", split.fe, for_terms),
            term_callback("fi", split.fi, for_terms),
            radius_callback(radius, self._calling) if callable(radius) else None,
        )
        self._set_blocks()

    def _grid_shape(self) -> tuple[int, ...]:
        grid = self._split.fd
        if not isinstance(grid, Grid):
            return ()
        if self._parts > 1:
            raise TypeError("On a `Grid`, `y0` must be real.")
        if grid.size != self._y.size:
            raise ValueError(f"`y0` has {self._y.size} entries, but the grid has {grid.size}.")
        return grid.state_shape

    def _native_fd(self, name: str, calling: Calling) -> Any:
        fd = self._split.fd
        if isinstance(fd, Grid):
            return fd._build()
        if callable(fd):
            return term_callback(name, fd, calling)
        matrix = _matrices.as_csr(f"`{name}`", fd, self._y.size)
        if self._parts > 1 or matrix.nnz == 0:
            return term_callback(name, lambda t, y, *args: matrix @ y, calling)
        return _matrices.arrays_of(f"For a real `y0`, `{name}`", matrix)

    def _set_blocks(self) -> None:
        split, n = self._split, self._y.size
        size = split.block_size
        if size is not None and n % size:
            raise ValueError(f"`block_size` is {size}, which does not divide the {n} unknowns.")
        if split.block_jac is not None and self._parts > 1:
            raise TypeError("For `block_jac`, `y0` must be real.")
        if split.fi is None or size is None:
            return
        layout = "fields" if isinstance(split.fd, Grid) else split.layout
        if self._parts > 1 and layout == "fields" and size > 1:
            return  # its real numbers are in neither layout
        jac = None
        if split.block_jac is not None:
            jac = blocks_callback(split.block_jac, size, self._calling)
        with named("`block_size`"):
            self.integrator.set_blocks(size * self._parts, LAYOUTS.index(layout) * (size > 1), jac)

    def set_tolerances(self, rtol: float, atol: Array) -> None:
        if atol.ndim:
            self.integrator.set_vector_tolerances(rtol, np.repeat(atol, self._parts))
        else:
            self.integrator.set_tolerances(rtol, float(atol))

    def set_couplings(
        self, jac: Any, sparsity: Any, bands: tuple[Any, Any], may_be_dense: bool
    ) -> None:
        """A grid needs none of these, and a matrix is its own Jacobian."""
        split, y, calling = self._split, self._y, self._calling
        if isinstance(split.fd, Grid):
            return
        if sparse.issparse(split.fd):
            found = _matrices.from_jac("`fd`", split.fd, self._t, y, calling, is_of_fd=True)
        elif any(width is not None for width in bands):
            with named("`lband` and `uband`"):
                lower, upper = (operator.index(width or 0) for width in bands)
                if min(lower, upper) < 0:
                    raise ValueError("they must not be negative")
                self.integrator.set_bandwidth(*((w + 1) * self._parts - 1 for w in (upper, lower)))
            return
        elif jac is not None:
            is_of_fd = split.fe is None and split.fi is None
            found = _matrices.from_jac("`jac`", jac, self._t, y, calling, is_of_fd)
        elif sparsity is not None:
            found = _matrices.from_pattern("`jac_sparsity`", sparsity, y)
        else:
            if may_be_dense and y.size <= _matrices.FEW_UNKNOWNS:
                self.integrator.set_bandwidth(reals(y).size, reals(y).size)
            return
        self.integrator.set_jacobian(found.pattern, found.has_values, found.callback)

    def set_mass(self, mass: _matrices.Matrix, nodal: Collection[str]) -> None:
        terms = {nodal} if isinstance(nodal, str) else set(nodal)
        if not terms <= {"fe", "fi"}:
            raise ValueError(f"`nodal` may hold 'fe' and 'fi', but is {nodal!r}.")
        arrays = _matrices.mass_arrays(mass, self._y)
        with named("`mass`"):
            self.integrator.set_mass(arrays, "fe" in terms, "fi" in terms)

    def set_constraints(self, constraints: object) -> Array:
        if self._parts > 1:
            raise TypeError("For `constraints`, `y0` must be real.")
        is_shaped = np.ndim(constraints) > 1  # type: ignore[arg-type]
        shape = self._calling.shape if is_shaped else self._y.shape
        signs = spread("`constraints`", constraints, shape).ravel()
        with named("`constraints`"):
            self.integrator.set_constraints(signs)
        return signs

    def set_term_costs(self, costs: Any) -> None:
        """Beside an fd that is compiled, NumPy takes about six times as long, and 3 us a call."""
        split = self._split
        if costs is None:
            if callable(split.fd) and not (isinstance(split.fd, Grid) or is_compiled(split.fd)):
                return
            is_python = [
                term is not None and not is_compiled(term) for term in (split.fe, split.fi)
            ]
            if not any(is_python):
                return
            per_unknown = 4 if sparse.issparse(split.fd) else 1
            in_python = (6 + 10000 / (self._y.size + 500)) / per_unknown
            costs = 1, *(in_python if each else 1 for each in is_python)
        with named("`term_costs`"):
            self.integrator.set_term_costs(*costs)

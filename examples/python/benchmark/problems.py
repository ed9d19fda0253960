"""The benchmark's problems, with NumPy. terms.c has the first two in C."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem
from numpy.typing import NDArray
from scipy import sparse
from skfem.models.poisson import laplace, unit_load

from arkode_extsts import Grid

Array = NDArray[np.float64]
Term = Callable[[float, Array], Array]


@dataclass(frozen=True)
class Problem:
    name: str
    y0: Array  # one field after another
    end: float
    terms: dict[str, Term]
    sparsity: Any
    described: Any  # fd as a Grid or a matrix
    args: tuple[float, float] | None = None  # of the compiled terms, if there are any

    def whole(self, t: float, y: Array) -> Array:
        first, *others = self.terms.values()
        total = first(t, y)
        for term in others:
            total += term(t, y)
        return total


def diffusion(shape: tuple[int, ...], diffusivity: float) -> Term:
    """On the unit square or cube, periodic."""

    def term(t: float, y: Array) -> Array:
        u = y.reshape(-1, *shape)
        f = -2 * len(shape) * u
        for axis in range(1, u.ndim):
            total, field = f.swapaxes(1, axis), u.swapaxes(1, axis)
            total[:, 1:] += field[:, :-1]
            total[:, :-1] += field[:, 1:]
            total[:, 0] += field[:, -1]
            total[:, -1] += field[:, 0]
        f *= diffusivity * shape[0] ** 2
        return f.ravel()

    return term


def five_point_sparsity(side: int, species: int) -> Any:
    line = sparse.diags([1.0] * 4, [-1, 1, 1 - side, side - 1], shape=(side, side))
    neighbours = sparse.kron(sparse.identity(species), sparse.kronsum(line, line))
    return (neighbours + sparse.kron(np.ones((species, species)), sparse.identity(side**2))).tocsc()


def brusselator(side: int) -> Problem:
    """The paper's first set-up: periodic, d = 0.1, B = 3, advection and reactions in fE."""
    velocities = side / 2 * np.reshape([[1, 0.7], [-0.5, 0.4]], (2, 2, 1, 1))

    def advection_and_reaction(t: float, y: Array) -> Array:
        fields = y.reshape(2, side, side)
        f = velocities[0] * (np.roll(fields, -1, 1) - np.roll(fields, 1, 1))
        f += velocities[1] * (np.roll(fields, -1, 2) - np.roll(fields, 1, 2))
        u, v = fields
        exchange = (u * v - 3) * u
        f[0] += 1 - u + exchange
        f[1] -= exchange
        return np.reshape(f, y.shape)

    x = np.arange(side) / side
    hump = np.tile((x * (1 - x)) ** 1.5, (side, 1))
    terms = {"fd": diffusion((side, side), 0.1), "fe": advection_and_reaction}
    y0 = np.ravel([22 * hump.T, 27 * hump])
    grid = Grid((side, side), 1 / side, 0.1, species=2, periodic=True)
    return Problem("brusselator", y0, 5, terms, five_point_sparsity(side, 2), grid, (side, 0.1))


def allen_cahn(side: int) -> Problem:
    """u_t = lap u + 2500 (u - u^3), from a five-pointed star that shrinks to a disc."""
    x = (np.arange(side) + 0.5) / side - 0.5
    z = (x + 1j * x[:, None]).ravel()
    y0 = np.tanh((0.3 + 0.06 * np.cos(5 * np.angle(z)) - abs(z)) / (0.02 * np.sqrt(2)))
    terms = {"fd": diffusion((side, side), 1), "fi": lambda t, u: 2500 * u * (1 - u * u)}
    grid = Grid((side, side), 1 / side, 1, periodic=True)
    return Problem("allen_cahn", y0, 0.02, terms, five_point_sparsity(side, 1), grid, (side, 1))


def allen_cahn_3d(side: int) -> Problem:
    """u_t = lap u + 400 (u - u^3), from a dented ball, on 3/16 as many cells a side."""
    side = max(3 * side // 16, 4)
    grid = Grid((side,) * 3, 1 / side, 1, periodic=True)
    x, y, z = (line - 0.5 for line in grid.centres)
    y0 = np.tanh((0.35 + 0.05 * np.cos(12 * x) - np.sqrt(x * x + y * y + z * z)) / 0.07)
    terms = {"fd": diffusion(grid.shape, 1), "fi": lambda t, u: 400 * u * (1 - u * u)}
    return Problem("allen_cahn_3d", y0.ravel(), 0.02, terms, None, grid)


def graded_mesh(side: int) -> Problem:
    """Fisher's equation with lumped linear elements, on an L refined 8 times at its corner."""
    mesh = skfem.MeshTri.init_lshaped().refined(round(np.log2(side)) - 2)
    for _ in range(8):
        mesh = mesh.refined(np.flatnonzero(np.hypot(*mesh.p)[mesh.t].min(axis=0) == 0))
    basis = skfem.Basis(mesh, skfem.ElementTriP1())
    matrix = sparse.csr_array(
        sparse.diags(-0.01 / unit_load.assemble(basis)) @ laplace.assemble(basis)
    )
    y0 = np.exp(-50 * np.hypot(mesh.p[0] + 0.5, mesh.p[1] - 0.5) ** 2)
    terms = {"fd": lambda t, u: matrix @ u, "fi": lambda t, u: 5 * u * (1 - u)}
    return Problem("graded_mesh", y0, 2, terms, matrix, matrix)

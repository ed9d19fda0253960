"""The benchmark's problems on the unit square, with NumPy. terms.c has them in C."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]
Term = Callable[[float, Array], Array]


@dataclass(frozen=True)
class Problem:
    name: str
    y0: Array  # one field after another
    end: float
    args: tuple[float, float]  # of the compiled terms
    terms: dict[str, Term]
    sparsity: Any

    def whole(self, t: float, y: Array) -> Array:
        first, *others = self.terms.values()
        total = first(t, y)
        for term in others:
            total += term(t, y)
        return total


def diffusion(side: int, diffusivity: float, periodic: bool) -> Term:
    """Without flux through the edges, unless it is periodic."""
    before, after = (-1, 0) if periodic else (0, -1)

    def term(t: float, y: Array) -> Array:
        u = y.reshape(-1, side, side)
        f = -4 * u
        for total, field in (f, u), (f.swapaxes(1, 2), u.swapaxes(1, 2)):
            total[:, 1:] += field[:, :-1]
            total[:, :-1] += field[:, 1:]
            total[:, 0] += field[:, before]
            total[:, -1] += field[:, after]
        f *= diffusivity * side**2
        return f.ravel()

    return term


def five_point_sparsity(side: int, species: int, periodic: bool) -> Any:
    offsets = [-1, 1, 1 - side, side - 1] if periodic else [-1, 1]
    line = sparse.diags([1.0] * len(offsets), offsets, shape=(side, side))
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
        return np.ravel(f)

    x = np.arange(side) / side
    hump = np.tile((x * (1 - x)) ** 1.5, (side, 1))
    terms = {"fd": diffusion(side, 0.1, True), "fe": advection_and_reaction}
    y0 = np.ravel([22 * hump.T, 27 * hump])
    return Problem("brusselator", y0, 5, (side, 0.1), terms, five_point_sparsity(side, 2, True))


def allen_cahn(side: int) -> Problem:
    """u_t = lap u + 2500 (u - u^3), from a five-pointed star that shrinks to a disc."""
    x = (np.arange(side) + 0.5) / side - 0.5
    z = (x + 1j * x[:, None]).ravel()
    y0 = np.tanh((0.3 + 0.06 * np.cos(5 * np.angle(z)) - abs(z)) / (0.02 * np.sqrt(2)))
    terms = {"fd": diffusion(side, 1, False), "fi": lambda t, u: 2500 * u * (1 - u * u)}
    return Problem("allen_cahn", y0, 0.02, (side, 1), terms, five_point_sparsity(side, 1, False))

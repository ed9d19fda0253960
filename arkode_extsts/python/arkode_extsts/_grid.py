"""Diffusion on a box, described in place of being coded."""

import math
import operator
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, number, numbers, spread
from ._messages import named

# One number, one for each of the wall's cells, or a function of t that gives either.
WallValue: TypeAlias = ArrayLike | Callable[[float], ArrayLike]


@dataclass(frozen=True)
class Dirichlet:
    """y on the wall is `value`."""

    value: WallValue = 0.0


@dataclass(frozen=True)
class Flux:
    """The flux into the box is `value`."""

    value: WallValue = 0.0


@dataclass(frozen=True)
class Robin:
    """The flux into the box is ``transfer * (value - y)``, with y on the wall."""

    transfer: float
    value: WallValue = 0.0


Wall: TypeAlias = Dirichlet | Flux | Robin
Walls: TypeAlias = Wall | Sequence[Wall]


def _one_each(subject: str, value: Any, count: int, of: str) -> list[Any]:
    if not isinstance(value, Sequence) and np.ndim(value) == 0:
        return [value] * count
    if len(value) != count:
        raise ValueError(f"{subject} has {len(value)} entries, but there are {count} {of}.")
    return list(value)


class Grid:
    """``div(D grad y)`` on equal cells: the `fd` of a `Split`, or a function ``grid(t, y)``.

    The other terms of that `Split` get y in `state_shape`, and return that shape.

    Parameters
    ----------
    shape : int or tuple of int
        The cells along each of 1 to 3 axes.
    spacing : float or tuple of float
        The width of a cell, or its width along each axis.
    diffusivity : float, ndarray or tuple
        A number, an array with one for each cell, or a tuple of those for each axis. With
        `species` it is a number for all, or a sequence with one of those three for each.
    species : int, optional
        The state then has shape ``(species, *shape)``, and otherwise `shape`.
    periodic : bool or tuple of bool, optional
        For all axes, or for each.
    walls : Dirichlet, Flux, Robin, or dict, optional
        For all walls, or by ``(axis, side)`` with side 0 or 1. A sequence has one for each species.
        A wall that is left out has no flux.
    """

    def __init__(
        self,
        shape: int | Sequence[int],
        spacing: float | Sequence[float],
        diffusivity: ArrayLike | Sequence[Any],
        *,
        species: int | None = None,
        periodic: bool | Sequence[bool] = False,
        walls: Walls | Mapping[tuple[int, int], Walls] | None = None,
    ) -> None:
        self.shape = tuple(map(operator.index, shape if isinstance(shape, Sequence) else [shape]))
        axes = len(self.shape)
        if not 1 <= axes <= 3 or min(self.shape) < 1:
            raise ValueError(f"`shape` is {self.shape}; it must be 1 to 3 positive numbers.")
        self.spacing = tuple(
            number("`spacing`", dx) for dx in _one_each("`spacing`", spacing, axes, "axes")
        )
        if not all(0 < dx < math.inf for dx in self.spacing):
            raise ValueError(f"`spacing` is {self.spacing}; it must be positive and finite.")
        self.species = 1 if species is None else operator.index(species)
        if not 1 <= self.species <= 1000:
            raise ValueError(f"`species` is {species}; it must be from 1 to 1000.")
        self.state_shape = self.shape if species is None else (self.species, *self.shape)
        self.size = math.prod(self.state_shape)
        self._periodic = [bool(p) for p in _one_each("`periodic`", periodic, axes, "axes")]
        each = [diffusivity] if species is None else self._for_species("`diffusivity`", diffusivity)
        self._diffusivities = [self._along_axes(d) for d in each]
        self._walls = self._list_walls({} if walls is None else walls)
        self._applied = self._build()
        self._lock = threading.Lock()

    def _for_species(self, subject: str, value: Any) -> list[Any]:
        return _one_each(subject, value, self.species, "species")

    def _along_axes(self, d: Any) -> list[Array]:
        axes = len(self.shape)
        each = _one_each("`diffusivity`", d, axes, "axes") if isinstance(d, tuple) else [d]
        arrays = [spread("`diffusivity`", a, self.shape if np.ndim(a) else ()) for a in each]
        return arrays * (axes // len(arrays))

    def _list_walls(self, walls: Any) -> list[tuple[Any, ...]]:
        """The arguments of each call of set_wall."""
        places = [(a, side) for a, p in enumerate(self._periodic) if not p for side in (0, 1)]
        listed = []
        for place, given in (
            walls if isinstance(walls, Mapping) else dict.fromkeys(places, walls)
        ).items():
            if place not in places:
                raise ValueError(f"`walls` has {place!r}, but the walls are {places}.")
            axis, side = place
            for species, wall in enumerate(self._for_species(f"The wall {place}", given)):
                if not isinstance(wall, Wall):
                    raise TypeError(f"A wall must be a Dirichlet, Flux or Robin, but is {wall!r}.")
                transfer = (
                    number("`transfer`", wall.transfer) if isinstance(wall, Robin) else math.inf
                )
                values = _wall_values(wall.value, place, self.shape[:axis] + self.shape[axis + 1 :])
                holds = not isinstance(wall, Flux)
                listed.append((species, len(self.shape) - 1 - axis, side, holds, transfer, values))
        return listed

    def _build(self) -> _native.Grid:
        """Each solver has one of its own. NumPy's last axis is the library's first."""
        axes, padding = len(self.shape), (1,) * (3 - len(self.shape))
        with named("`Grid`"):
            grid = _native.Grid(
                axes, self.shape[::-1] + padding, self.spacing[::-1] + padding, self.species
            )
        for axis, is_periodic in enumerate(reversed(self._periodic)):
            if is_periodic:
                grid.set_periodic(axis)
        with named("`diffusivity`"):
            for species, along_axes in enumerate(self._diffusivities):
                for axis, d in enumerate(reversed(along_axes)):
                    grid.set_diffusivity(species, axis, d)
        with named("`walls`"):
            for wall in self._walls:
                grid.set_wall(*wall)
        return grid

    @property
    def centres(self) -> tuple[Array, ...]:
        """The cells' coordinates along each axis, from the lower walls, shaped to broadcast."""
        lines = [(np.arange(n) + 0.5) * dx for n, dx in zip(self.shape, self.spacing, strict=True)]
        return tuple(np.meshgrid(*lines, indexing="ij", sparse=True))

    def unflatten(self, y: ArrayLike) -> Array:
        """A flat state in `state_shape`. The columns of solve_ivp's y become the last axis."""
        array = numbers("`y`", y)
        if array.shape[:1] != (self.size,):
            raise ValueError(f"`y` has shape {array.shape}, but the grid has {self.size} unknowns.")
        return array.reshape(self.state_shape + array.shape[1:])

    def _by_states(self, y: ArrayLike, function: Callable[[Array], Array]) -> Array:
        """The function of a state in its shape, of a flat one, or of each column."""
        array = numbers("On a grid, `y`", y)
        if array.shape == self.state_shape:
            return function(array)
        if array.ndim == 1:
            return function(self.unflatten(array)).ravel()
        return np.column_stack([function(self.unflatten(column)).ravel() for column in array.T])

    def __call__(self, t: float, y: ArrayLike, *args: object) -> Array:
        def apply(state: Array) -> Array:
            f = np.empty(self.state_shape)
            with self._lock:
                self._applied.apply(t, np.ascontiguousarray(state), f)
            return f

        return self._by_states(y, apply)


def _wall_values(
    value: WallValue, place: tuple[int, int], shape: tuple[int, ...]
) -> Array | Callable[[float], Array]:
    subject = f"The value of the wall {place}"
    if callable(value):
        return lambda t: spread(subject, value(t), shape)
    return spread(subject, value, shape)

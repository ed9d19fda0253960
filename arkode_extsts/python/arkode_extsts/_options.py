"""SciPy's rules for its solvers' options, which it keeps in a private module."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Array, number, numbers
from ._messages import named

SMALLEST_RTOL = 100 * float(np.finfo(float).eps)

# From a function here, past the solver's constructor, to the caller of solve_ivp.
_CALLER = 4


def warn_extraneous(options: dict[str, object]) -> None:
    if options:
        names = ", ".join(f"`{name}`" for name in options)
        message = f"The following arguments have no effect for a chosen solver: {names}."
        warnings.warn(message, stacklevel=_CALLER)


def _tolerance(name: str, value: object, n: int) -> Array:
    array = numbers(f"`{name}`", value)
    if array.shape not in ((), (n,)):
        raise ValueError(f"`{name}` has wrong shape: {array.shape}, where y has {(n,)}.")
    if not np.isfinite(array).all():
        raise ValueError(f"`{name}` must be finite.")
    return array


def tolerances(rtol: object, atol: object, n: int) -> tuple[float, Array]:
    """The library has one rtol, so the smallest holds for all unknowns."""
    relative = float(min(_tolerance("rtol", rtol, n).flat, default=1))
    if relative < SMALLEST_RTOL:
        warnings.warn(
            "At least one element of `rtol` is too small. "
            f"Setting `rtol = np.maximum(rtol, {SMALLEST_RTOL})`.",
            stacklevel=_CALLER,
        )
    absolute = _tolerance("atol", atol, n)
    if (absolute < 0).any():
        raise ValueError("`atol` must be positive.")
    return max(relative, SMALLEST_RTOL), absolute


def step_size(name: str, value: object, longest: float = np.inf) -> float | None:
    if value is None:
        return None
    h = number(f"`{name}`", value)
    if not h > 0:
        raise ValueError(f"`{name}` must be positive.")
    if h > longest:
        raise ValueError(f"`{name}` exceeds bounds.")
    return h


def apply(name: str, setter: Callable[[Any], None], value: object) -> None:
    """Leaves the library's default for None, and puts the option's name to a refusal."""
    if value is not None:
        with named(f"`{name}`"):
            setter(value)

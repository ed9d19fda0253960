"""Fits users' functions to the extension module's callbacks."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Array, derivative, number
from ._compiled import Compiled, is_compiled

# A Python function or a compiled one. ctypes and cffi have no public class for theirs.
Term: TypeAlias = Callable[..., Any]

# A Python callback gets t and a read-only buffer, and returns a contiguous array.
NativeCallback: TypeAlias = Callable[[float, Any], Array] | Compiled


def check_term(name: str, term: object) -> None:
    if is_compiled(term):
        Compiled(name, term, ())
    elif not callable(term):
        raise TypeError(f"`{name}` must be a function, but is {type(term).__name__}.")


def without_args(fun: Any) -> tuple[Any, tuple[object, ...]]:
    """The user's own function and `args`, which solve_ivp hides in a closure."""
    if getattr(fun, "__module__", None) == "scipy.integrate._ivp.ivp":
        code, defaults = fun.__code__, fun.__defaults__
        if code.co_freevars == ("args",) and len(defaults or ()) == 1:
            return defaults[0], tuple(fun.__closure__[0].cell_contents)
    return fun, ()


def term_callback(
    name: str, term: Term | None, args: tuple[object, ...], vectorized: bool
) -> NativeCallback | None:
    if term is None:
        return None
    if is_compiled(term):
        return Compiled(name, term, args)

    def call(t: float, buffer: Any) -> Array:
        y = np.frombuffer(buffer)[:, None] if vectorized else np.frombuffer(buffer)
        return derivative(name, term(t, y, *args), y)

    return call


def radius_callback(radius: Term, args: tuple[object, ...]) -> NativeCallback:
    if is_compiled(radius):
        raise TypeError("`spectral_radius` must be a number or a Python function.")

    def call(t: float, buffer: Any) -> Array:
        subject = "The result of `spectral_radius`"
        rho = number(subject, radius(t, np.frombuffer(buffer), *args))
        if rho < 0:
            raise ValueError(f"{subject} must not be negative, but is {rho}.")
        return np.array(rho)

    return call

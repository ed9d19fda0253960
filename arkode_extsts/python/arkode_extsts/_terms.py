"""Fits users' functions to the extension module's callbacks."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Array, derivative, number, numbers
from ._compiled import Compiled, is_compiled


class Term(Protocol):
    """f(t, y, *args). To a type checker a compiled function takes anything, so it fits too."""

    def __call__(
        self, t: float, y: NDArray[Any], /, *args: Any, **out: Any
    ) -> ArrayLike | None: ...


# A Python callback gets t and a read-only buffer. A term fills a second buffer, and returns
# whether its result was of single precision. Any other returns a contiguous array.
NativeCallback: TypeAlias = Callable[..., Array | bool] | Compiled

# A NaN that no arithmetic gives, but that arithmetic on it keeps.
_UNSET = 0x7FF8DEAD0000BEEF


@dataclass(frozen=True)
class Calling:
    """How callbacks see the library's vector, and what else they get."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    args: tuple[object, ...]

    def view(self, buffer: Any) -> NDArray[Any]:
        return np.ndarray(self.shape, self.dtype, buffer)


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


def takes_out(term: Any, args: tuple[object, ...]) -> bool:
    """Whether it has a parameter `out` that t, y and `args` do not fill."""
    try:
        signature = inspect.signature(term)
        return "out" in signature.parameters and bool(signature.bind(0, 0, *args, out=0))
    except (TypeError, ValueError):
        return False


def fill(
    name: str,
    term: Any,
    t: float,
    y: NDArray[Any],
    args: tuple[object, ...],
    out: NDArray[Any],
    checks: bool,
) -> None:
    """For a term that takes `out`. It may still return its result."""
    bits = out.reshape(-1).view(np.uint64)
    if checks:
        bits.fill(_UNSET)
    result = term(t, y, *args, out=out)
    if result is not None and result is not out:
        out[...] = derivative(name, result, y)
    if checks and (bits == _UNSET).any():
        raise ValueError(f"`{name}` must set every entry of `out`, which holds no values before.")


def term_callback(name: str, term: Any, calling: Calling) -> NativeCallback | None:
    if term is None:
        return None
    if is_compiled(term):
        if calling.dtype.kind == "c":
            raise TypeError(f"For the compiled `{name}`, `y0` must be real.")
        return Compiled(name, term, calling.args)
    has_out, is_first = takes_out(term, calling.args), True

    def call(t: float, buffer: Any, place: Any) -> bool:
        nonlocal is_first
        y, out = calling.view(buffer), calling.view(place)
        try:
            if has_out:
                fill(name, term, t, y, calling.args, out, is_first)
                is_first = False
                return False
            result = term(t, y, *calling.args)
            out[...] = derivative(name, result, y)
        except ValueError as error:
            if "read-only" not in str(error):
                raise
            advice = f"`{name}` may not change y, which is read-only; work on `y.copy()`."
            raise ValueError(advice) from error
        return type(result) is np.ndarray and result.dtype.char in "fF"

    return call


def radius_callback(radius: Term, calling: Calling) -> NativeCallback:
    if is_compiled(radius):
        raise TypeError("`spectral_radius` must be a number or a Python function.")

    def call(t: float, buffer: Any) -> Array:
        subject = "The result of `spectral_radius`"
        rho = number(subject, radius(t, calling.view(buffer), *calling.args))
        if rho < 0:
            raise ValueError(f"{subject} must not be negative, but is {rho}.")
        return np.array(rho)

    return call


def blocks_callback(jac: Term, size: int, calling: Calling) -> NativeCallback:
    def call(t: float, buffer: Any) -> Array:
        y = calling.view(buffer)
        blocks = numbers("The result of `block_jac`", jac(t, y, *calling.args))
        if blocks.shape[-2:] != (size, size) or blocks.size != y.size * size:
            wanted = y.size // size, size, size
            raise ValueError(f"The result of `block_jac` has shape {blocks.shape}, not {wanted}.")
        return np.ascontiguousarray(blocks)

    return call

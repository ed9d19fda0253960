"""Turns what users give into arrays, or says by name what is wrong with it."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


def numbers(subject: str, value: object, allow_complex: bool = False) -> NDArray[Any]:
    """`value` as an array of float64, or of complex numbers if it has them and may."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{subject} has no regular shape.") from error
    kind = array.dtype.kind
    if kind in "fiub":
        return array.astype(np.float64, copy=False)
    if kind == "c" and allow_complex:
        return array
    if kind == "O" and all(hasattr(entry, "__float__") for entry in array.flat):
        return array.astype(np.float64)
    found = type(value).__name__ if array.ndim == 0 else f"an array of {array.dtype}"
    raise TypeError(f"{subject} must be real, but is {found}.")


def number(subject: str, value: object) -> float:
    array = numbers(subject, value)
    if array.ndim:
        raise ValueError(f"{subject} must be one number, but has shape {array.shape}.")
    return float(array)


def spread(subject: str, value: object, shape: tuple[int, ...]) -> Array:
    """A number, or an array of this shape, as a contiguous array of this shape."""
    array = numbers(subject, value)
    if array.shape not in ((), shape):
        raise ValueError(f"{subject} must be one number or have shape {shape}, not {array.shape}.")
    return np.full(shape, array)


def derivative(name: str, value: object, y: NDArray[Any]) -> NDArray[Any]:
    """What the term `name` returned for `y`, in the shape of `y`, or one number for all of it."""
    if not (type(value) is np.ndarray and value.dtype == y.dtype):
        value = numbers(f"The result of `{name}`", value, y.dtype.kind == "c")
    if value.shape in (y.shape, ()):
        return value
    if value.shape != (y.size,):
        raise ValueError(
            f"The result of `{name}` has shape {value.shape}, but y has shape {y.shape}."
        )
    return value.reshape(y.shape)

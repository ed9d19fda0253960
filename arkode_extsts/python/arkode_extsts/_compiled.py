"""Compiled terms: a numba cfunc, or a function pointer of ctypes or cffi."""

import ctypes
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array, numbers

SIGNATURE = "int (double t, const double *y, double *ydot, ssize_t n, const double *args)"

_DOUBLES = ctypes.POINTER(ctypes.c_double)
_PROTOTYPE = ctypes.CFUNCTYPE(
    ctypes.c_int, ctypes.c_double, _DOUBLES, _DOUBLES, ctypes.c_ssize_t, ctypes.c_void_p
)

# What the result and each argument may be declared as, in the words of ctypes and of cffi.
_ARRAY = (_DOUBLES, ctypes.c_void_p, "double *", "void *")
_LENGTH = (ctypes.c_ssize_t, ctypes.c_size_t, "ssize_t", "size_t", "intptr_t", "ptrdiff_t", "long")
_DECLARATIONS = ((ctypes.c_int, "int"), (ctypes.c_double, "double"), _ARRAY, _ARRAY, _LENGTH)


def _is_cffi(value: object) -> bool:
    return type(value).__module__ == "_cffi_backend"


def _ffi() -> Any:
    """Loaded already, since one of its objects is at hand."""
    return sys.modules["_cffi_backend"].FFI()


def _is_numba_cfunc(value: object) -> bool:
    return type(value).__module__.startswith("numba") and hasattr(value, "address")


def is_compiled(function: object) -> bool:
    is_ctypes = isinstance(function, ctypes._CFuncPtr)  # type: ignore[attr-defined]
    return is_ctypes or _is_cffi(function) or _is_numba_cfunc(function)


def _address(pointer: Any) -> int:
    if _is_cffi(pointer):
        return int(_ffi().cast("uintptr_t", pointer))
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


def _is_pointer(declared: Any) -> bool:
    """For a type of ctypes, or the name of one of cffi."""
    if isinstance(declared, str):
        return declared.endswith(("*", "]"))
    return isinstance(declared, type) and issubclass(declared, (ctypes._Pointer, ctypes.c_void_p))


def _has_signature(function: Any) -> bool:
    if _is_cffi(function):
        ctype = _ffi().typeof(function)
        if ctype.kind != "function":
            return False
        declared = [part.cname for part in (ctype.result, *ctype.args)]
    elif function.argtypes is None:
        return True  # a symbol of a shared library, of which nothing is known
    else:
        declared = [function.restype, *function.argtypes]
        # numpy.ctypeslib.ndpointer makes a class for each kind of array.
        declared = [_DOUBLES if getattr(d, "_dtype_", "") == "d" else d for d in declared]
    return (
        len(declared) == len(_DECLARATIONS) + 1
        and all(part in allowed for part, allowed in zip(declared, _DECLARATIONS, strict=False))
        and _is_pointer(declared[-1])
    )


class Compiled:
    """A compiled term with its `args`. It keeps alive what its two addresses point at."""

    def __init__(self, name: str, function: Any, args: tuple[object, ...]) -> None:
        pointer = function.ctypes if _is_numba_cfunc(function) else function
        if not _has_signature(pointer):
            raise TypeError(f"The compiled `{name}` must have the signature {SIGNATURE}.")
        self.function = _address(pointer)
        if not self.function:
            raise ValueError(f"The compiled `{name}` is a null pointer.")
        data = _pointer_to(args)
        self.args = _address(data)
        self._name = name
        self._owners = function, data

    def __str__(self) -> str:
        return self._name

    def evaluate(self, t: float, y: NDArray[Any]) -> Array:
        """For the other solvers, whose y may have several columns."""
        states = np.array(numbers(f"For the compiled `{self}`, y", y).T, order="C", ndmin=2)
        slopes = np.full_like(states, np.nan)
        function = _PROTOTYPE(self.function)
        for state, slope in zip(states, slopes, strict=True):
            arrays = state.ctypes.data_as(_DOUBLES), slope.ctypes.data_as(_DOUBLES)
            flag = function(t, *arrays, state.size, self.args)
            if flag < 0:
                raise RuntimeError(f"The compiled `{self}` returned {flag} at t = {t}.")
            if flag > 0:
                slope[:] = np.nan  # which makes SciPy's solvers shorten the step
        return slopes.T.reshape(y.shape)


def _pointer_to(args: tuple[object, ...]) -> Any:
    """A lone pointer as it is; otherwise to all the numbers, one after another."""
    if not args:
        return None
    if len(args) == 1:
        declared = _ffi().typeof(args[0]).cname if _is_cffi(args[0]) else type(args[0])
        if _is_pointer(declared):
            return args[0]
    parts = [numbers(f"For a compiled term, `args[{i}]`", arg) for i, arg in enumerate(args)]
    return np.concatenate([part.ravel() for part in parts]).ctypes.data_as(_DOUBLES)

"""SciPy's ways to describe a Jacobian, and a mass matrix, in the library's terms."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._arrays import Array, numbers
from ._terms import Calling, NativeCallback

Sparse: TypeAlias = sparse.sparray | sparse.spmatrix
Matrix: TypeAlias = Sparse | ArrayLike
CsrArrays: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int64], Array]

# Up to this many unknowns, a dense Jacobian is cheap to have at hand.
FEW_UNKNOWNS = 300


def as_csr(subject: str, value: Any, n: int) -> Any:
    """A copy, without repeated entries."""
    if not sparse.issparse(value):
        value = np.atleast_2d(numbers(subject, value, allow_complex=True))
    if value.shape != (n, n):
        raise ValueError(f"{subject} is expected to have shape {(n, n)}, but has {value.shape}.")
    matrix = sparse.csr_array(value, copy=True)
    matrix.check_format()
    matrix.sum_duplicates()
    return matrix


def arrays_of(subject: str, matrix: Any) -> CsrArrays:
    values = np.ascontiguousarray(numbers(subject, matrix.data))
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), values


def _pattern_of(matrix: Any, parts: int) -> Any:
    """With ones for its stored entries and the diagonal, for the real numbers in each unknown."""
    ones = sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)
    ones = ones + sparse.identity(matrix.shape[0])
    pattern = sparse.csr_array(sparse.kron(ones, np.ones((parts, parts))) if parts > 1 else ones)
    pattern.sort_indices()
    return pattern


def _values_on(pattern: Any, matrix: Any) -> Array:
    same = np.array_equal(pattern.indptr, matrix.indptr) and np.array_equal(
        pattern.indices, matrix.indices
    )
    values = matrix.data if same else np.ravel(matrix[pattern.nonzero()])
    return np.ascontiguousarray(numbers("`jac`", values))


@dataclass(frozen=True)
class Jacobian:
    """A pattern. Its values are the Jacobian's if it `has_values`, or else come from `callback`."""

    pattern: CsrArrays
    has_values: bool = False
    callback: NativeCallback | None = None


def from_pattern(subject: str, value: Matrix, y: NDArray[Any]) -> Jacobian:
    return Jacobian(
        arrays_of(subject, _pattern_of(as_csr(subject, value, y.size), y.itemsize // 8))
    )


def from_jac(
    subject: str, jac: Any, t: float, y: NDArray[Any], calling: Calling, is_of_fd: bool
) -> Jacobian:
    """If it is of a sum of terms, only its pattern serves."""
    first = jac(t, y.copy()) if callable(jac) else jac
    matrix = as_csr(subject, first, y.size)
    # A dense result does not say which entries will stay zero.
    is_full = callable(jac) and not sparse.issparse(first) and y.size <= FEW_UNKNOWNS
    pattern = _pattern_of(
        sparse.csr_array(np.ones(matrix.shape)) if is_full else matrix, y.itemsize // 8
    )
    if not is_of_fd or calling.dtype.kind == "c":
        return Jacobian(arrays_of(subject, pattern))
    arrays = (*arrays_of(subject, pattern)[:2], _values_on(pattern, matrix))
    if not callable(jac):
        return Jacobian(arrays, has_values=True)

    def call(time: float, buffer: Any) -> Array:
        return _values_on(pattern, as_csr(subject, jac(time, np.frombuffer(buffer)), y.size))

    return Jacobian(arrays, has_values=True, callback=call)


def mass_arrays(mass: Matrix, y: NDArray[Any]) -> CsrArrays:
    matrix = as_csr("`mass`", mass, y.size)
    if y.dtype.kind == "c":
        matrix = sparse.csr_array(sparse.kron(matrix, sparse.identity(2)))
    return arrays_of("`mass`", matrix)

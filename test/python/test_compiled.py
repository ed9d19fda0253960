"""Callbacks from numba, ctypes and cffi."""

import ctypes
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import cffi
import numba
import numpy as np
import pytest

from arkode_extsts import ExtSTS, Split
from linear_problem import Y0, assert_close, solve

DOUBLES = ctypes.POINTER(ctypes.c_double)
PROTOTYPE = ctypes.CFUNCTYPE(
    ctypes.c_int, ctypes.c_double, DOUBLES, DOUBLES, ctypes.c_ssize_t, DOUBLES
)
NUMBA_SIGNATURE = "intc(float64, CPointer(float64), CPointer(float64), intp, CPointer(float64))"


@pytest.fixture(scope="module")
def library(tmp_path_factory: pytest.TempPathFactory) -> ctypes.CDLL:
    path = tmp_path_factory.mktemp("compiled") / "terms.so"
    source = Path(__file__).with_name("terms.c")
    flags = ["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror"]
    subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", path], check=True)
    return ctypes.CDLL(str(path))


def decay_in_python(t: float, y: Any, ydot: Any, n: int, args: Any) -> int:
    for i in range(n):
        ydot[i] = -args[0] * y[i]
    return 0


@pytest.fixture(scope="module", params=["numba", "symbol", "ctypes", "ndpointer", "cffi"])
def decay(request: pytest.FixtureRequest, library: ctypes.CDLL) -> Any:
    if request.param == "numba":
        return numba.cfunc(NUMBA_SIGNATURE)(decay_in_python)
    if request.param == "ctypes":
        return ctypes.cast(library.decay, PROTOTYPE)
    if request.param == "cffi":
        address = ctypes.cast(library.decay, ctypes.c_void_p).value
        return cffi.FFI().cast("int (*)(double, const double*, double*, ssize_t, void*)", address)
    function = library["decay"]
    if request.param == "ndpointer":
        array = np.ctypeslib.ndpointer(np.float64)
        function.argtypes = [ctypes.c_double, array, array, ctypes.c_ssize_t, array]
    return function


def test_the_answer_is_that_of_python_callbacks(decay: Any) -> None:
    def same(t: float, y: Any, rate: float) -> Any:
        return -rate * y

    expected = solve(Split(same, same, same, block_size=1), args=(0.5,))
    assert_close(expected.y[:, -1], Y0 * np.exp(-1.5))
    for fe in decay, same:
        result = solve(Split(decay, fe, decay, block_size=1), args=(0.5,), term_costs=(1, 1, 1))
        np.testing.assert_array_equal(result.y, expected.y)
        assert result.nfev == expected.nfev


def test_no_python_runs_inside_a_step(decay: Any) -> None:
    def python_calls_and_nfev(radius: float) -> tuple[int, int]:
        events: list[str] = []
        sys.setprofile(lambda frame, event, arg: events.append(event))
        try:
            nfev = solve(decay, args=(1,), fixed_step=1, spectral_radius=radius).nfev
        finally:
            sys.setprofile(None)
        return events.count("call"), nfev

    few, many = python_calls_and_nfev(1), python_calls_and_nfev(1e6)
    assert many[1] > few[1] + 1000
    assert many[0] <= few[0]


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_split_of_them_runs_with_bdf(decay: Any, vectorized: bool) -> None:
    result = solve(Split(decay, decay), method="BDF", args=(0.5,), vectorized=vectorized)
    assert_close(result.y[:, -1], Y0 / np.e)


def test_args_are_packed_in_order_or_are_one_pointer(library: ctypes.CDLL) -> None:
    def copy_args(t: float, y: Any, ydot: Any, n: int, args: Any) -> int:
        ctypes.memmove(ydot, args, 8 * n)
        return 0

    packed = solve(PROTOTYPE(copy_args), y0=np.zeros(5), args=(1, np.array([[2, 4], [3, 5]]).T))
    assert_close(packed.y[:, -1], [1, 2, 3, 4, 5])
    for pointer in ctypes.pointer(ctypes.c_double(2)), cffi.FFI().new("double[]", [2]):
        assert_close(solve(library.decay, args=(pointer,)).y[:, -1], Y0 * np.exp(-2))
    with pytest.raises(TypeError, match=r"`args\[1\]` must be real, but is str"):
        solve(library.decay, args=(1, "fast"))


def test_a_positive_flag_shortens_the_step_and_a_negative_one_fails(library: ctypes.CDLL) -> None:
    def run(flag: int, method: Any) -> Any:
        args = np.array([1, 60, flag, 1, 0], dtype=float)
        result = solve(
            Split(library.faltering), args=(args.ctypes.data_as(DOUBLES),), method=method
        )
        assert args[-1] > 60
        return result

    assert_close(run(1, ExtSTS).y[:, -1], Y0 / np.e)
    assert_close(run(1, "BDF").y[:, -1], Y0 / np.e)
    failed = run(-7, ExtSTS)
    assert failed.status == -1
    assert "-7" in failed.message
    with pytest.raises(RuntimeError, match="`fd` returned -7"):
        run(-7, "BDF")


@pytest.mark.parametrize(
    "function",
    [
        ctypes.CFUNCTYPE(None, ctypes.c_double, DOUBLES, DOUBLES, DOUBLES)(lambda *args: None),
        ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_float, *PROTOTYPE._argtypes_[1:])(lambda *args: 0),
        cffi.FFI().cast("int (*)(double, float*, float*, ssize_t, void*)", 1),
        cffi.FFI().new("double*"),
    ],
    ids=range(4),
)
def test_a_wrong_signature_is_refused_by_name(function: Any) -> None:
    with pytest.raises(TypeError, match="The compiled `fe` must have the signature"):
        Split(np.multiply, function)


def test_a_null_pointer_is_refused() -> None:
    with pytest.raises(ValueError, match="The compiled `fun` is a null pointer"):
        solve(PROTOTYPE())


def test_writing_to_y_or_leaving_a_gap_in_ydot_is_found() -> None:
    def clamping(t: float, y: Any, ydot: Any, n: int, args: Any) -> int:
        y[3] = 0
        return decay_in_python(t, y, ydot, n, args)

    def skipping(t: float, y: Any, ydot: Any, n: int, args: Any) -> int:
        for i in range(1, n):
            ydot[i] = 0
        return 0

    with pytest.raises(RuntimeError, match=r"`fun` changed y\[3\]"):
        solve(PROTOTYPE(clamping), args=(1,))
    with pytest.raises(RuntimeError, match=r"`fun` raised, or left ydot\[0\] unset"):
        solve(PROTOTYPE(skipping))


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_exception_that_numba_swallows_still_ends_the_run() -> None:
    def raising(t: float, y: Any, ydot: Any, n: int, args: Any) -> int:
        if t > 0.5:
            raise ValueError("too late")
        numba.carray(ydot, n)[:] = 1
        return 0

    with pytest.raises(RuntimeError, match="`fun` raised"):
        solve(numba.cfunc(NUMBA_SIGNATURE)(raising))


def test_ctrl_c_stops_a_long_step(library: ctypes.CDLL) -> None:
    args = np.array([1.0, 0])
    pointer = args.ctypes.data_as(DOUBLES)
    with pytest.raises(KeyboardInterrupt):
        solve(library.interrupted, args=(pointer,), fixed_step=1, spectral_radius=1e6)
    assert 10 <= args[1] < 300  # of the step's 1400 stages


def test_two_threads_are_inside_steps_at_once(library: ctypes.CDLL) -> None:
    calls = ctypes.pointer(ctypes.c_int(0))
    with ThreadPoolExecutor(2) as pool:
        for result in pool.map(lambda _: solve(library.meeting, args=(calls,)), range(2)):
            assert result.success
            assert_close(result.y[:, -1], Y0 / np.e)

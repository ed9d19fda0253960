"""What Python callbacks get, may return, may keep and may raise."""

import dataclasses
import gc
import itertools
import weakref
from fractions import Fraction
from typing import Any

import numpy as np
import pytest

from arkode_extsts import ExtSTS, Split
from linear_problem import SPLIT, Y0, Array, Counted, N, assert_close, exact, solve, whole

each_term = pytest.mark.parametrize("name", ["fd", "fe", "fi"])


def split_with(name: str, term: Any) -> Split:
    return dataclasses.replace(SPLIT, **{name: term})


def fail(t: float, y: Array) -> Array:
    raise ZeroDivisionError("from the callback")


@pytest.mark.parametrize(
    "slope",
    [
        [1.0, 2.0],
        (1, 2),
        np.array([1, 2], dtype=np.int8),
        np.array([1, 2], dtype=np.float32),
        np.array([1, 2], dtype=">f8"),
        np.array([2.0, 0.0, 1.0])[::-2],
        np.array([1.0, 2.0]).flat,
        [Fraction(1), Fraction(2)],
    ],
    ids=range(8),
)
def test_any_real_sequence_may_be_returned(slope: object) -> None:
    assert_close(solve(lambda t, y: slope, y0=np.arange(4)[::2]).y[:, -1], [1, 4])


def test_a_number_will_do_for_one_unknown_and_y_itself_may_be_returned() -> None:
    assert_close(solve(lambda t, y: -y[0], y0=[1]).y[0, -1], 1 / np.e)
    assert_close(solve(lambda t, y: y, y0=[1]).y[0, -1], np.e)


@each_term
@pytest.mark.parametrize(
    ("result", "error", "words"),
    [
        (np.zeros(N - 1), ValueError, r"has shape \(47,\), but y has shape \(48,\)"),
        (np.zeros((N, 1)), ValueError, r"has shape \(48, 1\)"),
        ([0.0], ValueError, r"has shape \(1,\)"),
        ([[1], [1, 2]], ValueError, "has no regular shape"),
        (None, TypeError, "must be real, but is NoneType"),
        (np.zeros(N, complex), TypeError, "must be real, but is an array of complex128"),
        (["1"] * N, TypeError, "must be real"),
    ],
    ids=range(7),
)
def test_a_wrong_result_is_refused_by_name(
    name: str, result: object, error: type[Exception], words: str
) -> None:
    with pytest.raises(error, match=f"The result of `{name}` {words}"):
        solve(split_with(name, lambda t, y: result))


@each_term
@pytest.mark.parametrize("after", [0, 1, 7, 60])
def test_an_exception_arrives_with_its_traceback_and_ends_the_calls(name: str, after: int) -> None:
    term = Counted(getattr(SPLIT, name), after, fail)
    with pytest.raises(ZeroDivisionError, match="from the callback") as caught:
        solve(split_with(name, term), dense_output=True)
    assert caught.traceback[-1].name == "fail"
    assert term.calls == after + 1


def test_stepping_can_go_on_after_an_exception_at_any_call() -> None:
    for after in range(40):
        fun = Counted(whole, after, fail)
        solver = ExtSTS(fun, 0, Y0, 0.01, rtol=1e-6)
        while solver.status == "running":
            try:
                solver.step()
                middle = (solver.t_old + solver.t) / 2
                interpolated = solver.dense_output()(middle)
            except ZeroDivisionError:
                fun.after = np.inf
        assert fun.after == np.inf
        assert_close(interpolated, exact(middle))
        assert_close(solver.y, exact(0.01))


def test_y_is_the_librarys_own_memory() -> None:
    """Each stage reads one vector and writes another. Copies would all be at one address."""
    addresses: list[int] = []

    def fun(t: float, y: Array) -> Array:
        addresses.append(y.ctypes.data)
        return -y

    solver = ExtSTS(fun, 0, Y0, 1, spectral_radius=1e4, fixed_step=1)
    solver.step()
    stages = addresses[10:-10]
    assert len(stages) > 100
    assert len(set(stages)) < 8
    assert all(a != b for a, b in itertools.pairwise(stages))


def test_y_cannot_be_written() -> None:
    def overwrite(t: float, y: Array) -> None:
        y[0] = 0

    with pytest.raises(ValueError, match=r"`fun` may not change y.*`y.copy\(\)`"):
        solve(overwrite)
    with pytest.raises(ValueError, match="WRITEABLE"):
        solve(lambda t, y: y.setflags(write=True))


@pytest.mark.parametrize("keep", [lambda y: y, lambda y: y[1::2], memoryview], ids=range(3))
@pytest.mark.parametrize("block_size", [None, 2])
def test_a_kept_y_keeps_its_values_and_does_not_disturb_the_run(keep: Any, block_size: Any) -> None:
    kept = []

    def keeping(function: Any) -> Any:
        def call(t: float, y: Array) -> Any:
            kept.append((keep(y), np.array(keep(y))))
            return function(t, y)

        return call

    def run(wrap: Any) -> Any:
        split = Split(wrap(SPLIT.fd), wrap(SPLIT.fe), wrap(SPLIT.fi), block_size)
        return solve(split, rtol=1e-3, dense_output=True, spectral_radius=wrap(lambda t, y: 200)).y

    with_keeping = run(keeping)
    gc.collect()
    np.testing.assert_array_equal(with_keeping, run(lambda function: function))
    assert len(kept) > 100
    assert all(np.array_equal(array, copy) for array, copy in kept)


def test_a_solver_that_its_callback_refers_to_is_collected() -> None:
    fun: Any = Counted(whole)
    fun.solver = ExtSTS(fun, 0, Y0, 1)
    fun.solver.step()
    reference = weakref.ref(fun.solver)
    del fun
    gc.collect()
    assert reference() is None


def test_a_callback_may_run_another_solver_but_not_its_own() -> None:
    def integral_of_one(t: float, y: Array) -> Any:
        return solve(lambda s, x: 1, (0, t), [0]).y[:, -1]

    assert_close(solve(integral_of_one, (0, 2), [0], rtol=1e-3).y[0, -1], 2)
    solver: ExtSTS = ExtSTS(lambda t, y: solver.step(), 0, Y0, 1)
    with pytest.raises(RuntimeError, match="in the middle of a step"):
        solver.step()


@pytest.mark.parametrize("method", [ExtSTS, "BDF"])
def test_a_term_may_fill_out_and_even_keep_it(method):
    kept = []

    def filling(t, y, rate, out):
        out[:] = SPLIT.fd(t, y, rate)
        kept.append((out, out.copy()))

    result = solve(split_with("fd", filling), args=(1,), method=method)
    np.testing.assert_array_equal(result.y, solve(SPLIT, method=method).y)
    assert all(np.array_equal(array, copy) for array, copy in kept)


def test_out_must_be_filled_and_may_be_one_of_args():
    def partly(t, y, out):
        out[1:] = -y[1:]

    with pytest.raises(ValueError, match="must set every entry of `out`"):
        solve(partly)
    assert_close(solve(lambda t, y, out: -out * y, args=(2,)).y[:, -1], Y0 * np.exp(-2))


def test_a_number_stands_for_every_unknown():
    assert_close(solve(lambda t, y: 2 * t).y[:, -1], Y0 + 1)


def test_terms_in_single_precision_cost_no_more_calls():
    n = 3000
    y0 = 2 + np.sin(np.pi * np.arange(n) / n)

    def calls(dtype):
        def diffusion(t, y):
            return 1000 * np.diff(y.astype(dtype), 2, prepend=dtype(2), append=dtype(2))

        return solve(diffusion, (0, 100), y0, rtol=1e-3).nfev

    assert calls(np.float32) < 1.1 * calls(np.float64)

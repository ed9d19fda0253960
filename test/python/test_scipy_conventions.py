import sys
from typing import Any

import numpy as np
import pytest

from arkode_extsts import ExtSTS, Split
from linear_problem import (
    SPLIT,
    Y0,
    Array,
    Counted,
    N,
    assert_close,
    assert_solves,
    exact,
    fd,
    fe,
    fi,
    solve,
    whole,
)

either_form = pytest.mark.parametrize("fun", [whole, SPLIT], ids=["function", "split"])


def decay(t: float, y: Array) -> Array:
    return -y


@either_form
def test_ends_on_the_end_with_the_solution(fun: Any) -> None:
    result = solve(fun)
    assert_solves(result)
    assert result.t[-1] == 1
    assert (np.diff(result.t) > 0).all()


def test_default_tolerances_are_scipys() -> None:
    solver = ExtSTS(whole, 0, Y0, 1)
    while solver.status == "running":
        solver.step()
    np.testing.assert_array_equal(solver.y, solve(whole, rtol=1e-3, atol=1e-6).y[:, -1])


@either_form
def test_t_eval(fun: Any) -> None:
    times = [0, 1e-9, 0.03, 0.4, 1]
    result = solve(fun, t_eval=times)
    assert list(result.t) == times
    assert_close(result.y.T, [exact(t) for t in times])


@either_form
def test_dense_output_outlives_its_step_and_is_exact_at_the_ends(fun: Any) -> None:
    result = solve(fun, dense_output=True)
    np.testing.assert_array_equal(result.sol(result.t), result.y)
    for t in 0.001, 0.37, 0.99:
        assert_close(result.sol(t), exact(t))


def test_dense_output_is_quadratic_from_the_first_step() -> None:
    result = solve(lambda t, y: [2 * t], (0, 2), [0], first_step=1, dense_output=True)
    times = np.linspace(-0.5, 2.5, 13)
    np.testing.assert_allclose(result.sol(times)[0], times**2, atol=1e-12)


def test_dense_output_is_as_accurate_as_the_steps():
    result = solve(lambda t, y: [y[1], -y[0]], (0, 5), [0, 1], rtol=1e-4, dense_output=True)
    times = np.linspace(0, 5, 400)
    at_steps = abs(result.y[0] - np.sin(result.t)).max()
    assert abs(result.sol(times)[0] - np.sin(times)).max() < 1.3 * at_steps


def test_events() -> None:
    def half(t: float, y: Array, rate: float) -> float:
        return float(y[0] - 0.5)

    stop: Any = Counted(lambda t, y, rate: y[0] - 0.25)
    stop.terminal = True
    rising: Any = Counted(half)
    rising.direction = 1
    result = solve(
        lambda t, y, rate: -rate * y, (0, 9), [1], events=[half, stop, rising], args=(2,)
    )
    assert result.status == 1
    assert_close(np.concatenate(result.t_events), np.log([2, 4]) / 2)
    assert result.t[-1] == result.t_events[1][0]
    assert result.y[0, -1] == pytest.approx(0.25, rel=1e-12)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_infinite_span_ends_at_a_terminal_event(sign: int) -> None:
    stop: Any = Counted(lambda t, y: y[0] - 0.5)
    stop.terminal = True
    result = solve(lambda t, y: -0.01 * sign * y, (0, sign * np.inf), [1], events=stop)
    assert_close(result.t[-1], sign * 100 * np.log(2))


@either_form
def test_backwards_with_args(fun: Any) -> None:
    result = solve(fun, (1, 0), args=(-1,), t_eval=[0.7, 0], first_step=1e-5, max_step=0.1)
    assert_solves(result)
    assert_close(result.y[:, 0], exact(0.3))


def test_args_leave_a_split_split() -> None:
    with_args, without = solve(SPLIT, args=(1.0,)), solve(SPLIT)
    np.testing.assert_array_equal(with_args.y, without.y)
    assert with_args.nfev == without.nfev != solve(whole).nfev


def test_vectorized_terms_get_one_column() -> None:
    def by_columns(term: Any) -> Any:
        return lambda t, y: np.column_stack([term(t, y[:, i]) for i in range(y.shape[1])])

    assert_solves(solve(by_columns(whole), vectorized=True))
    assert_solves(solve(Split(by_columns(fd), by_columns(fe), by_columns(fi), 2), vectorized=True))


def test_vector_atol_weighs_each_unknown() -> None:
    def error(atol: Any) -> float:
        result = solve(lambda t, y: [0, -y[1]], (0, 3), [1, 1], rtol=1e-12, atol=atol)
        return float(abs(result.y[1, -1] - np.exp(-3)))

    assert error(np.array([1, 0, 1e-7])[::2]) < 2e-5
    assert error([1e-7, 1]) > 1e-4


def test_vector_rtol_is_its_smallest_entry() -> None:
    np.testing.assert_array_equal(solve(whole, rtol=[1e-2] * (N - 1) + [1e-6]).y, solve(whole).y)


def test_rtol_has_a_floor() -> None:
    with pytest.warns(UserWarning, match="`rtol` is too small") as caught:
        assert solve(decay, (0, 1), [1], rtol=0, atol=1e-6).success
    assert caught[0].filename.endswith("linear_problem.py")


@either_form
def test_first_step_and_max_step(fun: Any) -> None:
    result = solve(fun, rtol=1e-2, first_step=1e-5, max_step=0.03)
    assert result.t[1] == 1e-5
    assert np.diff(result.t).max() == pytest.approx(0.03, abs=1e-15)


def test_nfev_counts_every_call_of_a_function() -> None:
    counted = Counted(whole)
    result = solve(counted, dense_output=True)
    assert (result.nfev, result.njev, result.nlu) == (counted.calls, 0, 0)


def test_nfev_counts_the_terms_of_a_split_without_the_jacobians_calls() -> None:
    terms = Counted(fd), Counted(fe), Counted(fi)
    result = solve(Split(*terms, block_size=2), table="EXTSTS_GIRALDO")
    assert result.njev > 0
    assert result.nlu > 0
    assert result.nfev == sum(term.calls for term in terms) - 2 * result.njev


def test_extraneous_options_are_warned_of() -> None:
    with pytest.warns(UserWarning, match="no effect for a chosen solver: `order`, `tol`") as caught:
        assert_solves(solve(whole, order=2, tol=1))
    assert caught[0].filename.endswith("linear_problem.py")


def test_nothing_to_integrate() -> None:
    counted = Counted(decay)
    empty = solve(counted, (0, 5), [], dense_output=True)
    assert (empty.success, empty.t[-1], empty.sol([1, 2]).shape) == (True, 5, (0, 2))
    instant = solve(counted, (4, 4), [2, 3], dense_output=True)
    assert (instant.success, list(instant.sol(4))) == (True, [2, 3])
    assert counted.calls == 0


@pytest.mark.parametrize("roundings", [1, 4, 200])
def test_a_span_of_a_few_roundings(roundings: int) -> None:
    end = 0.7 + roundings * np.spacing(0.7)
    result = solve(decay, (0.7, end), [1], t_eval=[0.7, end])
    assert result.success, result.message
    np.testing.assert_allclose(result.y, [[1, 1]], rtol=1e-13)


def test_a_fast_start_at_a_late_time() -> None:
    result = solve(lambda t, y: 1e7 * (1 - y), (1.7e9, 1.7e9 + 1e-2), [0], dense_output=True)
    assert result.success, result.message
    assert (np.diff(result.t) > 0).all()
    assert_close(result.y[0, -1], 1)


@pytest.mark.parametrize("late", [np.nan, np.inf])
def test_a_failure_is_a_status_and_a_message(late: float) -> None:
    result = solve(lambda t, y: -y if t < 0.5 else [late], (0, 1), [1], dense_output=True)
    assert (result.status, result.success) == (-1, False)
    assert result.message.startswith("At t = 0.")
    assert 0.4 < result.t[-1] < 0.51
    assert_close(result.sol(0.3), np.exp(-0.3))


@pytest.mark.parametrize("option", ["max_step", "fixed_step"])
def test_steps_that_cannot_move_the_time_are_a_failure(option: str) -> None:
    result = solve(decay, (5, 9), [1], **{option: 1e-20})
    assert (result.status, result.message) == (-1, ExtSTS.TOO_SMALL_STEP)


def test_an_infinite_span_without_an_event_is_a_failure() -> None:
    result = solve(lambda t, y: [0], (0, np.inf), [1])
    assert result.status == -1
    assert "time overflows" in result.message


def test_a_blow_up_is_a_failure() -> None:
    result = solve(lambda t, y: y**2, (0, 2), [1])
    assert result.status == -1
    assert result.t[-1] == pytest.approx(1, abs=1e-3)


def test_y0_is_neither_changed_nor_needed_later() -> None:
    y0 = Y0.copy()
    solver = ExtSTS(whole, 0, y0, 1)
    solver.step()
    np.testing.assert_array_equal(y0, Y0)
    y0[:] = 0
    np.testing.assert_array_equal(solver.dense_output()(0), Y0)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"y0": Y0.reshape(2, -1)}, ValueError, "`y0` must be 1-dimensional"),
        ({"y0": Y0 * np.nan}, ValueError, "`y0` must be finite"),
        ({"t_span": (0, np.nan)}, ValueError, "`t_span`"),
        ({"t_span": (-np.inf, 0)}, ValueError, "`t_span`"),
        ({"atol": [1, 2]}, ValueError, "`atol` has wrong shape"),
        ({"atol": -1}, ValueError, "`atol` must be positive"),
        ({"rtol": np.nan}, ValueError, "`rtol` must be finite"),
        ({"rtol": "tight"}, TypeError, "`rtol` must be real"),
        ({"first_step": 0}, ValueError, "`first_step` must be positive"),
        ({"first_step": 2}, ValueError, "`first_step` exceeds bounds"),
        ({"max_step": -1}, ValueError, "`max_step` must be positive"),
        ({"fixed_step": 0}, ValueError, "`fixed_step` must be positive"),
        ({"min_step": -1}, ValueError, "`min_step`: "),
        ({"table": "Euler"}, ValueError, "`table`: .*EXTSTS_GIRALDO"),
        ({"table": 3}, TypeError, "`table`: "),
        ({"sts_method": "Euler"}, ValueError, "`sts_method`: .*RKC2"),
        ({"spectral_radius": -1}, ValueError, "`spectral_radius`: "),
        ({"max_stages": 1}, ValueError, "`max_stages`: "),
        ({"max_stages": sys.maxsize}, ValueError, "`max_stages`: "),
        ({"fun": 3}, TypeError, "`fun` must be a function"),
    ],
)
def test_bad_input_is_refused_by_name(options: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        solve(**({"fun": whole} | options))

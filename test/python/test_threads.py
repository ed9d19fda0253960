import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest

from arkode_extsts import ExtSTS, Split
from linear_problem import Y0, Array, Counted, solve, whole


@pytest.mark.parametrize("n", [10, 2000], ids=["holding the GIL", "releasing it"])
def test_solvers_in_threads_give_the_answers_of_lone_runs(n: int) -> None:
    def run(rate: float, then: Any) -> Any:
        def diffusion(t: float, y: Array) -> Array:
            return rate * (np.roll(y, 1) - 2 * y + np.roll(y, -1))

        def waiting(t: float, y: Array) -> Array:
            then()
            return diffusion(t, y)

        split = Split(Counted(waiting, 5, diffusion), fi=lambda t, y: -(y**3), block_size=1)
        return solve(split, y0=2 + np.sin(np.arange(n)), rtol=1e-4).y

    rates, barrier = (100, 200), threading.Barrier(2, timeout=20)
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(lambda rate: run(rate, barrier.wait), rates))
    for rate, y in zip(rates, together, strict=True):
        np.testing.assert_array_equal(y, run(rate, lambda: None))


def test_a_second_thread_cannot_use_a_solver_in_mid_step() -> None:
    def fun(t: float, y: Array) -> object:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(solver.step).result()

    solver = ExtSTS(fun, 0, Y0, 1)
    with pytest.raises(RuntimeError, match="in the middle of a step"):
        solver.step()


def test_ctrl_c_stops_python_callbacks() -> None:
    fun = Counted(whole, 50, lambda t, y: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        solve(fun)
    assert fun.calls == 51

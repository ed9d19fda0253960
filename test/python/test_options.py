"""Each option that SciPy's solvers lack has a visible effect."""

import gc
import re
from typing import Any

import numpy as np
import pytest

from arkode_extsts import Split
from linear_problem import (
    DIFFUSION,
    POINTS,
    REACTION,
    SPLIT,
    Array,
    Counted,
    assert_solves,
    fd,
    fe,
    fi,
    solve,
)

RADIUS = float(np.abs(np.linalg.eigvalsh(DIFFUSION)).max())


def test_each_sts_method_gives_its_own_steps() -> None:
    results = [solve(fd, sts_method=name) for name in ("RKL2", "RKC2", "RKG2", "ROCK2")]
    for result in results:
        assert_solves(result, matrix=DIFFUSION)
    assert len({result.y[:, -1].tobytes() for result in results}) == 4


def test_each_table_gives_its_own_steps() -> None:
    results = [solve(SPLIT, table=t) for t in ("EXTSTS_GIRALDO", "ARKODE_IMEX_MRI_GARK_ARS222")]
    for result in results:
        assert_solves(result)
    assert results[0].nfev != results[1].nfev


def test_stages_grow_with_the_root_of_the_spectral_radius() -> None:
    low, high = (solve(fd, fixed_step=0.25, spectral_radius=k * RADIUS) for k in (25, 100))
    assert list(low.t) == [0, 0.25, 0.5, 0.75, 1]
    assert high.nfev / low.nfev == pytest.approx(2, rel=0.05)


def test_a_spectral_radius_from_a_function_that_gets_args() -> None:
    def radius(t: float, y: Array, rate: float) -> float:
        return 50 * rate * RADIUS

    options: dict[str, Any] = {"args": (2,), "fixed_step": 0.25}
    from_function = solve(fd, spectral_radius=radius, **options)
    np.testing.assert_array_equal(
        from_function.y, solve(fd, spectral_radius=100 * RADIUS, **options).y
    )


@pytest.mark.parametrize("radius", [-1, [1, 2], None, 1j])
def test_a_bad_spectral_radius_from_a_function(radius: object) -> None:
    with pytest.raises((TypeError, ValueError), match="The result of `spectral_radius`"):
        solve(fd, spectral_radius=Counted(lambda t, y: radius))


def test_max_stages_and_min_step_end_a_run_that_needs_more() -> None:
    assert solve(fd, fixed_step=0.5).success
    assert "stages" in solve(fd, fixed_step=0.5, max_stages=3).message
    assert solve(fd, min_step=0.5).status == -1


def test_constraints_hold_in_the_output_too():
    def consumed(t, y):
        return -np.sqrt(abs(y))

    options = {"t_span": (0, 3), "y0": [1], "rtol": 1e-2, "atol": 1e-2, "dense_output": True}
    times = np.linspace(0, 3, 500)
    assert solve(consumed, **options).sol(times).min() < 0
    kept = solve(lambda t, y: consumed(t, y) * (y > 0), constraints=1, **options).sol(times)[0]
    assert kept.min() >= 0
    np.testing.assert_allclose(kept, np.maximum(1 - times / 2, 0) ** 2, atol=2e-2)
    assert "constraint" in solve(consumed, constraints=-1, **options).message


def test_a_block_jacobian_spares_the_differences():
    jac = Counted(lambda t, y, rate: np.broadcast_to(rate * REACTION[:2, :2], (POINTS, 2, 2)))
    reaction = Counted(fi)
    result = solve(Split(fd, fe, reaction, 2, block_jac=jac), args=(1,), table="EXTSTS_GIRALDO")
    assert_solves(result)
    assert jac.calls == result.njev > 0
    with pytest.raises(ValueError, match=r"`block_jac` has shape \(2, 2\), not \(24, 2, 2\)"):
        solve(Split(fd, fe, fi, 2, block_jac=lambda t, y: np.eye(2)), table="EXTSTS_GIRALDO")


def test_a_dear_term_is_called_less():
    def calls(**options):
        term = Counted(lambda t, y: -y)
        assert solve(Split(lambda t, y: 300 * fd(t, y), term), max_stages=999, **options).success
        return term.calls

    assert calls(term_costs=(1, 1000, 1)) < 0.7 * calls(term_costs=(1, 0.01, 1))


def test_max_steps_ends_a_run():
    result = solve(fd, max_steps=5)
    assert (result.status, len(result.t)) == (-1, 6)
    assert "`max_steps`" in result.message


def test_statistics_are_python_values():
    term, statistics = Counted(fd), {}
    result = solve(term, statistics=statistics)
    assert statistics["steps"] == len(result.t) - 1
    assert statistics["fd_evals"] == term.calls
    assert isinstance(statistics["steps"], int)
    assert statistics["spectral_radius"] == pytest.approx(RADIUS, rel=0.2)


@pytest.mark.parametrize("end", [1, np.inf])
def test_a_progress_bar(capfd, end):
    stop = Counted(lambda t, y: t - 2)
    stop.terminal = True
    assert solve(fd, (0, end), progress=True, events=stop).success
    gc.collect()
    assert ("100%" if end == 1 else "in t") in capfd.readouterr().err


@pytest.mark.parametrize(
    ("fun", "options"),
    [
        (lambda t, y: y**2, {}),
        (fd, {"fixed_step": 0.5, "max_stages": 3}),
        (lambda t, y: np.nan, {}),
    ],
)
def test_messages_speak_python(fun, options):
    message = solve(fun, **options).message
    assert message.startswith("At t =")
    assert not re.search(r"ExtSTS|\bf[DEI]\b", message)

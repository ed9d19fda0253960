"""Each option that SciPy's solvers lack has a visible effect."""

from typing import Any

import numpy as np
import pytest

from linear_problem import DIFFUSION, SPLIT, Array, Counted, assert_solves, fd, solve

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

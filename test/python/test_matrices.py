"""Jacobians, patterns and mass matrices, for real and complex y."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import expm

from arkode_extsts import Split
from linear_problem import (
    DIFFUSION,
    SPLIT,
    WHOLE,
    Y0,
    Counted,
    N,
    assert_close,
    assert_solves,
    fd,
    fe,
    fi,
    solve,
    whole,
)

FINE = 2000
LINE = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (FINE, FINE), format="csc") * (FINE + 1) ** 2 / 10
SINE = np.sin(np.pi * np.arange(1, FINE + 1) / (FINE + 1))


def heat(t, y):
    return LINE @ y


@pytest.mark.parametrize("unit", [1, 1 + 2j])
@pytest.mark.parametrize(
    ("fun", "options"),
    [
        (heat, {"jac_sparsity": LINE != 0}),
        (heat, {"lband": 1, "uband": 1}),
        (heat, {"jac": LINE}),
        (heat, {"jac": lambda t, y: LINE.tocoo()}),
        (Split(heat, lambda t, y: 0), {"jac": 2 * LINE}),
        (LINE, {}),
    ],
    ids=range(6),
)
def test_each_description_turns_on_solves(fun, options, unit):
    statistics = {}
    result = solve(fun, y0=unit * SINE, rtol=1e-5, statistics=statistics, **options)
    assert_close(result.y[:, -1], unit * SINE * np.exp(-(np.pi**2) / 10))
    assert statistics["fast_steps_by_solves"] > 0
    assert result.nlu > 0
    assert result.nfev < 10000


def test_a_jacobian_is_called_with_args_and_a_wrong_one_costs_only_time():
    for factor in 1, 0.01:
        jac = Counted(lambda t, y, rate, factor=factor: factor * rate * LINE)
        result = solve(lambda t, y, rate: rate * heat(t, y), y0=SINE, args=(2,), jac=jac, rtol=1e-5)
        assert_close(result.y[:, -1], SINE * np.exp(-(np.pi**2) / 5))
        assert jac.calls > 1


def test_robertsons_kinetics_as_one_function():
    def robertson(t, y):
        first, last = -0.04 * y[0] + 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
        return first, -first - last, last

    result = solve(robertson, (0, 4e5), [1, 0, 0], rtol=1e-5, atol=1e-12)
    assert_close(result.y[:, -1], [4.93827452e-3, 1.98499409e-8, 0.995061706])
    assert result.nfev < 20000


@pytest.mark.parametrize("layout", ["interleaved", "fields"])
def test_complex_terms(layout):
    y0 = Y0 * np.exp(1j * np.arange(N))
    split = Split(fd, lambda t, y: 3j * y, lambda t, y: -(2 + 1j) * y, block_size=2, layout=layout)
    result = solve(split, y0=y0, t_eval=[0.4, 1], atol=np.full(N, 1e-9), table="EXTSTS_GIRALDO")
    for t, y in zip(result.t, result.y.T, strict=True):
        assert_close(y, np.exp((2j - 2) * t) * expm(t * DIFFUSION) @ y0)


MASS = sparse.diags([1, 4, 1], [-2, 0, 2], (N, N), dtype=float) / 6


@pytest.mark.parametrize("mass", [MASS, MASS.toarray()], ids=["sparse", "dense"])
def test_a_mass_matrix(mass):
    assert_solves(solve(whole, mass=mass), matrix=np.linalg.solve(MASS.toarray(), WHOLE))
    assert_close(
        solve(whole, y0=1j * Y0, mass=mass).y[:, -1], 1j * solve(SPLIT.__call__, mass=mass).y[:, -1]
    )


def test_nodal_terms():
    result = solve(Split(fd, fe, fi, block_size=2), mass=MASS, nodal=["fe", "fi"])
    assert_solves(result, matrix=np.linalg.solve(MASS.toarray(), DIFFUSION) + WHOLE - DIFFUSION)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"jac": np.eye(3)}, r"`jac` is expected to have shape \(48, 48\)"),
        ({"jac_sparsity": sparse.identity(3)}, "`jac_sparsity` is expected"),
        ({"lband": -1}, "`lband` and `uband`: .* negative"),
        ({"mass": DIFFUSION}, "`mass`: .*singular"),
        ({"mass": np.zeros((N, N))}, "`mass`: .*singular"),
        ({"mass": MASS, "nodal": ["fd"]}, "`nodal`"),
        ({"fun": LINE}, "`fun` is expected"),
    ],
)
def test_a_bad_matrix_is_refused_by_name(options, words):
    with pytest.raises(ValueError, match=words):
        solve(**({"fun": whole} | options))

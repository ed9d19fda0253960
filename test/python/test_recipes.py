"""The programs in examples/python draw what SciPy's own solvers find."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

FOLDER = Path(__file__).parents[2] / "examples/python"


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    def variables_of(name):
        picture = tmp_path / "picture.png"
        monkeypatch.setattr(sys, "argv", [name, str(picture)])
        variables = runpy.run_path(str(FOLDER / name))
        assert capfd.readouterr().out.startswith("Drew")
        assert picture.stat().st_size > 5000
        return variables

    return variables_of


def assert_near(y, expected, share):
    assert np.linalg.norm(y - expected) < share * np.linalg.norm(expected)


def test_turing(run):
    made = run("turing.py")
    early = solve_ivp(made["split"], (0, 0.5), made["y0"], t_eval=[0.5], rtol=1e-6)
    assert_near(made["result"].y[:, 0], early.y[:, 0], 1e-3)
    assert made["result"].y[: 128**2, -1].std() > 1


def test_py_pde(run):
    made = run("with_py_pde.py")
    expected = made["equation"].solve(made["start"], method="RK45", rtol=1e-8, **made["options"])
    assert_near(made["end"].data, expected.data, 1e-3)


def test_scikit_fem(run):
    made = run("with_scikit_fem.py")
    diffusion = np.linalg.solve(made["mass_matrix"].toarray(), -0.05 * made["stiffness"].toarray())
    expected = solve_ivp(
        lambda t, u: diffusion @ u + 5 * u * (1 - u),
        (0, 1),
        made["u0"],
        "BDF",
        rtol=1e-7,
        atol=1e-9,
        jac=lambda t, u: diffusion + np.diag(5 - 10 * u),
    )
    assert_near(made["result"].y[:, -1], expected.y[:, -1], 3e-4)


def test_numba(run):
    made = run("with_numba.py")
    options = {"t_eval": [8], "args": (0.75, 0.01, 0.02), "rtol": 1e-6}
    expected = solve_ivp(made["split"], (0, 8), made["y0"], **options)
    assert_near(made["result"].y, expected.y, 1e-2)

"""The installed wheel, and programs that use it."""

import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import mypy.api
import numpy as np
import pde
import pytest

from arkode_extsts import ExtSTS, __version__, _native

ROOT = Path(__file__).parents[2]

carries_sundials = pytest.mark.skipif(
    sys.version_info < (3, 12), reason="sundials4py needs Python 3.12"
)


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_it_requires_only_numpy_and_scipy() -> None:
    lines = [line for line in metadata.requires("arkode_extsts") or () if "extra" not in line]
    names = [re.split(r"\W", line)[0] for line in lines]
    assert names == ["numpy", "scipy"]


def test_it_knows_its_version():
    assert __version__ == metadata.version("arkode_extsts")


def test_mypy_catches_a_wrong_callback():
    program = """
from arkode_extsts import Split
Split(lambda t, y: -y, lambda t, y, rate: rate * y)
Split(lambda y: -y)
Split(lambda t, y: -y, fi=lambda t, y: {"y": y})
"""
    report, _, _ = mypy.api.run(["--config-file", "/dev/null", "-c", program])
    assert set(re.findall(r":(\d): error", report)) == {"4", "5"}


def test_it_exports_only_its_entry_point() -> None:
    table = output_of("nm", "--dynamic", "--defined-only", _native.__file__)
    assert table.split()[2:] == ["PyInit__native"]


@carries_sundials
def test_it_carries_sundials_and_its_licence() -> None:
    needed = re.findall(r"NEEDED.*\[(\w+)", output_of("readelf", "--dynamic", _native.__file__))
    assert set(needed) <= {"libc", "libm", "ld", "libklu"}
    for name in "LICENSE", "NOTICE":
        text = metadata.distribution("arkode_extsts").read_text(f"licenses/sundials/{name}")
        assert "Lawrence Livermore" in (text or "")


def test_it_carries_the_licence_of_a_suitesparse_that_it_carries():
    files = [str(file) for file in metadata.files("arkode_extsts")]
    assert any("libklu" in f for f in files) == any("licenses/suitesparse" in f for f in files)


@carries_sundials
@pytest.mark.parametrize("order", ["arkode_extsts, sundials4py", "sundials4py, arkode_extsts"])
def test_it_runs_beside_sundials4py(order: str) -> None:
    """With RTLD_GLOBAL, any symbol that both exported would be taken from the first."""
    program = f"""
import os, sys, scipy.integrate
sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
import {order}
from sundials4py import core
_, context = core.SUNContext_Create(core.SUN_COMM_NULL)
one = core.N_VNew_Serial(1, context)
core.N_VConst(1.0, one)
result = scipy.integrate.solve_ivp(
    lambda t, y: -core.N_VMaxNorm(one) * y, (0, 1), [1], method=arkode_extsts.ExtSTS, rtol=1e-6
)
print(result.y[0, -1])
"""
    assert float(output_of(sys.executable, "-c", program)) == pytest.approx(1 / np.e, rel=1e-4)


@pytest.mark.parametrize("backend", ["numpy", "numba"])
def test_py_pde_gets_radaus_answer(backend: str) -> None:
    grid = pde.CartesianGrid([(0, 12), (0, 12)], 12, periodic=[True, False])
    start = pde.ScalarField.random_uniform(grid, -1, 1, rng=np.random.default_rng(1))

    def final_state(**options: object) -> np.ndarray:
        options |= {"t_range": 2, "dt": 1e-3, "solver": "scipy", "tracker": None, "atol": 1e-7}
        return np.asarray(pde.AllenCahnPDE().solve(start, **options).data)

    ours = final_state(method=ExtSTS, backend=backend, rtol=1e-6)
    radau = final_state(method="Radau", backend="numpy", rtol=1e-8)
    np.testing.assert_allclose(ours, radau, atol=1e-4)


def test_the_manuals_programs_print_what_it_says() -> None:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    program = "\n".join(blocks)
    promised = re.findall(r"^print\(.*# (.*)$", program, re.MULTILINE)
    assert promised
    assert output_of(sys.executable, "-c", program).splitlines() == promised

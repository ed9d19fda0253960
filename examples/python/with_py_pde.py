"""py-pde's Allen-Cahn equation, stepped by ExtSTS. Usage: with_py_pde.py [PICTURE]"""

import sys

import numpy as np
import pde
from matplotlib.figure import Figure

from arkode_extsts import ExtSTS

start = pde.ScalarField.random_uniform(pde.UnitGrid([48, 48]), -1, 1, rng=np.random.default_rng(0))
equation = pde.AllenCahnPDE()
options = {"t_range": 10, "dt": 1e-3, "solver": "scipy", "backend": "numpy", "tracker": None}
end = equation.solve(start, method=ExtSTS, rtol=1e-4, **options)

figure = Figure(figsize=(4, 3.2), layout="constrained")
figure.colorbar(figure.subplots().imshow(end.data))
picture = sys.argv[1] if len(sys.argv) > 1 else "with_py_pde.png"
figure.savefig(picture)
print(f"Drew {picture} with a mean of {end.average:.4f}")

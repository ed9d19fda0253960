"""Fisher's equation by linear elements on a graded L. Usage: with_scikit_fem.py [PICTURE]"""

import sys
from typing import Any

import numpy as np
import skfem
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp
from skfem.models.poisson import laplace, mass

from arkode_extsts import ExtSTS, Split

mesh = skfem.MeshTri.init_lshaped().refined(3)
for _ in range(8):  # towards the corner at the origin
    mesh = mesh.refined(np.flatnonzero(np.hypot(*mesh.p)[mesh.t].min(axis=0) == 0))
basis = skfem.Basis(mesh, skfem.ElementTriP1())
stiffness, mass_matrix = laplace.assemble(basis), mass.assemble(basis)
u0 = np.exp(-20 * np.hypot(mesh.p[0] + 0.5, mesh.p[1] - 0.5) ** 2)

# M (u' - 5 u (1 - u)) = -0.05 K u. The matrix brings its pattern, and so allows solves.
split = Split(-0.05 * stiffness, fi=lambda t, u: 5 * u * (1 - u), block_size=1)
options: dict[str, Any] = {"mass": mass_matrix, "nodal": ["fi"], "rtol": 1e-4}
result = solve_ivp(split, (0, 1), u0, method=ExtSTS, **options)
if not result.success:
    sys.exit(result.message)

figure = Figure(figsize=(4, 3.2), layout="constrained")
axes = figure.subplots()
figure.colorbar(
    axes.tripcolor(mesh.p[0], mesh.p[1], result.y[:, -1], triangles=mesh.t.T, edgecolors="black")
)
picture = sys.argv[1] if len(sys.argv) > 1 else "with_scikit_fem.png"
figure.savefig(picture)
print(f"Drew {picture} with a mean u of {(mass_matrix @ result.y[:, -1]).sum() / 3:.4f}")

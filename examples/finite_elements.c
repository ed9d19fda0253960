/* Fisher's equation u_t = 0.01 lap u + 4 u (1 - u) by linear finite elements, on an L whose cells
 * shrink a thousandfold towards its inner corner:
 *
 *   M (u' - 4 u (1 - u)) = -0.01 K u.
 *
 * Stages alone would need thousands in each step. Given K's pattern, the integrator solves instead.
 * With a file's name it writes the triangles there, for plot_finite_elements.py. */
#include <arkode_extsts/arkode_extsts.h>
#include <math.h>
#include <nvector/nvector_serial.h>

#include "common/csv.h"
#include "problems/l_mesh.h"
#include "problems/releases.h"

static int diffusion(sunrealtype t, N_Vector y, N_Vector f, void* mesh) {
  lMeshTimes(((LMesh*)mesh)->stiffness, N_VGetArrayPointer(y), N_VGetArrayPointer(f));
  N_VScale(SUN_RCONST(-0.01), f, f);
  return 0;
}

static int growth(sunrealtype t, N_Vector y, N_Vector f, void* mesh) {
  N_VProd(y, y, f);
  N_VLinearSum(4, y, -4, f, f);
  return 0;
}

static bool solve(LMesh* mesh, N_Vector y) {
  ExtSTS mem = ExtSTS_Create(diffusion, NULL, growth, 0, y, y->sunctx);
  ExtSTSStepper stepper;
  sunrealtype t;
  const bool failed = ExtSTS_SetUserData(mem, mesh) || ExtSTS_SetMassMatrix(mem, mesh->mass) ||
                      ExtSTS_SetNodalTerms(mem, SUNFALSE, SUNTRUE) || ExtSTS_SetBlockSize(mem, 1) ||
                      ExtSTS_GetStepper(mem, &stepper) ||
                      ExtSTSStepper_SetSparsity(stepper, mesh->stiffness) ||
                      ExtSTS_SetTolerances(mem, SUN_RCONST(1e-3), SUN_RCONST(1e-6)) ||
                      ExtSTS_Evolve(mem, 2, y, &t, ARK_NORMAL);
  if (!failed) ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE);
  ExtSTS_Free(&mem);
  return !failed;
}

int main(int argc, char** argv) {
  SUNContext ctx;
  LMesh mesh;
  Csv csv;
  if (!csvOpen(&csv, argc > 1 ? argv[1] : NULL, "x,y,u") ||
      SUNContext_Create(NO_COMMUNICATOR, &ctx) || !lMeshCreate(&mesh, 24, 10, ctx))
    return 1;
  N_Vector y = N_VNew_Serial(mesh.nodes, ctx);
  sunrealtype* u = N_VGetArrayPointer(y);
  for (int i = 0; i < mesh.nodes; i++)
    u[i] = (sunrealtype)exp(-(pow(mesh.points[i][0] + 0.5, 2) + pow(mesh.points[i][1] - 0.3, 2)) /
                            0.02);

  const bool solved = solve(&mesh, y);
  for (int k = 0; solved && k < 3 * mesh.triangles; k++) {
    const int node = mesh.corners[k / 3][k % 3];
    csvRow(&csv, "%g,%g,%g", mesh.points[node][0], mesh.points[node][1], (double)u[node]);
  }
  if (solved) printf("u at the corner: %.4f\n", (double)u[mesh.nodes - 1]);

  N_VDestroy(y);
  lMeshFree(&mesh);
  SUNContext_Free(&ctx);
  return !(csvClose(&csv) && solved);
}

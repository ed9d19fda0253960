/* Reactions that are not local, solved with KLU. A strip is folded in the middle, and a fast
 * reaction carries a substance between the points that touch:
 *
 *   u_t = 0.01 u_xx + x + 1000 (u(1 - x)^2 - u(x)^2),   no flux at the ends,   u(x, 0) = 1.
 *
 * The reaction's Jacobian is a cross: neither blocks nor a narrow band. */
#include <arkode_extsts/arkode_extsts.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>

#include "common/progress.h"
#include "problems/releases.h"

enum { CELLS = 200, RATE = 1000 }; /* CELLS is even, so that no cell touches itself */

static int diffusion(sunrealtype t, N_Vector y, N_Vector ydot, void* data) {
  const sunrealtype* u = N_VGetArrayPointer(y);
  sunrealtype* f = N_VGetArrayPointer(ydot);
  const sunrealtype scale = SUN_RCONST(0.01) * CELLS * CELLS;
  f[0] = scale * (u[1] - u[0]);
  for (int i = 1; i < CELLS - 1; ++i) f[i] = scale * (u[i - 1] - 2 * u[i] + u[i + 1]);
  f[CELLS - 1] = scale * (u[CELLS - 2] - u[CELLS - 1]);
  return 0;
}

static int source(sunrealtype t, N_Vector y, N_Vector ydot, void* data) {
  sunrealtype* f = N_VGetArrayPointer(ydot);
  for (int i = 0; i < CELLS; ++i) f[i] = ((sunrealtype)i + SUN_RCONST(0.5)) / CELLS;
  return 0;
}

static int exchange(sunrealtype t, N_Vector y, N_Vector ydot, void* data) {
  const sunrealtype* u = N_VGetArrayPointer(y);
  sunrealtype* f = N_VGetArrayPointer(ydot);
  for (int i = 0, j = CELLS - 1; i < CELLS; ++i, --j) f[i] = RATE * (u[j] - u[i]) * (u[j] + u[i]);
  return 0;
}

/* In compressed rows. ARKODE has no difference quotients for a sparse matrix. */
static int exchangeJacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* data,
                            N_Vector temp1, N_Vector temp2, N_Vector temp3) {
  const sunrealtype* u = N_VGetArrayPointer(y);
  sunindextype* row_start = SUNSparseMatrix_IndexPointers(jacobian);
  sunindextype* column = SUNSparseMatrix_IndexValues(jacobian);
  sunrealtype* value = SUNSparseMatrix_Data(jacobian);
  sunindextype entries = 0;
  for (int i = 0, j = CELLS - 1; i < CELLS; ++i, --j) {
    row_start[i] = entries;
    column[entries] = i;
    value[entries++] = -2 * RATE * u[i];
    column[entries] = j;
    value[entries++] = 2 * RATE * u[j];
  }
  row_start[CELLS] = entries;
  return 0;
}

int main(void) {
  SUNContext ctx;
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx)) return 1;
  N_Vector y = N_VNew_Serial(CELLS, ctx);
  N_VConst(1, y);
  SUNMatrix matrix = SUNSparseMatrix(CELLS, CELLS, (sunindextype)2 * CELLS, CSR_MAT, ctx);
  SUNLinearSolver klu = SUNLinSol_KLU(y, matrix, ctx);

  const double start = wallSeconds();
  sunrealtype t;
  ExtSTS mem = ExtSTS_Create(diffusion, source, exchange, 0, y, ctx);
  const int failed = !klu || ExtSTS_SetTolerances(mem, SUN_RCONST(2e-6), SUN_RCONST(1e-10)) ||
                     ExtSTS_SetLinearSolver(mem, klu, matrix) ||
                     ExtSTS_SetJacFn(mem, exchangeJacobian) ||
                     ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL);
  if (!failed) {
    const sunrealtype* u = N_VGetArrayPointer(y);
    printf("Wall time:  %.3g s\n", wallSeconds() - start);
    printf("First cell: %.8f\nLast cell:  %.8f\n", (double)u[0], (double)u[CELLS - 1]);
    printf("Mean:       %.8f (exactly 1.5)\n", (double)N_VL1Norm(y) / CELLS);
    ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE);
  }

  ExtSTS_Free(&mem);
  SUNLinSolFree(klu);
  SUNMatDestroy(matrix);
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return failed;
}

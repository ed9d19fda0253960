/* u_t = 0.001 lap u + u (1 - u) on the unit square, which is fed through its left wall. */
#include <arkode_extsts/arkode_extsts.h>
#include <nvector/nvector_serial.h>

enum { N = 256, CELLS = N * N };

static int growth(sunrealtype t, const sunrealtype* u, sunrealtype* f, sunindextype first,
                  sunindextype cells, void* data) {
  for (sunindextype i = 0; i < cells; ++i) f[i] = u[i] * (1 - u[i]);
  return 0;
}

int main(void) {
  SUNContext ctx;
#if SUNDIALS_VERSION_MAJOR >= 7
  SUNContext_Create(SUN_COMM_NULL, &ctx);
#else
  SUNContext_Create(NULL, &ctx);
#endif
  N_Vector y = N_VNew_Serial(CELLS, ctx);
  N_VConst(0, y);
  sunrealtype t, dx = (sunrealtype)1 / N;

  ExtSTSGrid grid = ExtSTSGrid_Create(2, (sunindextype[]){N, N}, (sunrealtype[]){dx, dx}, 1, ctx);
  ExtSTSGrid_SetDiffusivity(grid, 0, 0.001);
  ExtSTSGrid_SetDirichlet(grid, 0, 0, 0, 1); /* species 0, axis 0, lower side */
  ExtSTSGrid_SetReaction(grid, growth);
  ExtSTS mem = ExtSTS_CreateOnGrid(grid, NULL, NULL, 0, y, ctx);
  int failed = ExtSTS_Evolve(mem, 10, y, &t, ARK_NORMAL);
  if (!failed) printf("mean u at t = 10: %.4f\n", (double)(N_VL1Norm(y) / CELLS));

  ExtSTS_Free(&mem);
  ExtSTSGrid_Free(&grid);
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return failed;
}

/* u_t = 0.01 u_xx - 0.5 u_x + 4 u (1 - u) on a ring of N points. */
#include <arkode_extsts/arkode_extsts.h>
#include <nvector/nvector_serial.h>

enum { N = 200 };

static int diffusion(sunrealtype t, N_Vector y, N_Vector ydot, void* data) {
  sunrealtype *u = N_VGetArrayPointer(y), *f = N_VGetArrayPointer(ydot);
  for (int i = 0; i < N; ++i) f[i] = (u[(i + N - 1) % N] - 2 * u[i] + u[(i + 1) % N]) * N * N / 100;
  return 0;
}

static int advection(sunrealtype t, N_Vector y, N_Vector ydot, void* data) {
  sunrealtype *u = N_VGetArrayPointer(y), *f = N_VGetArrayPointer(ydot);
  for (int i = 0; i < N; ++i) f[i] = (u[(i + N - 1) % N] - u[(i + 1) % N]) * N / 4;
  return 0;
}

static int reaction(sunrealtype t, N_Vector y, N_Vector ydot, void* data) {
  sunrealtype *u = N_VGetArrayPointer(y), *f = N_VGetArrayPointer(ydot);
  for (int i = 0; i < N; ++i) f[i] = 4 * u[i] * (1 - u[i]);
  return 0;
}

int main(void) {
  SUNContext ctx;
#if SUNDIALS_VERSION_MAJOR >= 7
  SUNContext_Create(SUN_COMM_NULL, &ctx);
#else
  SUNContext_Create(NULL, &ctx);
#endif
  N_Vector y = N_VNew_Serial(N, ctx);
  sunrealtype t, *u = N_VGetArrayPointer(y);
  for (int i = 0; i < N; ++i) u[i] = i < N / 10 ? 0.5 : 0.01;

  ExtSTS mem = ExtSTS_Create(diffusion, advection, reaction, 0, y, ctx);
  int failed = ExtSTS_SetTolerances(mem, 1e-5, 1e-9) ||
               ExtSTS_SetBlockSize(mem, 1) || /* the reaction at a point involves one unknown */
               ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL);
  if (!failed) printf("u(0.5, 1) = %.6f\n", (double)u[N / 2]);

  ExtSTS_Free(&mem);
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return failed;
}

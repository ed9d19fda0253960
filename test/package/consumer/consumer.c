/* Succeeds if y' = -y - y - y, y(0) = 1 reaches exp(-3). Valid as C and as C++. */
#include <arkode_extsts/arkode_extsts.h>
#include <nvector/nvector_serial.h>

static int decay(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t, (void)data;
  N_VScale(-1, y, f);
  return 0;
}

#ifndef SUN_COMM_NULL /* SUNDIALS 6 */
#define SUN_COMM_NULL NULL
#endif

int main(void) {
  SUNContext ctx;
  if (SUNContext_Create(SUN_COMM_NULL, &ctx)) return 1;
  N_Vector y = N_VNew_Serial(1, ctx);
  N_VConst(1, y);
  sunrealtype t;
  ExtSTS mem = ExtSTS_Create(decay, decay, decay, 0, y, ctx);
  const int failed = ExtSTS_SetBlockSize(mem, 1) || ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL);
  const double error = (double)N_VGetArrayPointer(y)[0] / 0.049787068 - 1;
  printf("relative error %.1e\n", error);
  ExtSTS_Free(&mem);
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return failed || !(-1e-2 < error && error < 1e-2);
}

/* Succeeds if a NaN from fE ends a run at fixed steps with ARK_ERR_FAILURE, and if loading the
 * library leaves the program's arithmetic as it was. */
#include <arkode_extsts/arkode_extsts.h>
#include <float.h>
#include <nvector/nvector_serial.h>
#include <string.h>

#ifdef KEEPS_SMALL_NUMBERS
static int flushesToZero(void) {
  volatile double small = DBL_MIN;
  small /= 4;
  return small == 0;
}
#else
static int flushesToZero(void) { return 0; } /* the program has asked for it */
#endif

static int decay(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t, (void)data;
  N_VScale(-1, y, f);
  return 0;
}

/* The NaN is written as bytes, which no flag can assume away. */
static int decayThenNan(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  decay(t, y, f, data);
  if (t > SUN_RCONST(0.5)) memset(N_VGetArrayPointer(f), 0xff, sizeof(sunrealtype));
  return 0;
}

int main(void) {
  SUNContext ctx;
  if (SUNContext_Create(0, &ctx)) return 1;
  N_Vector y = N_VNew_Serial(40, ctx);
  N_VConst(1, y);
  sunrealtype t = 0;
  ExtSTSStepper stepper = NULL;
  ExtSTS mem = ExtSTS_Create(decay, decayThenNan, NULL, 0, y, ctx);
  if (ExtSTS_SetFixedStep(mem, SUN_RCONST(0.125)) || ExtSTS_GetStepper(mem, &stepper) ||
      ExtSTSStepper_SetSpectralRadius(stepper, 1)) {
    return 1;
  }
  const int code = ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL);
  printf("code %d at t = %g; small numbers flushed: %d\n", code, (double)t, flushesToZero());
  ExtSTS_Free(&mem);
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return code != ARK_ERR_FAILURE || t != SUN_RCONST(0.5) || flushesToZero();
}

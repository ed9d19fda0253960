/* A wave in a sheet of heart tissue, with a cell model of 19 variables. It shows what to tell the
 * integrator about a dear reaction: its blocks, a scale for each variable, and the stimulus' end.
 */
#include <arkode_extsts/arkode_extsts.h>
#include <nvector/nvector_serial.h>

#include "problems/releases.h"
#include "problems/tissue.h"

/* Only the voltage diffuses, and it is the first field. */
static int diffusion(sunrealtype t, N_Vector y, N_Vector ydot, void* tissue) {
  N_VConst(0, ydot);
  tissueAddDiffusion(tissue, 1, N_VGetArrayPointer(y), N_VGetArrayPointer(ydot));
  return 0;
}

static int cells(sunrealtype t, N_Vector y, N_Vector ydot, void* tissue) {
  cellRates(tissueCells(tissue, t), N_VGetArrayPointer(y), N_VGetArrayPointer(ydot));
  return 0;
}

static bool stepTo(ExtSTS mem, sunrealtype end, N_Vector y, Tissue* tissue) {
  sunrealtype t = 0;
  int flag = ExtSTS_SetStopTime(mem, end);
  while (flag == ARK_SUCCESS) {
    flag = ExtSTS_Evolve(mem, end, y, &t, ARK_ONE_STEP);
    if (flag >= 0) tissueWatch(tissue, t, N_VGetArrayPointer(y));
  }
  return flag == ARK_TSTOP_RETURN;
}

int main(void) {
  const sunrealtype rtol = SUN_RCONST(1e-3);
  SUNContext ctx;
  Tissue tissue;
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx) || !tissueCreate(&tissue, (double[]){6, 2, 0}, 0.2))
    return 1;
  N_Vector y = N_VNew_Serial(CELL_VARIABLES * tissue.cells, ctx), atol = N_VClone(y);
  tissueInitialise(&tissue, N_VGetArrayPointer(y), N_VGetArrayPointer(atol));
  N_VScale(rtol, atol, atol);

  ExtSTS mem = ExtSTS_Create(diffusion, NULL, cells, 0, y, ctx);
  const bool failed = ExtSTS_SetUserData(mem, &tissue) ||
                      ExtSTS_SetBlockSize(mem, CELL_VARIABLES) ||
                      ExtSTS_SetBlockLayout(mem, EXTSTS_LAYOUT_FIELDS) ||
                      ExtSTS_SetVectorTolerances(mem, rtol, atol) ||
                      !stepTo(mem, STIMULUS_MS, y, &tissue) || !stepTo(mem, 15, y, &tissue);
  if (!failed) {
    printf("The far corner is activated at %.3f ms\n", (double)tissue.activation[tissue.cells - 1]);
    ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE);
  }

  ExtSTS_Free(&mem);
  N_VDestroy(atol);
  N_VDestroy(y);
  tissueFree(&tissue);
  SUNContext_Free(&ctx);
  return failed;
}

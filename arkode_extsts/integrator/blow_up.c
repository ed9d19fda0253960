/* Fixed steps have no error test, but one that is too long for fE need not pass for a success. A
 * true solution that grows keeps roughly its shape from one step to the next; an instability does
 * not. */
#include <tgmath.h>

#include "arkode_extsts/integrator/integrator.h"

enum { MAX_WILD_DOUBLINGS = 4 };

/* Between the last two states, each scaled to size 1: from 0 to 2. */
static sunrealtype changeOfShape(ExtSTS mem, sunrealtype size) {
  extstsLinearSum(kernelOf(mem), 1 / size, mem->engine.y, -1 / mem->watch.last_size,
                  mem->history.y[END], mem->scratch);
  sunrealtype change = extstsSize(kernelOf(mem), mem->scratch);
  extstsSumOverProcesses(mem->scratch, 1, &change);
  return change;
}

int extstsWatchForBlowUp(ExtSTS mem, sunrealtype size) {
  BlowUpWatch* watch = &mem->watch;
  if (!isnormal(watch->last_size)) {
    *watch = (BlowUpWatch){.calm_size = size};
  } else if (size > 2 * watch->calm_size) {
    const int wild = changeOfShape(mem, size) > SUN_RCONST(0.5) ? watch->wild_doublings + 1 : 0;
    if (wild == MAX_WILD_DOUBLINGS) {
      return extstsFail(mem->stepper, ARK_ERR_FAILURE, false,
                        "the fixed step %Lg is unstable: y keeps doubling while it changes shape "
                        "with every step; start again with a smaller one, or with adaptive steps",
                        (long double)mem->sizes.fixed);
    }
    watch->wild_doublings = wild;
    watch->calm_size = size;
  }
  watch->last_size = size;
  return ARK_SUCCESS;
}

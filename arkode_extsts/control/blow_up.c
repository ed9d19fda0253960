#include "arkode_extsts/control/blow_up.h"

#include <tgmath.h>

enum { MAX_WILD_DOUBLINGS = 4 };

int extstsWatchForBlowUp(BlowUpWatch* watch, Workspace* work, sunrealtype h, N_Vector y0,
                         N_Vector y1, sunrealtype size) {
  if (!isnormal(watch->last_size)) {
    *watch = (BlowUpWatch){.calm_size = size};
  } else if (size > 2 * watch->calm_size) {
    /* Between the two states, each scaled to size 1: from 0 to 2. */
    const sunrealtype change_of_shape =
        extstsSize(work->space, &(VectorSum){2, {1 / size, -1 / watch->last_size}, {y1, y0}});
    const int wild = change_of_shape > SUN_RCONST(0.5) ? watch->wild_doublings + 1 : 0;
    if (wild == MAX_WILD_DOUBLINGS) {
      return extstsFail(work, ARK_ERR_FAILURE, false,
                        "the fixed step %Lg is unstable: y keeps doubling while it changes shape "
                        "with every step; start again with a smaller one, or with adaptive steps",
                        (long double)h);
    }
    watch->wild_doublings = wild;
    watch->calm_size = size;
  }
  watch->last_size = size;
  return ARK_SUCCESS;
}

#include "arkode_extsts/bare/control.h"

#include <tgmath.h>

#include "support/message.h"

/* ARKODE takes a limit of 1 for its default. */
static const sunrealtype LEAST_GROWTH = SUN_RCONST(1.0001);
static const sunrealtype MOST_GROWTH = 10;

int extstsControlAttach(Control* control, void* arkode_mem) {
  /* MRIStep picks its first step from the slow terms alone. */
  enum { FAILURES_IN_A_STEP = 40 };
  TRY(extstsAllowFailures(arkode_mem, FAILURES_IN_A_STEP));
  *control = (Control){arkode_mem, .t = NAN, .longest = INFINITY, .growth_next = 1};
  return ARK_SUCCESS;
}

sunrealtype extstsControlBegin(Control* control, sunrealtype t) {
  extstsSetFailureShrink(control->arkode_mem, 0); /* the default, for Newton's failures */
  control->growth_now = t == control->t ? 1 : control->growth_next;
  control->t = t;
  const sunrealtype fitting = control->longest / fabs(control->attempt.h);
  control->longest = INFINITY;
  return fitting < SUN_RCONST(0.9) ? fitting : 1;
}

void extstsControlAllow(Control* control, sunrealtype factor) {
  const sunrealtype h = fabs(control->attempt.h);
  control->longest = fmin(control->longest, factor * h);
  const sunrealtype growth = control->longest / (control->growth_now * h);
  control->growth_next = fmin(fmax(growth, LEAST_GROWTH), MOST_GROWTH);
  extstsSetMaxGrowth(control->arkode_mem, control->growth_next);
}

void extstsControlShrink(Control* control, sunrealtype factor) {
  control->longest = INFINITY;
  extstsSetFailureShrink(control->arkode_mem, factor);
}

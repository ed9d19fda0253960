#include "arkode_extsts/integrator/resolution.h"

#include <tgmath.h>

/* Of the tolerance, in each rounding of t. */
static const sunrealtype BLUR_ALLOWANCE = SUN_RCONST(0.1);

/* A jump lies between two times only, so the terms must change this often in a row. */
enum { TICKS = 2 };

static int evaluateAt(ExtSTS mem, sunrealtype t, N_Vector f) {
  Workspace* work = &mem->work;
  work->clock = (Clock){.origin = t, .first = t};
  N_Vector y = extstsTakeSum(work->space, TIMES(1, mem->history.y[END])); /* a hook may spoil it */
  extstsEvaluateSum(work, extstsAllTerms(work), 0, y, f);
  extstsRelease(extstsPoolOf(work), &y);
  return extstsAgree(work, 0, NULL);
}

/* Whether the terms change by too much at each of the next ticks of the time. */
static bool isBlurred(ExtSTS mem, N_Vector f[2]) {
  const StepSizes* sizes = &mem->sizes;
  sunrealtype t = mem->history.t;
  if (evaluateAt(mem, t, f[0])) return false;
  for (int tick = 1; tick <= TICKS; tick++) {
    const sunrealtype next = extstsNextTime(sizes, t);
    if (sizes->stops && (sunrealtype)sizes->direction * (next - sizes->stop_time) > 0) return false;
    if (evaluateAt(mem, next, f[tick % 2])) return false;
    const VectorSum blur = {2, {next - t, t - next}, {f[0], f[1]}};
    if (!(inTolerances(mem, &blur) > BLUR_ALLOWANCE)) return false;
    t = next;
  }
  return true;
}

int extstsCheckResolution(ExtSTS mem) {
  enum { FEW_ROUNDINGS = 2 };
  Workspace* work = &mem->work;
  const sunrealtype t = mem->history.t;
  if (!extstsIsAdaptive(&mem->sizes) || mem->history.excess != 0 ||
      mem->sizes.next > FEW_ROUNDINGS * extstsTimeFuzz(t, 0)) {
    return ARK_SUCCESS;
  }
  Pool* pool = extstsPoolOf(work);
  N_Vector f[2] = {extstsTake(pool), extstsTake(pool)};
  const bool blurred = isBlurred(mem, f);
  extstsRelease(pool, &f[1]);
  extstsRelease(pool, &f[0]);
  /* The attempt will meet a failure that it can retry by itself. */
  if (work->failure.smaller_step_may_help) extstsClearFailure(work);
  if (!blurred) return work->failure.code;
  return extstsFail(work, ARK_ERR_FAILURE, false,
                    "the terms change by more than the tolerance allows within the rounding of t; "
                    "count the time from a later origin");
}

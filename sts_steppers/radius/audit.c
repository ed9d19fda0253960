#include "sts_steppers/radius/audit.h"

#include <tgmath.h>

enum { MIN_ITERATIONS = 2, MAX_ITERATIONS = 6, TIMES_PROBED = 8, MAX_RAISES = 20, RAISE = 4 };

void extstsPrepareAudit(Radius* radius, Workspace* work, N_Vector fd) {
  if (radius->known.calm_size > 0) return;
  /* Halved, so that any growth at first is looked into. */
  const sunrealtype size = extstsSize(work->space, TIMES(SUN_RCONST(0.5), fd));
  if (isfinite(size)) radius->known.calm_size = fmax(size, SUN_SMALL_REAL);
}

/* The radius at (t, y), as seen from mode. A pre-RHS hook gets a copy, since t may not be y's. */
static int probe(Radius* radius, Workspace* work, sunrealtype t, sunrealtype h, N_Vector y,
                 N_Vector mode, sunrealtype* estimate) {
  Pool* pool = extstsPoolOf(work);
  y = work->before_rhs.call ? extstsTakeSum(work->space, TIMES(1, y)) : extstsShare(pool, y);
  Slopes slopes = {{0}};
  const PowerIteration iteration = {.site = {extstsOnly(DIFFUSION), t, h, y, .slopes = &slopes},
                                    .mode = mode,
                                    .warm = true,
                                    .min_iterations = MIN_ITERATIONS,
                                    .max_iterations = MAX_ITERATIONS};
  radius->evals++;
  int code = extstsFillSlopes(work, extstsOnly(DIFFUSION), t, y, &slopes);
  if (code == ARK_SUCCESS) code = extstsRadiusIterate(radius, work, iteration, estimate);
  extstsDropSlopes(work, EVERY_TERM, &slopes);
  extstsRelease(pool, &y);
  return code;
}

/* Looks at the step's end, and after a violent jump also inside it. Stops at a radius that is too
 * large. */
static int search(Radius* radius, Workspace* work, const TakenStep* step, N_Vector mode,
                  sunrealtype* found) {
  const bool violent = !step->y_end || !(step->fd_size <= 8 * radius->known.calm_size);
  const sunrealtype t_end = step->t + step->h;
  for (int i = 0; i < (violent ? TIMES_PROBED : 1); i++) {
    const sunrealtype t = t_end - step->h * (sunrealtype)i / TIMES_PROBED;
    TRY(probe(radius, work, t, step->h, step->y_start, mode, found));
    if (*found > step->stable_radius) return ARK_SUCCESS;
  }
  if (!step->y_end) return ARK_SUCCESS;
  TRY(probe(radius, work, t_end, step->h, step->y_end, mode, found));
  /* An unstable step may have left a y_end with a far larger radius than the true solution's. */
  if (*found > RAISE * step->stable_radius) *found = RAISE * step->stable_radius;
  return ARK_SUCCESS;
}

/* Sets *found above the stable radius if there is such a mode. A failure of the attempt stays,
 * unless the search has one of its own. */
static int lookForMode(Radius* radius, Workspace* work, const TakenStep* step, sunrealtype* found) {
  Pool* pool = extstsPoolOf(work);
  N_Vector mode = step->end->f[DIFFUSION];
  step->end->f[DIFFUSION] = NULL;
  if (!mode) mode = extstsTakeSum(work->space, &(VectorSum){0}); /* which asks for noise */
  const int outcome = work->failure.code;
  work->failure.code = ARK_SUCCESS;
  const int code = search(radius, work, step, mode, found);
  if (code == ARK_SUCCESS) work->failure.code = outcome;
  if (code == ARK_SUCCESS && *found > step->stable_radius) {
    extstsReplace(pool, &radius->known.mode, extstsShare(pool, mode));
  }
  extstsRelease(pool, &mode);
  return code;
}

/* From a cold start the stiffness may arise only inside the step, where nothing can be probed once
 * it has overflowed. So more stages are tried, and given up again if they do not help. */
static sunrealtype guess(Audit* audit, Radius* radius, const TakenStep* step) {
  struct RadiusKnowledge* known = &radius->known;
  if (audit->guesses++ == 0) {
    audit->estimate_before = known->estimate;
    audit->too_small_before = known->given_too_small;
  }
  const sunrealtype guessed = RAISE * step->stable_radius;
  if (2 * guessed <= step->radius_at_cap && audit->raises < MAX_RAISES) return guessed;
  known->estimate = audit->estimate_before;
  known->given_too_small = audit->too_small_before;
  return 0;
}

int extstsAudit(Audit* audit, Radius* radius, Workspace* work, const TakenStep* step, bool* again) {
  struct RadiusKnowledge* known = &radius->known;
  const int outcome = work->failure.code;
  *again = false;
  const bool may_be_unstable = outcome == ARK_ERR_FAILURE || outcome == ARK_CONV_FAILURE;
  if ((outcome != ARK_SUCCESS && !may_be_unstable) || isinf(step->stable_radius)) return outcome;
  if (outcome == ARK_SUCCESS && audit->guesses == 0 && step->fd_size <= 2 * known->calm_size) {
    known->calm_size = fmax(fmin(known->calm_size, step->fd_size), SUN_SMALL_REAL);
    return ARK_SUCCESS;
  }

  sunrealtype found = 0;
  if (outcome == ARK_SUCCESS || audit->guesses == 0) TRY(lookForMode(radius, work, step, &found));
  if (!(found > step->stable_radius) && outcome != ARK_SUCCESS) found = guess(audit, radius, step);
  if (!(found > step->stable_radius)) {
    if (outcome == ARK_SUCCESS) known->calm_size = step->fd_size;
    return outcome;
  }
  extstsRadiusRaise(radius, work, found);
  *again = audit->raises++ < MAX_RAISES;
  if (*again) return ARK_SUCCESS;
  return extstsFail(work, ARK_INNERSTEP_FAIL, true,
                    "the spectral radius of fD keeps growing within one step, and has passed %Lg",
                    (long double)found);
}

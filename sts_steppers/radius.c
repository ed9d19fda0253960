#include "sts_steppers/radius.h"

#include <tgmath.h>

#include "sts_steppers/power_iteration.h"

static const sunrealtype GIVEN_SAFETY = SUN_RCONST(1.01);
static const sunrealtype ESTIMATE_SAFETY = SUN_RCONST(1.1);

/* A renewal from the last mode takes 2 evaluations of fD, so it stays under 2% of the work. */
enum { RENEW_AFTER_STEPS = 25, RENEW_AFTER_EVALS = 400 };
enum { COLD_ITERATIONS = 6, WARM_ITERATIONS = 2, MAX_ITERATIONS = 40, AUDIT_ITERATIONS = 6 };
enum { TIMES_PROBED = 8 };

void extstsRadiusForget(Radius* radius) { radius->known = (struct RadiusKnowledge){0}; }

void extstsRadiusDoubt(Radius* radius) {
  radius->known.current = false;
  radius->known.doubted = true;
}

static bool usesEstimate(const Radius* radius) {
  return radius->source == RADIUS_ESTIMATED || radius->known.given_too_small;
}

static sunrealtype maxOrNan(sunrealtype a, sunrealtype b) { return isnan(a) || a > b ? a : b; }

sunrealtype extstsRadiusValue(const Radius* radius) {
  return maxOrNan(radius->known.given, radius->known.estimate);
}

sunrealtype extstsRadiusWithSafety(const Radius* radius) {
  const sunrealtype for_given = radius->safety > 0 ? radius->safety : GIVEN_SAFETY;
  const bool chosen_for_estimate = radius->safety > 0 && radius->source == RADIUS_ESTIMATED;
  const sunrealtype for_estimate = chosen_for_estimate ? radius->safety : ESTIMATE_SAFETY;
  return maxOrNan(for_given * radius->known.given, for_estimate * radius->known.estimate);
}

static void keepEstimate(Radius* radius, const Diffusion* diffusion, sunrealtype estimate) {
  radius->known.estimate = usesEstimate(radius) ? estimate : 0;
  radius->known.has_mode = estimate > 0;
  radius->known.steps_since = 0;
  radius->known.evals_then = diffusion->evals;
}

static int iterate(Radius* radius, Diffusion* diffusion, PowerIteration iteration,
                   sunrealtype* estimate) {
  const long evals_before = diffusion->evals;
  iteration.upwards_only = radius->known.upwards_only;
  int flag = extstsPowerIterate(diffusion, &iteration, estimate);
  if (!flag && isnan(*estimate) && !iteration.upwards_only) {
    iteration.upwards_only = true;
    flag = extstsPowerIterate(diffusion, &iteration, estimate);
  }
  if (!flag && isnan(*estimate)) {
    iteration.gentle_start = true;
    flag = extstsPowerIterate(diffusion, &iteration, estimate);
  }
  radius->known.upwards_only = flag > 0 || (iteration.upwards_only && !isnan(*estimate));
  radius->evals += diffusion->evals - evals_before;
  radius->updates++;
  return flag;
}

static int estimateRadius(Radius* radius, Diffusion* diffusion, sunrealtype t, sunrealtype h,
                          N_Vector y) {
  const bool warm = radius->known.has_mode;
  const PowerIteration iteration = {.t = t,
                                    .h = h,
                                    .y = y,
                                    .mode = diffusion->work.mode,
                                    .warm = warm,
                                    .min_iterations = warm ? WARM_ITERATIONS : COLD_ITERATIONS,
                                    .max_iterations = MAX_ITERATIONS};
  sunrealtype estimate = 0;
  radius->known.has_mode = false; /* should it fail midway */
  const int flag = iterate(radius, diffusion, iteration, &estimate);
  if (flag) return flag;
  if (!usesEstimate(radius))
    radius->known.given_too_small = estimate > extstsRadiusWithSafety(radius);
  keepEstimate(radius, diffusion, estimate);
  return 0;
}

/* Processes must take the same number of stages, even if each was given its own radius. */
static sunrealtype largestGiven(sunrealtype size, const Workspace* work) {
  const sunrealtype largest = extstsMaxOverProcesses(isnan(size) ? INFINITY : size, work->f);
  return isfinite(largest) ? largest : NAN;
}

static int askCallback(Radius* radius, Diffusion* diffusion, sunrealtype t, N_Vector y) {
  const Workspace* work = &diffusion->work;
  sunrealtype real = 0;
  sunrealtype imaginary = 0;
  radius->updates++;
  const int flag = radius->callback(t, y, work->f0, &real, &imaginary, diffusion->user_data,
                                    work->f, work->z[0], work->z[1]);
  if (flag) real = imaginary = 0;
  radius->known.given = largestGiven(hypot(real, imaginary), work);
  radius->known.imaginary = largestGiven(fabs(imaginary), work);
  return extstsNoteFlag(&diffusion->faults, flag, "the eigenvalue callback", t, NULL);
}

int extstsRadiusUpdate(Radius* radius, Diffusion* diffusion, sunrealtype t, sunrealtype h,
                       N_Vector y, bool* f0_is_current) {
  struct RadiusKnowledge* known = &radius->known;
  const bool is_old = !known->current || ++known->steps_since >= RENEW_AFTER_STEPS ||
                      diffusion->evals - known->evals_then >= RENEW_AFTER_EVALS;
  const bool estimate_is_due = known->doubted || (usesEstimate(radius) && is_old);
  known->doubted = false;
  const bool needs_f0 =
      estimate_is_due || !known->has_calm_size || radius->source == RADIUS_CALLBACK;
  int flag = needs_f0 && !*f0_is_current ? extstsEvaluate(diffusion, t, y, diffusion->work.f0) : 0;
  if (flag) return flag;
  *f0_is_current = *f0_is_current || needs_f0;

  if (!known->has_calm_size) {
    known->calm_size = extstsSize(diffusion->kernel, diffusion->work.f0);
    extstsSumOverProcesses(y, 1, &known->calm_size);
    known->calm_size /= 2; /* so that any growth at first is looked into */
    known->has_calm_size = isfinite(known->calm_size);
  }
  if (radius->source == RADIUS_CONSTANT && !known->current) {
    known->given = largestGiven(radius->constant, &diffusion->work);
  }
  if (radius->source == RADIUS_CALLBACK) flag = askCallback(radius, diffusion, t, y);
  if (!flag && estimate_is_due) flag = estimateRadius(radius, diffusion, t, h, y);
  known->current = !flag && !isnan(extstsRadiusValue(radius));
  return flag;
}

/* The radius at (t, y), as seen from work.f, which becomes the mode. */
static int probe(Radius* radius, Diffusion* diffusion, sunrealtype t, sunrealtype h, N_Vector y,
                 sunrealtype* estimate) {
  const PowerIteration iteration = {.t = t,
                                    .h = h,
                                    .y = y,
                                    .mode = diffusion->work.f,
                                    .warm = true,
                                    .min_iterations = WARM_ITERATIONS,
                                    .max_iterations = AUDIT_ITERATIONS};
  radius->evals++;
  const int flag = extstsEvaluate(diffusion, t, y, diffusion->work.f0);
  return flag ? flag : iterate(radius, diffusion, iteration, estimate);
}

/* Looks at the step's end, and after a violent jump also inside it. Stops at a radius that is too
 * large. */
static int search(Radius* radius, Diffusion* diffusion, const TakenStep* step, sunrealtype* found) {
  const bool violent = !(step->fd_size <= 8 * radius->known.calm_size);
  for (int i = 0; i < (violent ? TIMES_PROBED : 1); i++) {
    const sunrealtype t = step->t_end - step->h * (sunrealtype)i / TIMES_PROBED;
    const int flag = probe(radius, diffusion, t, step->h, step->y_start, found);
    if (flag || *found > step->stable_radius) return flag;
  }
  if (!step->y_end) return 0;
  const int flag = probe(radius, diffusion, step->t_end, step->h, step->y_end, found);
  /* An unstable step may have left a y_end with a far larger radius than the true solution's. */
  if (*found > 4 * step->stable_radius) *found = 4 * step->stable_radius;
  return flag;
}

int extstsRadiusAudit(Radius* radius, Diffusion* diffusion, const TakenStep* step, bool* unstable) {
  struct RadiusKnowledge* known = &radius->known;
  *unstable = false;
  if (step->fd_size <= 2 * known->calm_size) {
    known->calm_size = fmin(known->calm_size, step->fd_size);
    return 0;
  }

  sunrealtype found = 0;
  const int flag = search(radius, diffusion, step, &found);
  if (flag || extstsAgreeOnFaults(&diffusion->faults, step->y_start)) return diffusion->faults.flag;

  *unstable = found > step->stable_radius;
  if (*unstable) {
    extstsCopy(diffusion->kernel, diffusion->work.f, diffusion->work.mode);
    known->given_too_small = radius->source != RADIUS_ESTIMATED;
    keepEstimate(radius, diffusion, found);
  } else if (step->y_end) {
    known->calm_size = step->fd_size;
  }
  return 0;
}

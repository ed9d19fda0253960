#include "arkode_extsts/bare/steps.h"

#include <tgmath.h>

#include "arkode_extsts/stepper/end_check.h"
#include "sts_steppers/audit.h"

static const sunrealtype SAFETY = SUN_RCONST(0.9);

int extstsBareVectors(const Sts* sts, bool tests_error) {
  enum { STEP = 6, ERROR_TEST = 2 + END_CHECK_VECTORS };
  return STEP + (tests_error ? ERROR_TEST : 0) + (extstsHasForms(&sts->forms) ? TRIAL_VECTORS : 0);
}

static const StsMethod* methodOf(const Sts* sts) {
  return sts->named_method ? sts->named_method : extstsMethodAt(0);
}

static sunrealtype lengthOf(const BareStep* step) { return step->span->t1 - step->span->t0; }

static int prepare(BareStep* step, StsAttempt* attempt) {
  Workspace* work = step->work;
  const Interval* span = step->span;
  Slopes* slopes = &step->starts->slopes;
  *attempt = extstsStsAttempt(step->sts, methodOf(step->sts));
  if (span->powers > MAX_POWERS) {
    return extstsFail(work, ARK_INVALID_TABLE, false, "the table has more than %d matrices",
                      MAX_POWERS);
  }
  TRY(extstsFillSlopes(work, extstsOnly(DIFFUSION), span->t0, span->y, slopes));
  const Site site = {.t = span->t0, .h = lengthOf(step), .y = span->y, .slopes = slopes};
  TRY(extstsRadiusUpdate(&step->sts->radius, work, site));
  *attempt = extstsStsAttempt(step->sts, attempt->method);
  return ARK_SUCCESS;
}

static int advance(BareStep* step, StsAttempt* attempt, StsStep* taken) {
  const Interval* span = step->span;
  Forcing forcing = {.shift = span->shift, .scale = span->scale};
  if (span->powers > 0) forcing.constant = *TIMES(1, span->forcing[0]);
  for (int k = 1; k < span->powers; k++) forcing.higher[forcing.degree++] = span->forcing[k];
  taken->t = span->t0;
  taken->h = lengthOf(step);
  taken->forcing = &forcing;
  taken->slopes = step->starts->slopes;
  taken->y = span->y;
  taken->in_place = true;
  step->starts->slopes = (Slopes){{0}};
  const int code = extstsAdvance(step->sts, step->work, attempt, taken);
  taken->forcing = NULL;
  return code;
}

static int attemptUntested(BareStep* step, StsAttempt* attempt, sunrealtype* fd_size) {
  Workspace* work = step->work;
  const Interval* span = step->span;
  int code = prepare(step, attempt);
  if (code == ARK_SUCCESS) {
    extstsPrepareAudit(&step->sts->radius, work, step->starts->slopes.f[DIFFUSION]);
    code = advance(step, attempt, &(StsStep){0});
  }
  if (code == ARK_SUCCESS) {
    extstsFillSlopes(work, extstsOnly(DIFFUSION), span->t1, span->y, &step->end);
  }
  EndSizes sizes;
  code = extstsMeasureEnd(work, span->y, &step->end, &sizes);
  *fd_size = sizes.diffusion;
  return code;
}

int extstsStepUntilStable(BareStep* step, bool is_fixed) {
  Workspace* work = step->work;
  const sunrealtype h = lengthOf(step);
  Audit audit = {0};
  for (;;) {
    StsAttempt attempt;
    TakenStep taken = {step->span->t0, h, step->starts->kept, .end = &step->end};
    if (attemptUntested(step, &attempt, &taken.fd_size) == ARK_SUCCESS) taken.y_end = step->span->y;
    taken.stable_radius = attempt.stable_radius;
    taken.radius_at_cap = is_fixed ? extstsLargestBound(step->sts, attempt.method) / fabs(h) : 0;
    bool again = false;
    const int code = extstsAudit(&audit, &step->sts->radius, work, &taken, &again);
    if (code == ARK_SUCCESS && !again) return code;
    extstsDropSlopes(work, EVERY_TERM, &step->end);
    extstsDropSlopes(work, EVERY_TERM, &step->starts->slopes);
    extstsCopy(work->space, step->starts->kept, step->span->y);
    if (!again) return code;
    extstsClearFailure(work);
  }
}

void extstsCloseOpening(Workspace* work, Opening* opening) {
  extstsRelease(extstsPoolOf(work), &opening->y);
  extstsDropSlopes(work, EVERY_TERM, &opening->slopes);
  opening->widest_gap = 0;
}

static int checkEnd(BareStep* step, const Control* control, Opening* opening, N_Vector weights,
                    sunrealtype* error) {
  const Watched groups[] = {{extstsOnly(DIFFUSION), .gap = opening->widest_gap},
                            {extstsOnly(EXPLICIT), .gap = extstsTableGap(control->attempt.h)}};
  const int count = 2;
  for (int i = 0; i < count; i++) {
    TRY(extstsFillSlopes(step->work, groups[i].terms, control->t, opening->y, &opening->slopes));
    TRY(extstsFillSlopes(step->work, groups[i].terms, step->span->t1, step->span->y, &step->end));
  }
  const StepEnds ends = {control->t, step->span->t1 - control->t,
                         opening->y, step->span->y,
                         weights,    &opening->slopes,
                         &step->end, .wary = false};
  return extstsCheckEnd(step->work, &ends, count, groups, error);
}

/* Of the STS step, and if it ends the time step, of that. */
static int findError(BareStep* step, const Control* control, Opening* opening, StsStep* taken,
                     sunrealtype* error) {
  Workspace* work = step->work;
  N_Vector weights = extstsTake(extstsPoolOf(work));
  ARKODE_CALL(GetErrWeights)(control->arkode_mem, weights);
  const VectorSum estimate = extstsStsError(taken, 1, step->starts->kept);
  extstsPass(work->space, 1, &(Formula){&estimate, .weights = weights, .mean_square = error});
  extstsRelease(extstsPoolOf(work), &taken->middle);
  int code = extstsAgree(work, 1, error);
  *error = sqrt(*error);
  if (code == ARK_SUCCESS && !isfinite(*error)) code = extstsFailAsNotFinite(work);

  const sunrealtype h = control->attempt.h;
  const sunrealtype short_of_end = fabs(control->t + h - step->span->t1);
  if (code == ARK_SUCCESS && *error <= 1 &&
      short_of_end <= 100 * SUN_UNIT_ROUNDOFF * (fabs(control->t) + fabs(h))) {
    sunrealtype at_end = 0;
    code = checkEnd(step, control, opening, weights, &at_end);
    *error = fmax(*error, at_end);
  }
  extstsDropSlopes(work, EVERY_TERM, &step->end);
  extstsRelease(extstsPoolOf(work), &weights);
  return code;
}

int extstsStepWithErrorTest(BareStep* step, Control* control, Opening* opening) {
  Workspace* work = step->work;
  Pool* pool = extstsPoolOf(work);
  StsAttempt attempt;
  StsStep taken = {.keeps_middle = step->sts->control_error};
  int code = prepare(step, &attempt);
  const sunrealtype for_cap =
      SUN_RCONST(0.99) * extstsLongestStsStep(step->sts, &attempt) / fabs(lengthOf(step));
  if (code == ARK_SUCCESS && taken.keeps_middle && !opening->y) {
    opening->y = extstsShare(pool, step->starts->kept);
    opening->slopes.f[DIFFUSION] = extstsShare(pool, step->starts->slopes.f[DIFFUSION]);
  }
  if (code == ARK_SUCCESS) code = advance(step, &attempt, &taken);
  if (code == ARK_INNERSTEP_FAIL && for_cap < SUN_RCONST(0.99))
    extstsControlShrink(control, for_cap);
  opening->widest_gap = fmax(opening->widest_gap, attempt.widest_gap);

  sunrealtype error = 0;
  if (code == ARK_SUCCESS && taken.keeps_middle) {
    code = findError(step, control, opening, &taken, &error);
  } else {
    code = extstsMeasureEnd(work, step->span->y, &step->end, &(EndSizes){0});
  }
  TRY(code);
  const sunrealtype for_error = SAFETY / sqrt(fmax(error, SUN_UNIT_ROUNDOFF));
  if (error <= 1) {
    extstsControlAllow(control, fmin(for_error, for_cap));
    return ARK_SUCCESS;
  }
  const bool failed_before = control->growth_now == 1;
  extstsControlShrink(
      control, fmax(fmin(for_error, failed_before ? SUN_RCONST(0.3) : SAFETY), SUN_RCONST(0.1)));
  return extstsFail(work, ARK_ERR_FAILURE, true, "the STS step failed its error test");
}

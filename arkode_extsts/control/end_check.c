#include "arkode_extsts/control/end_check.h"

#include <tgmath.h>

#include "sts_steppers/radius/difference.h"

/* The bounds are for the worst place of a jump, and a run has few jumps. So they may exceed the
 * tolerance by this much. */
static const sunrealtype ALLOWANCE = 4;

sunrealtype extstsTableGap(sunrealtype h) { return SUN_RCONST(0.4) * fabs(h); }

int extstsFailAsNotFinite(Workspace* work) {
  return extstsFail(work, ARK_ERR_FAILURE, true,
                    "the solution is not finite: a callback gave NaN or infinity, or the step is "
                    "unstable");
}

int extstsMeasureEnd(Workspace* work, N_Vector y, const Slopes* end, EndSizes* sizes) {
  enum { STATE = TERMS, MEASURED };
  sunrealtype sums[MEASURED] = {0};
  VectorSum vectors[MEASURED];
  Formula formulas[MEASURED];
  int count = 0;
  for (int i = 0; i < MEASURED && work->failure.code == ARK_SUCCESS; i++) {
    vectors[i] = *TIMES(1, i == STATE ? y : end->f[i]);
    if (vectors[i].x[0]) formulas[count++] = (Formula){&vectors[i], .size = &sums[i]};
  }
  if (count > 0) extstsPass(work->space, count, formulas);
  const int code = extstsAgree(work, MEASURED, sums);
  *sizes = (EndSizes){sums[STATE], sums[DIFFUSION]};
  for (int i = 0; i < MEASURED && code == ARK_SUCCESS; i++) {
    if (!isfinite(sums[i])) return extstsFailAsNotFinite(work);
  }
  return code;
}

static sunrealtype shareOf(const StepEnds* step, const Watched* group) {
  return group->gap / fabs(step->h);
}

/* At least h times a jump anywhere in the step. The factor h keeps its squares in range. */
static VectorSum changeOf(const StepEnds* step, const Watched* group) {
  VectorSum change = {0};
  const sunrealtype c = group->between_at;
  const sunrealtype scale = group->between ? step->h / fmin(c, 1 - c) : step->h;
  extstsAddSlopes(&change, group->between ? scale * (1 - c) : -scale, step->start, group->terms);
  extstsAddSlopes(&change, group->between ? scale * c : scale, step->end, group->terms);
  if (group->between) extstsAddToSum(&change, -scale, group->between);
  if (group->predicted) extstsAddSums(&change, -1, group->predicted);
  return change;
}

/* Leaves h d in unevenness. */
static int measureUnevenness(Workspace* work, const StepEnds* step, TermSet terms, sunrealtype c,
                             N_Vector unevenness, sunrealtype* norm) {
  N_Vector middle = extstsTakeSum(work->space, &(VectorSum){2, {1 - c, c}, {step->y0, step->y1}});
  const int code = extstsEvaluateSum(work, terms, step->t + c * step->h, middle, unevenness);
  extstsRelease(extstsPoolOf(work), &middle);
  TRY(code);
  VectorSum d = *TIMES(-step->h / c, unevenness);
  extstsAddSlopes(&d, step->h * (1 - c) / c, step->start, terms);
  extstsAddSlopes(&d, step->h, step->end, terms);
  extstsPass(work->space, 1,
             &(Formula){&d, .out = unevenness, .weights = step->weights, .mean_square = norm});
  TRY(extstsAgree(work, 1, norm));
  *norm = sqrt(*norm);
  return isfinite(*norm) ? ARK_SUCCESS : extstsFailAsNotFinite(work);
}

static int lookCloser(Workspace* work, const StepEnds* step, const Watched* group, sunrealtype c,
                      sunrealtype* error) {
  N_Vector unevenness = extstsTake(extstsPoolOf(work));
  sunrealtype norm = 0;
  sunrealtype damping = 0;
  int code = measureUnevenness(work, step, group->terms, c, unevenness, &norm);
  const sunrealtype notable =
      ALLOWANCE / 4 / shareOf(step, group); /* the controller should see it coming */
  if (code == ARK_SUCCESS && norm > notable && step->blocks) {
    extstsNewtonFilter(step->blocks, work->space, step->weights, &unevenness);
    norm = extstsNorm(work->space, TIMES(1, unevenness), step->weights);
  }
  if (code == ARK_SUCCESS && norm > notable) {
    const Site site = {group->terms, step->t + step->h, step->h, step->y1, .slopes = step->end};
    code = extstsMeasureDamping(work, &site, unevenness, step->weights, norm,
                                copysign(group->gap, step->h), &damping);
    *error = fmax(*error, shareOf(step, group) * norm / (1 + damping) / ALLOWANCE);
  }
  extstsRelease(extstsPoolOf(work), &unevenness);
  return code;
}

int extstsCheckEnd(Workspace* work, const StepEnds* step, int count, const Watched* groups,
                   sunrealtype* error) {
  VectorSum changes[MAX_WATCHED];
  Formula formulas[MAX_WATCHED] = {{0}};
  sunrealtype squares[MAX_WATCHED];
  for (int i = 0; i < count; i++) {
    changes[i] = changeOf(step, &groups[i]);
    formulas[i] = (Formula){&changes[i], .weights = step->weights, .mean_square = &squares[i]};
  }
  extstsPass(work->space, count, formulas);
  TRY(extstsAgree(work, count, squares));
  *error = 0;
  for (int i = 0; i < count; i++) {
    if (!isfinite(squares[i])) return extstsFailAsNotFinite(work);
    if (groups[i].residual) *groups[i].residual = sqrt(squares[i]);
  }
  for (int i = 0; i < count && *error <= 1; i++) {
    const sunrealtype bound = shareOf(step, &groups[i]) * sqrt(squares[i]) / ALLOWANCE;
    if ((groups[i].between && groups[i].rests_on_between) || (step->wary && bound <= 1)) {
      *error = fmax(*error, bound);
    } else if (bound > 1) {
      /* Not at a half, where a ramp at a round time would look even in a step of round size. */
      TRY(lookCloser(work, step, &groups[i], sqrt(SUN_RCONST(2.0)) / 3, error));
      if (groups[i].is_mild && bound > ALLOWANCE && *error <= 1)
        TRY(lookCloser(work, step, &groups[i], sqrt(SUN_RCONST(0.5)), error));
    }
  }
  return ARK_SUCCESS;
}

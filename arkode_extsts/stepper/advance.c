/* The STS steps of one attempt, and the verdict on them. */
#include <stdarg.h>
#include <tgmath.h>

#include "arkode_extsts/stepper/stepper.h"

int extstsFail(ExtSTSStepper stepper, int code, bool smaller_step_may_help, const char* format,
               ...) {
  Failure* failure = &stepper->failure;
  failure->code = code;
  failure->smaller_step_may_help = smaller_step_may_help;
  va_list values;
  va_start(values, format);
  (void)vsnprintf(failure->why.text, MESSAGE_SIZE, format, values);
  va_end(values);
  return code;
}

int extstsCheckFaults(ExtSTSStepper stepper) {
  const Faults* faults = &stepper->diffusion.faults;
  if (!faults->flag) return ARK_SUCCESS;
  const bool recoverable = faults->flag > 0;
  const int code = recoverable ? ARK_UNREC_RHSFUNC_ERR : ARK_RHSFUNC_FAIL;
  stepper->radius.known.current = false; /* it may rest on zeros that stood in for fD */
  if (!faults->callback) {
    return extstsFail(stepper, code, recoverable, "a callback failed on another process");
  }
  if (faults->flag == FLAG_NOT_FINITE) {
    return extstsFail(stepper, code, true, "%s gave NaN or infinity at t = %Lg", faults->callback,
                      (long double)faults->t);
  }
  return extstsFail(stepper, code, recoverable, "%s returned %d at t = %Lg", faults->callback,
                    faults->flag, (long double)faults->t);
}

void extstsBeginAttempt(ExtSTSStepper stepper, bool adaptive) {
  stepper->diffusion.faults.flag = 0;
  stepper->failure.code = ARK_SUCCESS;
  stepper->f0_is_current = false;
  stepper->estimate_error = adaptive && stepper->control_error;
  stepper->plan = NULL;
  stepper->adaptive = adaptive;
  stepper->error_squared = 0;
  stepper->stable_radius = INFINITY;
}

void extstsReuseLastFd(ExtSTSStepper stepper) {
  Workspace* work = &stepper->diffusion.work;
  N_Vector spare = work->f0;
  work->f0 = work->f;
  work->f = spare;
  stepper->f0_is_current = true;
}

int extstsPrepareRadius(ExtSTSStepper stepper, sunrealtype t, sunrealtype h, N_Vector y) {
  if (stepper->lost_wavefront) {
    return extstsFail(stepper, ARK_ILL_INPUT, false,
                      "the range callback was set for the old mesh; call "
                      "ExtSTSStepper_SetRangeFn again");
  }
  if (extstsRadiusUpdate(&stepper->radius, &stepper->diffusion, t, h, y, &stepper->f0_is_current)) {
    return extstsCheckFaults(stepper);
  }
  if (!isnan(extstsRadiusValue(&stepper->radius))) return ARK_SUCCESS;
  if (isnan(stepper->radius.known.given)) {
    return extstsFail(stepper, ARK_RHSFUNC_FAIL, true,
                      "the eigenvalue callback gave NaN or infinity at t = %Lg", (long double)t);
  }
  return extstsFail(stepper, ARK_RHSFUNC_FAIL, true,
                    "fD gives NaN or infinity at or close to the state at t = %Lg, so its spectral "
                    "radius cannot be estimated; see ExtSTSStepper_SetSpectralRadius",
                    (long double)t);
}

sunrealtype extstsLongestStsStep(ExtSTSStepper stepper) {
  const sunrealtype radius = extstsRadiusWithSafety(&stepper->radius);
  if (radius == 0) return INFINITY;
  return extstsStabilityBound(stepper->planner, stepper->max_stages) / radius;
}

int extstsFailAtCap(ExtSTSStepper stepper, const char* step_name, sunrealtype h,
                    sunrealtype largest_h) {
  /* Rounded down, so that the figure can be used as printed. */
  const long double unit = powl(10, floorl(log10l(largest_h)) - 3);
  return extstsFail(stepper, ARK_INNERSTEP_FAIL, true,
                    "%s of %Lg needs more than the cap of %d stages at a spectral radius of %Lg; "
                    "the largest that fits is h = %Lg, or see ExtSTSStepper_SetMaxStages",
                    step_name, (long double)fabs(h), stepper->max_stages,
                    (long double)extstsRadiusValue(&stepper->radius),
                    floorl(largest_h / unit) * unit);
}

/* The real bound says nothing of a complex eigenvalue, so look at the polynomial itself. */
static const StsPlan* planForComplex(ExtSTSStepper stepper, int fewest, sunrealtype h) {
  enum { EXTRA_STAGES = 16 };
  const sunrealtype size = stepper->radius.known.given;
  const sunrealtype imaginary = fmin(stepper->radius.known.imaginary, size);
  const sunrealtype real = -sqrt((size - imaginary) * (size + imaginary));
  for (int s = fewest; s <= fewest + EXTRA_STAGES && s <= stepper->max_stages; s++) {
    const StsPlan* plan = extstsPlan(stepper->planner, s);
    if (extstsAmplification(plan, h * real, h * imaginary) <= 1 + 8 * SUN_UNIT_ROUNDOFF)
      return plan;
  }
  extstsFail(stepper, ARK_INNERSTEP_FAIL, true,
             "an STS step of %Lg is unstable for the complex eigenvalue %Lg + %Lgi; take smaller "
             "steps, or move the terms that oscillate from fD to fE",
             (long double)h, (long double)real, (long double)imaginary);
  return NULL;
}

static const StsPlan* choosePlan(ExtSTSStepper stepper, sunrealtype h) {
  const int s = extstsFewestStages(stepper->planner, h * extstsRadiusWithSafety(&stepper->radius));
  if (s == 0) {
    extstsFailAtCap(stepper, "an STS step", h, extstsLongestStsStep(stepper));
    return NULL;
  }
  if (stepper->radius.known.imaginary > 0) return planForComplex(stepper, s, h);
  return extstsPlan(stepper->planner, s);
}

int extstsAdvance(ExtSTSStepper stepper, const Interval* span) {
  if (span->forcing.count > MAX_FORCING) {
    return extstsFail(stepper, ARK_INVALID_TABLE, false, "the table has more than %d matrices",
                      MAX_FORCING);
  }
  const sunrealtype h = span->t1 - span->t0;
  stepper->plan = choosePlan(stepper, fabs(h));
  StsStep step = {.plan = stepper->plan,
                  .t = span->t0,
                  .h = h,
                  .forcing = span->forcing,
                  .y = span->y,
                  .f0_is_current = stepper->f0_is_current,
                  .estimate_error = stepper->estimate_error};
  if (!step.plan) return stepper->failure.code;
  if (stepper->unforced) step.forcing.count = 0;
  stepper->f0_is_current = false;
  stepper->steps++;
  if (step.plan->s > stepper->most_stages) stepper->most_stages = step.plan->s;
  const sunrealtype stable = extstsStabilityBound(stepper->planner, step.plan->s) / fabs(h);
  stepper->stable_radius = fmin(stepper->stable_radius, stable);

  Diffusion* diffusion = &stepper->diffusion;
  const int flag = stepper->wavefront ? extstsRunWavefront(stepper->wavefront, diffusion, &step)
                                      : extstsRunStages(diffusion, &step);
  return flag ? extstsCheckFaults(stepper) : ARK_SUCCESS;
}

void extstsAddStepError(ExtSTSStepper stepper, N_Vector y, N_Vector weights) {
  stepper->error_squared += extstsStepError(&stepper->diffusion, stepper->plan, y, weights);
}

int extstsEndAttempt(ExtSTSStepper stepper, sunrealtype t, N_Vector y,
                     sunrealtype slow_error_squared, Measures* measures) {
  enum { STS_ERROR = FAULT_SUMS, SLOW_ERROR, FD_SIZE, Y_SIZE, SUMS };
  Diffusion* diffusion = &stepper->diffusion;
  sunrealtype sums[SUMS] = {
      [STS_ERROR] = stepper->error_squared, [SLOW_ERROR] = slow_error_squared};
  const bool finished = stepper->failure.code == ARK_SUCCESS;
  if (finished && !stepper->estimate_error) sums[Y_SIZE] = extstsSize(diffusion->kernel, y);
  if (finished && !stepper->adaptive && !extstsEvaluate(diffusion, t, y, diffusion->work.f)) {
    sums[FD_SIZE] = extstsSize(diffusion->kernel, diffusion->work.f);
  }
  extstsPackFaults(&diffusion->faults, sums);
  extstsSumOverProcesses(y, SUMS, sums);
  extstsUnpackFaults(&diffusion->faults, sums);
  *measures = (Measures){sqrt(sums[STS_ERROR]), sqrt(sums[SLOW_ERROR]),
                         finished ? sums[FD_SIZE] : NAN, sums[Y_SIZE]};

  TRY(extstsCheckFaults(stepper));
  if (isfinite(sums[STS_ERROR] + sums[SLOW_ERROR] + sums[FD_SIZE] + sums[Y_SIZE]))
    return stepper->failure.code;
  return extstsFail(stepper, ARK_ERR_FAILURE, true,
                    "the solution is not finite: a callback gave NaN or infinity, or the step is "
                    "unstable");
}

int extstsAuditAttempt(ExtSTSStepper stepper, sunrealtype t_end, sunrealtype h, N_Vector y_start,
                       N_Vector y_end, const Measures* measures, bool* unstable) {
  *unstable = false;
  if (stepper->diffusion.faults.flag || !stepper->plan) return ARK_SUCCESS;
  /* An attempt that broke off may have done so from instability: look, starting from noise. */
  if (isnan(measures->fd_size)) N_VConst(0, stepper->diffusion.work.f);
  const TakenStep step = {t_end, h, y_start, y_end, measures->fd_size, stepper->stable_radius};
  extstsRadiusAudit(&stepper->radius, &stepper->diffusion, &step, unstable);
  return extstsCheckFaults(stepper);
}

int extstsFailToSettle(ExtSTSStepper stepper) {
  return extstsFail(stepper, ARK_INNERSTEP_FAIL, true,
                    "the spectral radius of fD keeps growing within one step, and has passed %Lg",
                    (long double)extstsRadiusValue(&stepper->radius));
}

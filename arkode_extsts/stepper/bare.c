/* The stepper under a user's own MRIStep.
 *
 * Before SUNDIALS 7.7 the first STS step of a time step is handed the user's output vector, which
 * after an interpolation, a root or a rejection does not hold y_n. So the stepper keeps the latest
 * state that it made or was shown, and starts from that. */
#include <tgmath.h>

#include "arkode_extsts/stepper/stepper.h"
#include "support/compat.h"

/* More than MRIStep ever grows a step by. */
static const sunrealtype MAX_GROWTH = SUN_RCONST(1e6);

/* Up to the rounding with which ARKODE lands on a stop time. */
static bool isKeptTime(const Bare* bare, sunrealtype t) {
  return fabs(t - bare->t) <= 200 * SUN_UNIT_ROUNDOFF * fmax(fabs(t), fabs(bare->last_t0));
}

void extstsBareKeep(ExtSTSStepper stepper, sunrealtype t, N_Vector y) {
  extstsCopy(stepper->diffusion.kernel, y, stepper->diffusion.work.chord);
  stepper->bare.t = t;
  stepper->bare.restarted = false;
  if (y != stepper->bare.last_y) stepper->bare.continuing = false;
}

static int reportFailure(ExtSTSStepper stepper, const char* function) {
  return extstsReport(&stepper->reporter, stepper->failure.code, function, "%s",
                      stepper->failure.why.text);
}

/* MRIStep does not tell of a resize. */
static int follow(ExtSTSStepper stepper, N_Vector y) {
  if (extstsSameShape(y, stepper->diffusion.work.f)) return ARK_SUCCESS;
  if (N_VGetLength(y) == N_VGetLength(stepper->diffusion.work.f)) {
    extstsFail(stepper, ARK_ILL_INPUT, false, "y is laid out anew; call ExtSTSStepper_Reset");
  } else if (extstsStepperResize(stepper, y) == ARK_SUCCESS) {
    stepper->bare.t = NAN;
    return ARK_SUCCESS;
  }
  return reportFailure(stepper, "ExtSTSStepper");
}

int extstsBareReset(ExtSTSStepper stepper, sunrealtype t, N_Vector y) {
  TRY(follow(stepper, y));
  Bare* bare = &stepper->bare;
  if (isKeptTime(bare, t)) {
    /* An adaptive MRIStep opens each step with a reset to its own copy of y_n. */
    if (y != bare->last_y) bare->seems_adaptive = true;
  } else if (y != bare->last_y || t != bare->last_t0) {
    /* A rejection, or the user's reset: not a stage that starts again where the last one did. */
    extstsRadiusDoubt(&stepper->radius);
  }
  extstsBareKeep(stepper, t, y);
  return ARK_SUCCESS;
}

int extstsBareFullRhs(ExtSTSStepper stepper, sunrealtype t, N_Vector y, N_Vector f) {
  TRY(follow(stepper, y));
  Bare* bare = &stepper->bare;
  /* At the kept time this is y_n itself, after any post-processing. */
  if (isnan(bare->t) || isKeptTime(bare, t)) extstsBareKeep(stepper, t, y);
  stepper->diffusion.faults.flag = 0;
  extstsEvaluate(&stepper->diffusion, t, y, f);
  if (!extstsAgreeOnFaults(&stepper->diffusion.faults, y)) return ARK_SUCCESS;
  extstsCheckFaults(stepper);
  return reportFailure(stepper, "ExtSTSStepper");
}

static bool isAdaptive(ExtSTSStepper stepper) {
  if (!stepper->bare.arkode_mem) return MRISTEP_IS_ADAPTIVE && stepper->bare.seems_adaptive;
  return extstsGetEmbeddingError(stepper->bare.arkode_mem, stepper->diffusion.work.f) == 0;
}

/* MRIStep computes the embedding of a table that ends on an STS step in a vector of its own, and is
 * left corrupt if that STS step fails. */
static bool isEmbedding(const Bare* bare, N_Vector y) {
  return MRISTEP_IS_ADAPTIVE && bare->continuing && y != bare->last_y;
}

/* Leaves the start in both y and the kept state. */
static void findStart(ExtSTSStepper stepper, sunrealtype t0, N_Vector y) {
  Bare* bare = &stepper->bare;
  N_Vector kept = stepper->diffusion.work.chord;
  /* An MRI-SR step ends with a correction that we are not shown, but it sets y itself. */
  if (MRISTEP_STARTS_STALE && isKeptTime(bare, t0) && !bare->restarted) {
    extstsCopy(stepper->diffusion.kernel, kept, y);
  } else {
    extstsCopy(stepper->diffusion.kernel, y, kept);
  }
  bare->t = t0;
}

static int attempt(ExtSTSStepper stepper, const Interval* span, bool adaptive, Measures* measures) {
  extstsBeginAttempt(stepper, adaptive);
  if (extstsPrepareRadius(stepper, span->t0, span->t1 - span->t0, span->y) == ARK_SUCCESS &&
      extstsAdvance(stepper, span) == ARK_SUCCESS && stepper->estimate_error) {
    N_Vector weights = stepper->diffusion.work.z[0];
    ARKODE_CALL(GetErrWeights)(stepper->bare.arkode_mem, weights);
    extstsAddStepError(stepper, span->y, weights);
  }
  return extstsEndAttempt(stepper, span->t1, span->y, 0, measures);
}

/* The estimate overwrites the kept state, which MRIStep resets before it tries again. */
static int stepWithErrorTest(ExtSTSStepper stepper, const Interval* span) {
  const sunrealtype h = span->t1 - span->t0;
  Measures measures;
  TRY(attempt(stepper, span, true, &measures));
  if (measures.sts_error > 1) {
    return extstsFail(stepper, ARK_ERR_FAILURE, true, "the STS step failed its error test");
  }
  const sunrealtype for_error = SUN_RCONST(0.9) / sqrt(fmax(measures.sts_error, SUN_UNIT_ROUNDOFF));
  const sunrealtype for_cap = SUN_RCONST(0.99) * extstsLongestStsStep(stepper) / fabs(h);
  stepper->bare.growth = fmin(stepper->bare.growth, fmin(for_error, for_cap));
  return ARK_SUCCESS;
}

static int stepUntilStable(ExtSTSStepper stepper, const Interval* span) {
  N_Vector kept = stepper->diffusion.work.chord;
  for (int i = 0; i < MAX_RADIUS_RAISES; i++) {
    Measures measures;
    bool unstable = false;
    const bool failed = attempt(stepper, span, false, &measures) != ARK_SUCCESS;
    extstsAuditAttempt(stepper, span->t1, span->t1 - span->t0, kept, failed ? NULL : span->y,
                       &measures, &unstable);
    if (!unstable && stepper->failure.code == ARK_SUCCESS) return ARK_SUCCESS;
    extstsCopy(stepper->diffusion.kernel, kept, span->y);
    if (!unstable) return stepper->failure.code;
  }
  return extstsFailToSettle(stepper);
}

static int handOverFailure(ExtSTSStepper stepper, bool adaptive) {
  Bare* bare = &stepper->bare;
  bare->failure_held = false;
  bare->continuing = false;
  bare->growth = MAX_GROWTH;
  extstsRadiusDoubt(&stepper->radius);
  /* A positive result makes an adaptive MRIStep retry in silence. */
  if (adaptive && stepper->failure.smaller_step_may_help) return 1;
  return reportFailure(stepper, "ExtSTSStepper");
}

int extstsBareEvolve(ExtSTSStepper stepper, const Interval* span) {
  Bare* bare = &stepper->bare;
  TRY(follow(stepper, span->y));
  const bool adaptive = isAdaptive(stepper);
  if (bare->failure_held) return handOverFailure(stepper, adaptive);

  const bool embedding = adaptive && isEmbedding(bare, span->y);
  findStart(stepper, span->t0, span->y);
  const int code = adaptive && bare->arkode_mem && !embedding ? stepWithErrorTest(stepper, span)
                                                              : stepUntilStable(stepper, span);
  if (!embedding) bare->last_y = span->y;
  if (code != ARK_SUCCESS && !embedding) return handOverFailure(stepper, adaptive);

  extstsBareKeep(stepper, span->t1, span->y);
  bare->restarted = span->t0 == bare->last_t0;
  bare->last_t0 = span->t0;
  bare->continuing = !embedding;
  bare->failure_held = code != ARK_SUCCESS;
  return ARK_SUCCESS;
}

/* MRIStep calls this after each error test. */
static int limitNextStep(N_Vector y, sunrealtype t, sunrealtype* limit, void* data) {
  (void)y, (void)t;
  Bare* bare = data;
  sunrealtype h = 0;
  const int code = extstsGetCurrentStep(bare->arkode_mem, &h);
  *limit = fabs(h) * bare->growth;
  bare->growth = MAX_GROWTH;
  return code;
}

#define REQUIRE_BARE(stepper) \
  REQUIRE(&(stepper)->reporter, !(stepper)->owned, "this stepper belongs to an integrator")

int ExtSTSStepper_GetInner(ExtSTSStepper stepper, MRIStepInnerStepper* inner) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_POINTER(&stepper->reporter, inner);
  REQUIRE_BARE(stepper);
  *inner = stepper->bare.inner;
  return ARK_SUCCESS;
}

int ExtSTSStepper_Attach(ExtSTSStepper stepper, void* arkode_mem) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_POINTER(&stepper->reporter, arkode_mem);
  REQUIRE_BARE(stepper);
  REQUIRE(&stepper->reporter, MRISTEP_IS_ADAPTIVE,
          "MRIStep has adaptive steps from SUNDIALS 7.2, and this is " SUNDIALS_VERSION
          "; take fixed steps, or use ExtSTS_Create");
  REQUIRE(&stepper->reporter, !extstsSetStepLimit(arkode_mem, limitNextStep, &stepper->bare),
          "arkode_mem must come from MRIStepCreate");
  stepper->bare.arkode_mem = arkode_mem;
  stepper->bare.growth = MAX_GROWTH;
  return ARK_SUCCESS;
}

int ExtSTSStepper_Reset(ExtSTSStepper stepper, sunrealtype t, N_Vector y) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_BARE(stepper);
  TRY(extstsCheckState(&stepper->reporter, __func__, t, y));
  if (!extstsSameShape(y, stepper->diffusion.work.f) && extstsStepperResize(stepper, y)) {
    return reportFailure(stepper, __func__);
  }
  stepper->radius.known.current = false;
  extstsBareKeep(stepper, t, y);
  return ARK_SUCCESS;
}

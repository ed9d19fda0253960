/* The stepper under a user's own MRIStep: its life cycle, and MRIStep's three callbacks. */
#include <math.h>
#include <stdlib.h>

#include "arkode_extsts/bare/retries.h"
#include "arkode_extsts/bare/steps.h"
#include "arkode_extsts/stepper/stepper.h"
#include "support/log.h"

typedef struct {
  struct ExtSTSStepperMem stepper; /* first, so that a pointer to it leads here */
  Workspace work;
  Inner inner;
  Starts starts;
  Control control;
  Opening opening;
  Retries retries;
  FullRhs full_rhs;
  bool wants_slow_terms; /* of full_rhs, so fD counts as zero */
  bool failure_held;     /* for the next STS step to return */
  bool warned;
} Bare;

/* The kept state has no time afterwards. */
static int resize(Bare* bare, const char* function, N_Vector y) {
  Space* space = NULL;
  TRY(extstsNewSpace(&bare->stepper, function, y, bare->work.space->reserved, &space, &y));
  extstsMoveToSpace(&bare->stepper, space);
  extstsStartsOpen(&bare->starts, NAN, y);
  bare->opening = (Opening){0};
  bare->retries = (Retries){0};
  return ARK_SUCCESS;
}

/* ---- MRIStep's callbacks. It reports their failures to the error handlers. ---- */

static int reportToMRIStep(Bare* bare) {
  bare->work.reporter.under_arkode = true;
  const int code = extstsGiveUp(&bare->work, "ExtSTSStepper");
  bare->work.reporter.under_arkode = false;
  return code;
}

/* MRIStep does not tell of a resize. All processes see the same length. */
static int followLength(Bare* bare, N_Vector y) {
  if (!y->ops->nvgetlength || N_VGetLength(y) == bare->work.space->survey.length)
    return ARK_SUCCESS;
  return resize(bare, "ExtSTSStepper", y);
}

static int onReset(void* owner, sunrealtype t, N_Vector y) {
  Bare* bare = owner;
  TRY(followLength(bare, y));
  extstsCountReset(&bare->retries, t);
  if (extstsFitsHere(bare->work.space, y) && extstsSawReset(&bare->starts, &bare->work, t, y)) {
    extstsRadiusDoubt(&bare->stepper.sts.radius, DOUBT_VALUE);
  }
  return ARK_SUCCESS;
}

static int onFullRhs(void* owner, sunrealtype t, N_Vector y, N_Vector f) {
  Bare* bare = owner;
  Workspace* work = &bare->work;
  if (bare->wants_slow_terms) {
    N_VConst(0, f);
    return ARK_SUCCESS;
  }
  TRY(followLength(bare, y));
  if (extstsFitsHere(work->space, y)) extstsSawFullRhs(&bare->starts, work, t, y);
  extstsClearFailure(work);
  extstsEvaluate(work, DIFFUSION, t, y, f);
  return extstsAgree(work, 0, NULL) ? reportToMRIStep(bare) : ARK_SUCCESS;
}

static int slowTerms(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  Bare* bare = data;
  bare->wants_slow_terms = true;
  const int code = extstsCallFullRhs(bare->full_rhs, t, y, f);
  bare->wants_slow_terms = false;
  return code == ARK_SUCCESS ? 0 : -1; /* MRIStep cannot retry any failure of fE either */
}

static int handOverFailure(Bare* bare, bool adaptive) {
  bare->failure_held = false;
  bare->starts.continuing = false;
  extstsBlameDevice(&bare->work);
  /* A positive result makes an adaptive MRIStep retry in silence. */
  return adaptive && bare->work.failure.smaller_step_may_help ? 1 : reportToMRIStep(bare);
}

/* What an attached MRIStep tells of its attempt, or else what its calls suggest. */
static Place findPlace(Bare* bare, bool* adaptive) {
  Control* control = &bare->control;
  *adaptive = MRISTEP_IS_ADAPTIVE && bare->starts.seems_adaptive;
  if (!control->arkode_mem) return PLACE_UNKNOWN;
  const long number_before = control->attempt.number;
  N_Vector scratch = extstsTake(extstsPoolOf(&bare->work));
  extstsGetAttempt(control->arkode_mem, scratch, &control->attempt);
  extstsRelease(extstsPoolOf(&bare->work), &scratch);
  *adaptive = control->attempt.adaptive;
  const bool is_new = control->attempt.number != number_before || bare->starts.reset_y;
  return is_new ? PLACE_FIRST : PLACE_LATER;
}

static void warnIfUnattached(Bare* bare) {
  if (bare->warned || bare->control.arkode_mem || !bare->stepper.sts.control_error ||
      !MRISTEP_IS_ADAPTIVE || !bare->starts.is_adaptive) {
    return;
  }
  bare->warned = true;
  extstsLogWarning(
      bare->work.reporter.ctx,
      "ExtSTSStepper: MRIStep adapts its steps without seeing the error in fD, and can "
      "miss its tolerance by any factor; call ExtSTSStepper_Attach, or "
      "ExtSTSStepper_SetErrorControl(stepper, SUNFALSE) if that is meant");
}

static int beginAttempt(Bare* bare, sunrealtype t) {
  extstsCloseOpening(&bare->work, &bare->opening);
  const sunrealtype fitting = extstsControlBegin(&bare->control, t);
  if (fitting == 1) return ARK_SUCCESS;
  extstsControlShrink(&bare->control, fitting);
  return extstsFail(&bare->work, ARK_ERR_FAILURE, true, "the step is too long for fD");
}

static int takeStep(Bare* bare, BareStep* step, Place place, bool adaptive, bool embedding) {
  Workspace* work = &bare->work;
  const bool tests_error = adaptive && bare->control.arkode_mem;
  extstsClearFailure(work);
  MRIStepCoupling to_mend = tests_error ? extstsTableToMend(bare->control.arkode_mem) : NULL;
  const int vectors = extstsBareVectors(step->sts, tests_error) +
                      (to_mend || bare->retries.slope ? RETRY_VECTORS : 0);
  if (!extstsReserve(work->space, vectors)) return extstsFailForMemory(work);
  if (to_mend) {
    extstsMendForcing(&bare->retries, work, to_mend, &bare->control.attempt, place == PLACE_FIRST,
                      step->span);
  }
  extstsFindStart(&bare->starts, work, step->span, place);
  warnIfUnattached(bare);
  if (tests_error && place == PLACE_FIRST) TRY(beginAttempt(bare, step->span->t0));
  const int code = tests_error && !embedding
                       ? extstsStepWithErrorTest(step, &bare->control, &bare->opening)
                       : extstsStepUntilStable(step, !adaptive);
  if (code != ARK_SUCCESS) extstsRadiusDoubt(&step->sts->radius, DOUBT_VALUE);
  return code;
}

static int onEvolve(void* owner, const Interval* span) {
  Bare* bare = owner;
  Workspace* work = &bare->work;
  TRY(followLength(bare, span->y));
  if (!extstsFits(work->space, span->y)) {
    extstsFail(work, ARK_ILL_INPUT, false, "y is laid out anew; call ExtSTSStepper_Reset");
    return reportToMRIStep(bare);
  }
  bool adaptive = false;
  const Place place = findPlace(bare, &adaptive);
  if (bare->failure_held) return handOverFailure(bare, adaptive);

  /* MRIStep is left corrupt if the embedding's STS step fails. */
  const bool embedding = adaptive && extstsIsEmbedding(&bare->starts, span->y);
  BareStep step = {work, &bare->stepper.sts, &bare->starts, .span = span};
  const int code = takeStep(bare, &step, place, adaptive, embedding);
  if (code != ARK_SUCCESS && !embedding) {
    bare->starts.last_y = span->y;
    return handOverFailure(bare, adaptive);
  }
  extstsSawResult(&bare->starts, work, span, embedding, &step.end);
  bare->failure_held = code != ARK_SUCCESS;
  return ARK_SUCCESS;
}

/* ---- The public functions ---- */

static void freeBare(Bare* bare) {
  extstsCloseFullRhs(&bare->full_rhs);
  extstsInnerClose(&bare->inner);
  extstsStepperClose(&bare->stepper);
  free(bare);
}

ExtSTSStepper ExtSTSStepper_Create(ARKRhsFn fd, sunrealtype t0, N_Vector y0, SUNContext ctx) {
  Bare* bare = calloc(1, sizeof *bare);
  if (!bare) {
    extstsReport(&(Reporter){.ctx = ctx}, ARK_MEM_FAIL, __func__, "out of memory");
    return NULL;
  }
  ExtSTSStepper stepper = &bare->stepper;
  stepper->is_bare = true;
  bare->work.terms[EXPLICIT] = (Term){.rhs = slowTerms, .user_data = bare};
  bare->inner = (Inner){onEvolve, onFullRhs, onReset, .owner = bare};
  const int vectors = extstsBareVectors(&stepper->sts, false);
  if (extstsStepperOpen(stepper, &bare->work, __func__, fd, t0, &y0, ctx, vectors) == ARK_SUCCESS) {
    extstsStartsOpen(&bare->starts, t0, y0);
    if (extstsInnerOpen(&bare->inner, ctx)) return stepper;
    extstsReport(&bare->work.reporter, ARK_MEM_FAIL, __func__, "out of memory");
  }
  freeBare(bare);
  return NULL;
}

void ExtSTSStepper_Free(ExtSTSStepper* stepper) {
  if (!stepper || !*stepper) return;
  if ((*stepper)->is_bare) {
    freeBare((Bare*)*stepper);
  } else {
    extstsReport(&(*stepper)->work->reporter, ARK_ILL_INPUT, __func__,
                 "this stepper belongs to an integrator, and ExtSTS_Free frees it");
  }
  *stepper = NULL;
}

#define REQUIRE_BARE(stepper) \
  REQUIRE(&(stepper)->work->reporter, (stepper)->is_bare, "this stepper belongs to an integrator")

int ExtSTSStepper_GetInner(ExtSTSStepper stepper, MRIStepInnerStepper* inner) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_POINTER(&stepper->work->reporter, inner);
  REQUIRE_BARE(stepper);
  *inner = ((Bare*)stepper)->inner.stepper;
  return ARK_SUCCESS;
}

int ExtSTSStepper_Attach(ExtSTSStepper stepper, void* arkode_mem) {
  REQUIRE_OBJECT(stepper);
  Reporter* reporter = &stepper->work->reporter;
  REQUIRE_POINTER(reporter, arkode_mem);
  REQUIRE_BARE(stepper);
  REQUIRE(reporter, MRISTEP_IS_ADAPTIVE,
          "MRIStep has adaptive steps from SUNDIALS 7.2, and this is " SUNDIALS_VERSION
          "; take fixed steps, or use ExtSTS_Create");
  Bare* bare = (Bare*)stepper;
  FullRhs full_rhs;
  if (extstsOpenFullRhs(arkode_mem, &full_rhs) || extstsControlAttach(&bare->control, arkode_mem)) {
    extstsCloseFullRhs(&full_rhs);
    return extstsReport(reporter, ARK_ILL_INPUT, __func__,
                        "arkode_mem must come from MRIStepCreate");
  }
  extstsCloseFullRhs(&bare->full_rhs);
  bare->full_rhs = full_rhs;
  return ARK_SUCCESS;
}

int ExtSTSStepper_Reset(ExtSTSStepper stepper, sunrealtype t, N_Vector y) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_BARE(stepper);
  Bare* bare = (Bare*)stepper;
  Workspace* work = &bare->work;
  TRY(extstsCheckArguments(work, __func__, t, y));
  /* A vector that cannot tell its length may have a new one. */
  const bool fits = extstsFits(work->space, y) && work->space->survey.length > 0;
  N_Vector copy = NULL;
  TRY(fits ? extstsCopyState(work, work->space, __func__, y, &copy) : resize(bare, __func__, y));
  extstsRelease(extstsPoolOf(work), &copy);
  extstsRadiusDoubt(&stepper->sts.radius, DOUBT_AGE);
  extstsKeepState(&bare->starts, work, t, y);
  return ARK_SUCCESS;
}

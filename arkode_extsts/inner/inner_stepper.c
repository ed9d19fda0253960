/* The stepper under a user's own MRIStep: its life cycle, and MRIStep's three callbacks. */
#include <stdlib.h>
#include <tgmath.h>

#include "arkode_extsts/inner/steps.h"
#include "arkode_extsts/stepper/on_grid.h"

typedef struct {
  struct ExtSTSStepperMem stepper; /* first, so that a pointer to it leads here */
  Workspace work;
  Inner inner;
  InnerSteps steps;
  bool wants_slow_terms; /* of MRIStep's full right-hand side, so fD counts as zero */
  bool failure_held;     /* for the next fast step to return */
} InnerStepper;

/* The kept state has no time afterwards. */
static int resize(InnerStepper* self, const char* function, N_Vector y) {
  Space* space = NULL;
  TRY(extstsNewSpace(&self->stepper, function, y, self->work.space->reserved, &space, &y));
  extstsRestartSteps(&self->steps);
  extstsMoveToSpace(&self->stepper, space);
  extstsCallsOpen(&self->steps.calls, NAN, y);
  return ARK_SUCCESS;
}

/* ---- MRIStep's callbacks ---- */

static int reportToMRIStep(InnerStepper* self) {
  return extstsGiveUp(&self->work, "ExtSTSStepper");
}

/* MRIStep does not tell of a resize. All processes see the same length. */
static int followLength(InnerStepper* self, N_Vector y) {
  if (!y->ops->nvgetlength || N_VGetLength(y) == self->work.space->survey.length)
    return ARK_SUCCESS;
  return resize(self, "ExtSTSStepper", y);
}

static int followGrid(InnerStepper* self) {
  const long changes = self->stepper.changes;
  const int code = extstsFollowGrid(&self->stepper);
  if (self->stepper.changes != changes)
    extstsDropSlopes(&self->work, EVERY_TERM, &self->steps.calls.slopes);
  return code ? reportToMRIStep(self) : code;
}

static int onReset(void* owner, sunrealtype t, N_Vector y) {
  InnerStepper* self = owner;
  TRY(followLength(self, y));
  const bool jumped =
      extstsFitsHere(self->work.space, y) && extstsSawReset(&self->steps.calls, &self->work, t, y);
  /* The error test knows of the rejections itself. */
  if (jumped && self->steps.failures == 0)
    extstsRadiusDoubt(&self->stepper.fast.diffusion.radius, DOUBT_VALUE);
  if (jumped) extstsRelease(extstsPoolOf(&self->work), &self->steps.last_result);
  return ARK_SUCCESS;
}

static int onFullRhs(void* owner, sunrealtype t, N_Vector y, N_Vector f) {
  InnerStepper* self = owner;
  Workspace* work = &self->work;
  if (self->wants_slow_terms) {
    N_VConst(0, f);
    return ARK_SUCCESS;
  }
  TRY(followLength(self, y));
  TRY(followGrid(self));
  if (extstsFitsHere(work->space, y)) extstsSawFullRhs(&self->steps.calls, work, t, y);
  extstsClearFailure(work);
  extstsEvaluate(work, DIFFUSION, t, y, f);
  return extstsAgree(work, 0, NULL) ? reportToMRIStep(self) : ARK_SUCCESS;
}

static int slowTerms(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  InnerStepper* self = data;
  self->wants_slow_terms = true;
  const int code = extstsCallFullRhs(&self->steps.attachment, t, y, f);
  self->wants_slow_terms = false;
  return code == ARK_SUCCESS ? 0 : -1; /* MRIStep cannot retry any failure of fE either */
}

/* MRIStep's pre-RHS hook does not run inside a fast step, and has no getter. If it fills ghost
 * cells for fD, then fD at a new state changes by far more than this once the hook has run. */
static int checkForHook(InnerStepper* self, sunrealtype t, N_Vector y) {
  const sunrealtype telling = SUN_RCONST(1e-3);
  Workspace* work = &self->work;
  Pool* pool = extstsPoolOf(work);
  N_Vector held[] = {extstsTakeSum(work->space, TIMES(1, y)), extstsTake(pool), extstsTake(pool)};
  N_Vector state = held[0], before = held[1], after = held[2];
  sunrealtype sizes[2] = {0, 0};
  if (!extstsEvaluate(work, DIFFUSION, t, state, before) &&
      !extstsEvaluate(work, EXPLICIT, t, state, after) &&
      !extstsEvaluate(work, DIFFUSION, t, state, after)) {
    const Formula formulas[] = {{&(VectorSum){2, {1, -1}, {after, before}}, .size = &sizes[0]},
                                {TIMES(1, before), .size = &sizes[1]}};
    extstsPass(work->space, 2, formulas);
  }
  for (int i = 0; i < 3; i++) extstsRelease(pool, &held[i]);
  TRY(extstsAgree(work, 2, sizes));
  if (!(sizes[0] > telling * sizes[1])) return ARK_SUCCESS;
  return extstsFail(
      work, ARK_ILL_INPUT, false,
      "fD depends on the hook from ARKodeSetPreRhsFn, which does not run inside a fast "
      "step; call it in fD itself");
}

static int takeStep(InnerStepper* self, const Interval* span, N_Vector* y, Slopes* end) {
  InnerSteps* steps = &self->steps;
  const Calls* calls = &steps->calls;
  const bool is_attached = steps->attachment.mri;
  TRY(extstsSawInterval(&steps->calls, &self->work, &steps->attachment, span));
  if (!is_attached && calls->is_adaptive && steps->fast->control_error) {
    return extstsFail(&self->work, ARK_ILL_INPUT, false,
                      "MRIStep adapts its steps without seeing the error in fD, and can miss its "
                      "tolerance by any factor; call ExtSTSStepper_Attach, or "
                      "ExtSTSStepper_SetErrorControl(stepper, SUNFALSE) if that is meant");
  }
  const bool tests_error = is_attached && calls->place.adaptive && !calls->place.is_embedding;
  TRY(tests_error ? extstsStepWithErrorTest(steps, span, y)
                  : extstsStepUntilStable(steps, span, y, end));
  const bool has_doubled = (calls->attempt & (calls->attempt - 1)) == 0;
  return has_doubled && calls->place.is_first && ARKODE_HAS_PRE_RHS_HOOK
             ? checkForHook(self, span->t1, *y)
             : ARK_SUCCESS;
}

/* A positive result makes an adaptive MRIStep retry in silence. */
static int handOverFailure(InnerStepper* self) {
  self->failure_held = false;
  extstsBlameDevice(&self->work);
  const bool retries = self->steps.calls.place.adaptive && self->work.failure.smaller_step_may_help;
  return retries ? 1 : reportToMRIStep(self);
}

static int onEvolve(void* owner, const Interval* span) {
  InnerStepper* self = owner;
  Workspace* work = &self->work;
  Calls* calls = &self->steps.calls;
  TRY(followLength(self, span->y));
  TRY(followGrid(self));
  if (!extstsFits(work->space, span->y)) {
    extstsFail(work, ARK_ILL_INPUT, false, "y is laid out anew; call ExtSTSStepper_Reset");
    return reportToMRIStep(self);
  }
  if (self->failure_held) {
    calls->continuing = false;
    return handOverFailure(self);
  }
  extstsClearFailure(work);
  if (!extstsReserve(work->space,
                     extstsInnerVectors(self->steps.fast, self->steps.attachment.mri))) {
    extstsFailForMemory(work);
    return reportToMRIStep(self);
  }
  N_Vector y = NULL;
  Slopes end = {{0}};
  const int code = takeStep(self, span, &y, &end);
  if (code != ARK_SUCCESS) extstsRelease(extstsPoolOf(work), &y);
  if (y || calls->place.is_embedding) extstsCopy(work->space, y ? y : calls->kept, span->y);
  extstsSawResult(calls, work, span, y, &end);
  extstsDropSlopes(work, EVERY_TERM, &end);
  self->failure_held = code != ARK_SUCCESS && calls->place.is_embedding;
  return code == ARK_SUCCESS || self->failure_held ? ARK_SUCCESS : handOverFailure(self);
}

/* ---- The public functions ---- */

static void freeStepper(InnerStepper* self) {
  extstsDetach(&self->steps.attachment);
  extstsFreeScheme(&self->steps.scheme);
  extstsInnerClose(&self->inner);
  extstsStepperClose(&self->stepper);
  free(self);
}

static ExtSTSStepper create(const char* function, ARKRhsFn fd, sunrealtype t0, N_Vector y0,
                            SUNContext ctx) {
  InnerStepper* self = calloc(1, sizeof *self);
  if (!self) {
    extstsReport(&(Reporter){.ctx = ctx}, ARK_MEM_FAIL, function, "out of memory");
    return NULL;
  }
  ExtSTSStepper stepper = &self->stepper;
  stepper->is_bare = true;
  self->work.terms[EXPLICIT] = (Term){.rhs = slowTerms, .user_data = self};
  self->inner = (Inner){onEvolve, onFullRhs, onReset, .owner = self};
  self->steps =
      (InnerSteps){&self->work, &stepper->fast,
                   .attachment = {extstsProposeStep, extstsRestartSteps, .owner = &self->steps}};
  const int vectors = extstsInnerVectors(&stepper->fast, false);
  if (extstsStepperOpen(stepper, &self->work, function, fd, t0, &y0, ctx, vectors) == ARK_SUCCESS) {
    extstsCallsOpen(&self->steps.calls, t0, y0);
    if (extstsInnerOpen(&self->inner, ctx)) return stepper;
    extstsReport(&self->work.reporter, ARK_MEM_FAIL, function, "out of memory");
  }
  freeStepper(self);
  return NULL;
}

ExtSTSStepper ExtSTSStepper_Create(ARKRhsFn fd, sunrealtype t0, N_Vector y0, SUNContext ctx) {
  return create(__func__, fd, t0, y0, ctx);
}

ExtSTSStepper ExtSTSStepper_CreateOnGrid(ExtSTSGrid grid, sunrealtype t0, N_Vector y0,
                                         SUNContext ctx) {
  if (!grid || grid->model.reaction) {
    extstsReport(
        &(Reporter){.ctx = ctx}, ARK_ILL_INPUT, __func__,
        grid ? "the grid has a reaction, which a bare stepper would leave out" : "grid is NULL");
    return NULL;
  }
  ExtSTSStepper stepper = create(__func__, extstsApplyGrid, t0, y0, ctx);
  if (stepper && extstsPutOnGrid(stepper, __func__, grid)) ExtSTSStepper_Free(&stepper);
  return stepper;
}

void ExtSTSStepper_Free(ExtSTSStepper* stepper) {
  if (!stepper || !*stepper) return;
  if ((*stepper)->is_bare) {
    freeStepper((InnerStepper*)*stepper);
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
  *inner = ((InnerStepper*)stepper)->inner.stepper;
  return ARK_SUCCESS;
}

int ExtSTSStepper_Attach(ExtSTSStepper stepper, void* arkode_mem) {
  REQUIRE_OBJECT(stepper);
  Reporter* reporter = &stepper->work->reporter;
  REQUIRE_POINTER(reporter, arkode_mem);
  REQUIRE_BARE(stepper);
  InnerSteps* steps = &((InnerStepper*)stepper)->steps;
  if (!extstsPrepareMethod(&stepper->fast,
                           extstsMethodForTable(&(FastStepper){.control_error = true}, true)))
    return extstsReport(reporter, ARK_MEM_FAIL, __func__, "out of memory");
  extstsRestartSteps(steps);
  steps->calls.attempt = -1;
  REQUIRE(reporter,
          extstsAttach(&steps->attachment, arkode_mem, reporter->ctx,
                       stepper->fast.control_error) == ARK_SUCCESS,
          "arkode_mem must come from MRIStepCreate");
  return ARK_SUCCESS;
}

int ExtSTSStepper_Reset(ExtSTSStepper stepper, sunrealtype t, N_Vector y) {
  REQUIRE_OBJECT(stepper);
  REQUIRE_BARE(stepper);
  InnerStepper* self = (InnerStepper*)stepper;
  Workspace* work = &self->work;
  TRY(extstsCheckArguments(work, __func__, t, y));
  /* A vector that cannot tell its length may have a new one. */
  const bool fits = extstsFits(work->space, y) && work->space->survey.length > 0;
  N_Vector copy = NULL;
  TRY(fits ? extstsCopyState(work, work->space, __func__, y, &copy) : resize(self, __func__, y));
  extstsRelease(extstsPoolOf(work), &copy);
  extstsRadiusDoubt(&stepper->fast.diffusion.radius, DOUBT_AGE);
  extstsKeepState(&self->steps.calls, work, t, y);
  return ARK_SUCCESS;
}

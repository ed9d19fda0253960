#include "arkode_extsts/inner/mristep_calls.h"

#include <tgmath.h>

#include "support/compat.h"
#include "support/log.h"

void extstsCallsOpen(Calls* calls, sunrealtype t, N_Vector y) {
  *calls = (Calls){.kept = y, .kept_t = t, .last_t0 = NAN, .attempt = -1, .reset_t = NAN};
}

/* Up to the rounding with which ARKODE lands on a stop time. */
static bool isSameTime(const Calls* calls, sunrealtype a, sunrealtype b) {
  return fabs(a - b) <= 200 * SUN_UNIT_ROUNDOFF * fmax(fabs(a), fabs(calls->last_t0));
}

static void overwrite(Space* space, N_Vector* held, N_Vector y) {
  extstsRelease(&space->pool, held);
  *held = extstsTakeSum(space, TIMES(1, y));
}

/* ---- Resets and requests for fD ---- */

static void moveTo(Calls* calls, Workspace* work, sunrealtype t) {
  extstsDropSlopes(work, EVERY_TERM, &calls->slopes);
  extstsRelease(extstsPoolOf(work), &calls->shown);
  calls->kept_t = t;
  calls->restarted = false;
}

void extstsKeepState(Calls* calls, Workspace* work, sunrealtype t, N_Vector y) {
  moveTo(calls, work, t);
  if (MRISTEP_STARTS_STALE) overwrite(work->space, &calls->kept, y);
  if (y != calls->last_y) calls->continuing = false;
}

bool extstsSawReset(Calls* calls, Workspace* work, sunrealtype t, N_Vector y) {
  const bool same_time = isSameTime(calls, t, calls->kept_t);
  const bool own_vector = y != calls->last_y;
  calls->reset_t = t;
  calls->resets += t == calls->slope_t;
  if (own_vector) {
    calls->reset_y = y;
    calls->seems_adaptive |= same_time;
  }
  /* A stage may start again where the last one did. */
  const bool jumped = !same_time && (own_vector || t != calls->last_t0);
  if (own_vector || jumped) calls->announces = false; /* the user may have changed the options */
  extstsKeepState(calls, work, t, y);
  return jumped;
}

void extstsSawFullRhs(Calls* calls, Workspace* work, sunrealtype t, N_Vector y) {
  /* Only the search for a first step asks at two times before any fast step. And where MRIStep asks
   * with its own y_n, a user's reset is to another vector. */
  const bool seeks_first_step = isnan(calls->last_t0) && calls->has_shown_fd &&
                                t != (calls->shown ? calls->shown_t : calls->kept_t);
  calls->is_adaptive |=
      (seeks_first_step || (MRISTEP_STARTS_STALE && y == calls->reset_y)) && MRISTEP_IS_ADAPTIVE;
  calls->has_shown_fd = true;
  if (isnan(calls->kept_t) || isSameTime(calls, t, calls->kept_t)) {
    extstsKeepState(calls, work, t, y);
    calls->continuing = false;
    calls->announces = MRISTEP_ASKS_EVERY_STEP;
  } else { /* a new start, or a point of the interpolant: the next fast step will tell */
    overwrite(work->space, &calls->shown, y);
    calls->shown_t = t;
  }
}

/* ---- The place of a fast step ---- */

/* With a first step that the user has given, an adaptive MRIStep differs from fixed steps and
 * resets only in that its steps soon grow, where they matter. Without FullRhs to mark the time
 * steps, the growth must exceed the ratio of any two of a table's intervals. */
static void watchForGrowth(Calls* calls, const Interval* span) {
  enum { OF_FIRST_INTERVALS = 2, OF_ANY_INTERVALS = 30 };
  const bool is_first = !calls->continuing, is_reset = calls->reset_t == span->t0;
  calls->has_begun_without_reset |= is_first && !is_reset;
  if (calls->has_begun_without_reset || !MRISTEP_IS_ADAPTIVE || (calls->has_shown_fd && !is_first))
    return;
  const sunrealtype length = fabs(span->t1 - span->t0);
  const sunrealtype telling = calls->has_shown_fd ? OF_FIRST_INTERVALS : OF_ANY_INTERVALS;
  calls->is_adaptive |= calls->longest > 0 && length > telling * calls->longest;
  if (is_first) calls->longest = fmax(calls->longest, length);
}

static void findPlace(Calls* calls, Workspace* work, const Attachment* attachment,
                      const Interval* span) {
  Place* place = &calls->place;
  const bool has_new_vector = MRISTEP_IS_ADAPTIVE && calls->continuing && span->y != calls->last_y;
  if (!attachment->mri) {
    watchForGrowth(calls, span);
    *place = (Place){.adaptive = MRISTEP_IS_ADAPTIVE && calls->seems_adaptive};
    calls->is_adaptive |= place->adaptive && has_new_vector && span->t0 == calls->kept_t &&
                          !calls->has_begun_without_reset;
  } else {
    const long before = calls->attempt;
#if MRISTEP_IS_ADAPTIVE
    ARKodeGetNumStepAttempts(attachment->mri, &calls->attempt);
    ARKodeGetCurrentStep(attachment->mri, &place->h);
#else
    ARKODE_CALL(GetNumSteps)(attachment->mri, &calls->attempt);
#endif
    /* After MRIStepReInit the number may be the same. */
    const bool goes_on = isSameTime(calls, span->t0, calls->kept_t) && !calls->reset_y;
    place->is_first = calls->attempt != before || !goes_on;
    place->is_later = !place->is_first;
    if (place->is_first) {
      N_Vector scratch = extstsTake(extstsPoolOf(work));
      place->adaptive = extstsGetEmbeddingError(attachment, scratch);
      extstsRelease(extstsPoolOf(work), &scratch);
    }
  }
  place->is_embedding = place->adaptive && has_new_vector && !place->is_first;
}

/* ---- Its forcing ---- */

/* The first stage's forcing is weight times MRIStep's sum. */
static void findExcess(Calls* calls, Space* space, const Interval* span, sunrealtype weight) {
  /* MRIStep resets once an attempt. After the user's reset or MRIStepReInit it forms a new sum. */
  const long attempts = calls->attempt - calls->slope_attempt;
  const bool is_retry =
      calls->slope && span->t0 == calls->slope_t && attempts > 0 && calls->resets <= attempts;
  extstsRelease(&space->pool, &calls->excess);
  if (is_retry) {
    calls->excess =
        extstsTakeSum(space, &(VectorSum){2, {1 / weight, -1}, {span->forcing[0], calls->slope}});
  } else {
    extstsRelease(&space->pool, &calls->slope);
    calls->slope = extstsTakeSum(space, TIMES(1 / weight, span->forcing[0]));
  }
  calls->slope_t = span->t0;
  calls->slope_attempt = calls->attempt;
  calls->stage = 0;
}

static void mendForcing(Calls* calls, Space* space, void* mri, const Interval* span) {
  MRIStepCoupling table = NULL;
  if (MRIStepGetCurrentCoupling(mri, &table) != ARK_SUCCESS || !table || span->t1 == span->t0)
    return;
  const bool is_sr = extstsCouplingRestarts(table) && !extstsCouplingIsMerk(table);
  if (!is_sr || !table->W || !table->G || table->W[0][1][0] == 0) return;
  const sunrealtype scale = calls->place.h / (span->t1 - span->t0);
  if (calls->place.is_first) findExcess(calls, space, span, scale * table->W[0][1][0]);
  calls->resets = 0;
  if (!calls->excess || ++calls->stage > table->stages) return;
  for (int k = 0; k < span->powers; k++) {
    const sunrealtype weight = scale * table->W[k][calls->stage][0];
    extstsCombine(space, &(VectorSum){2, {1, -weight}, {span->forcing[k], calls->excess}},
                  span->forcing[k]);
  }
}

/* ---- Its start ---- */

typedef struct {
  void* mri;
  N_Vector y;
} Interpolation;

/* Within a step the current time is a stage's, and the interpolant at that time gives y_n. */
static int interpolate(void* data) {
  const Interpolation* request = data;
  sunrealtype t = 0;
  TRY(ARKODE_CALL(GetCurrentTime)(request->mri, &t));
  return ARKODE_CALL(GetDky)(request->mri, t, 0, request->y);
}

/* At fixed steps, neither MRIStepReInit nor a hook that changes y need be announced. */
static int askForStart(Calls* calls, Workspace* work, void* mri, const Interval* span) {
  Interpolation request = {mri, extstsTake(extstsPoolOf(work))};
  Message ignored = {""};
  const int code = CONTEXT_HAS_HANDLERS ? extstsCallInSilence(interpolate, &request, mri,
                                                              work->reporter.ctx, &ignored)
                                        : interpolate(&request);
  if (code == ARK_SUCCESS)
    extstsReplace(extstsPoolOf(work), &calls->kept, extstsShare(extstsPoolOf(work), request.y));
  extstsRelease(extstsPoolOf(work), &request.y);
  if (code == ARK_SUCCESS ||
      extstsSize(work->space, &(VectorSum){2, {1, -1}, {span->y, calls->kept}}) == 0)
    return ARK_SUCCESS;
  return extstsFail(
      work, ARK_ILL_INPUT, false,
      "y has changed, and an MRIStep without an interpolant cannot tell the true state; call "
      "ExtSTSStepper_Reset with it");
}

static void adoptShown(Calls* calls, Pool* pool, sunrealtype t0) {
  if (calls->shown && isSameTime(calls, t0, calls->shown_t)) {
    extstsReplace(pool, &calls->kept, extstsShare(pool, calls->shown));
    calls->kept_t = t0;
    calls->restarted = calls->continuing = false;
    calls->announces = MRISTEP_ASKS_EVERY_STEP;
  }
  extstsRelease(pool, &calls->shown);
}

int extstsSawInterval(Calls* calls, Workspace* work, const Attachment* attachment,
                      const Interval* span) {
  Space* space = work->space;
  const Place* place = &calls->place;
  adoptShown(calls, &space->pool, span->t0);
  findPlace(calls, work, attachment, span);
  if (attachment->mri && place->adaptive) mendForcing(calls, space, attachment->mri, span);
  const bool is_told = calls->reset_y || (calls->announces && !calls->continuing);
  calls->reset_y = NULL;
  calls->reset_t = NAN;
  const bool at_kept_time = isSameTime(calls, span->t0, calls->kept_t);
  if (!at_kept_time) calls->announces = false;
  const bool would_be_told = place->is_later || calls->announces || calls->is_adaptive;
  const bool later = at_kept_time && calls->continuing && !place->is_first && would_be_told;
  calls->kept_t = span->t0;

  /* Between time steps the user may have changed the problem, and within one a hook the state. */
  const VectorSum change = {2, {1, -1}, {span->y, calls->kept}};
  if (later && calls->slopes.f[DIFFUSION] && extstsSize(space, &change) == 0) return ARK_SUCCESS;
  extstsDropSlopes(work, EVERY_TERM, &calls->slopes);
  if (MRISTEP_STARTS_STALE && place->is_first && !(is_told && at_kept_time))
    return askForStart(calls, work, attachment->mri, span);
  /* An MRI-SR step ends with a correction that we are not shown, but it sets y itself. */
  const bool is_stale = MRISTEP_STARTS_STALE && at_kept_time && !later && !calls->restarted;
  if (!is_stale) overwrite(space, &calls->kept, span->y);
  return ARK_SUCCESS;
}

void extstsSawResult(Calls* calls, Workspace* work, const Interval* span, N_Vector y, Slopes* end) {
  const bool is_embedding = calls->place.is_embedding;
  if (!is_embedding) calls->last_y = span->y;
  calls->continuing = y && !is_embedding;
  if (!y) return;
  moveTo(calls, work, span->t1);
  extstsReplace(extstsPoolOf(work), &calls->kept, y);
  calls->slopes = *end;
  *end = (Slopes){{0}};
  calls->restarted = span->t0 == calls->last_t0;
  calls->last_t0 = span->t0;
}

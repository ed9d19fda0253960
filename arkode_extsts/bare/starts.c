#include "arkode_extsts/bare/starts.h"

#include <tgmath.h>

void extstsStartsOpen(Starts* starts, sunrealtype t, N_Vector y) {
  *starts = (Starts){.kept = y, .kept_t = t, .last_t0 = NAN};
}

/* Up to the rounding with which ARKODE lands on a stop time. */
static bool isSameTime(const Starts* starts, sunrealtype a, sunrealtype b) {
  return fabs(a - b) <= 200 * SUN_UNIT_ROUNDOFF * fmax(fabs(a), fabs(starts->last_t0));
}

static void overwrite(Space* space, N_Vector* held, N_Vector y) {
  extstsRelease(&space->pool, held);
  *held = extstsTakeSum(space, TIMES(1, y));
}

void extstsKeepState(Starts* starts, Workspace* work, sunrealtype t, N_Vector y) {
  extstsDropSlopes(work, EVERY_TERM, &starts->slopes);
  extstsRelease(extstsPoolOf(work), &starts->shown);
  overwrite(work->space, &starts->kept, y);
  starts->kept_t = t;
  starts->restarted = false;
  if (y != starts->last_y) starts->continuing = false;
}

bool extstsSawReset(Starts* starts, Workspace* work, sunrealtype t, N_Vector y) {
  const bool same_time = isSameTime(starts, t, starts->kept_t);
  const bool own_vector = y != starts->last_y;
  if (own_vector) {
    starts->reset_y = y;
    starts->seems_adaptive |= same_time;
  }
  /* A stage may start again where the last one did. */
  const bool jumped = !same_time && (own_vector || t != starts->last_t0);
  if (own_vector || jumped) starts->announces = false; /* the user may have changed the options */
  extstsKeepState(starts, work, t, y);
  return jumped;
}

/* Only the search for a first step calls FullRhs at two times before any STS step. */
static bool seeksFirstStep(const Starts* starts, sunrealtype t) {
  const bool called_before = starts->changing_steps < 0;
  return isnan(starts->last_t0) && called_before &&
         t != (starts->shown ? starts->shown_t : starts->kept_t);
}

void extstsSawFullRhs(Starts* starts, Workspace* work, sunrealtype t, N_Vector y) {
  /* A user's reset is to a vector of the user's, and this call is with MRIStep's. */
  if (y == starts->reset_y || seeksFirstStep(starts, t)) starts->is_adaptive = true;
  starts->changing_steps = -1;
  if (isnan(starts->kept_t) || isSameTime(starts, t, starts->kept_t)) {
    extstsKeepState(starts, work, t, y);
    starts->continuing = false;
    starts->announces = MRISTEP_ASKS_EVERY_STEP;
  } else { /* a new start, or a point of the interpolant: the next STS step will tell */
    overwrite(work->space, &starts->shown, y);
    starts->shown_t = t;
  }
}

bool extstsIsEmbedding(const Starts* starts, N_Vector y) {
  return MRISTEP_IS_ADAPTIVE && starts->continuing && y != starts->last_y;
}

/* Where MRIStep never calls FullRhs: a reset before each step, and no two steps alike. */
static void watchForAdaptivity(Starts* starts, const Interval* span) {
  enum { TELLING_STEPS = 4 };
  if (starts->changing_steps < 0 || starts->continuing) return;
  const sunrealtype length = fabs(span->t1 - span->t0);
  const bool changed = fabs(length - starts->first_span) > length / 100;
  starts->first_span = length;
  starts->changing_steps = starts->reset_y ? starts->changing_steps + changed : 0;
  if (starts->changing_steps >= TELLING_STEPS) starts->is_adaptive = true;
}

static void adoptShown(Starts* starts, Workspace* work, sunrealtype t0) {
  Pool* pool = extstsPoolOf(work);
  if (starts->shown && isSameTime(starts, t0, starts->shown_t)) {
    extstsReplace(pool, &starts->kept, extstsShare(pool, starts->shown));
    starts->kept_t = t0;
    starts->restarted = starts->continuing = false;
    starts->announces = MRISTEP_ASKS_EVERY_STEP;
  }
  extstsRelease(pool, &starts->shown);
}

void extstsFindStart(Starts* starts, Workspace* work, const Interval* span, Place place) {
  Space* space = work->space;
  adoptShown(starts, work, span->t0);
  watchForAdaptivity(starts, span);
  starts->reset_y = NULL;
  const bool at_kept_time = isSameTime(starts, span->t0, starts->kept_t);
  if (!at_kept_time) starts->announces = false;
  const bool would_be_told = place == PLACE_LATER || starts->announces || starts->is_adaptive;
  const bool later = at_kept_time && starts->continuing && place != PLACE_FIRST && would_be_told;
  starts->kept_t = span->t0;

  /* Between time steps the user may have changed the problem, and within one a hook the state. */
  const VectorSum change = {2, {1, -1}, {span->y, starts->kept}};
  if (later && starts->slopes.f[DIFFUSION] && extstsSize(space, &change) == 0) return;
  extstsDropSlopes(work, EVERY_TERM, &starts->slopes);
  /* An MRI-SR step ends with a correction that we are not shown, but it sets y itself. */
  if (MRISTEP_STARTS_STALE && at_kept_time && !later && !starts->restarted) {
    extstsCopy(space, starts->kept, span->y);
  } else {
    overwrite(space, &starts->kept, span->y);
  }
}

void extstsSawResult(Starts* starts, Workspace* work, const Interval* span, bool embedding,
                     Slopes* end) {
  extstsKeepState(starts, work, span->t1, span->y);
  starts->slopes = *end;
  *end = (Slopes){{0}};
  if (!embedding) starts->last_y = span->y;
  starts->restarted = span->t0 == starts->last_t0;
  starts->last_t0 = span->t0;
  starts->continuing = !embedding;
}

/* All that the inner stepper takes from behaviour that SUNDIALS does not document: the order and
 * the arguments of MRIStep's calls, as seen in 6.4 to 7.9, and two of its faults.
 *
 * - Before 7.7 the first fast step of a time step is handed the user's output vector, which after
 *   an interpolation, a root or a rejection does not hold y_n. So that step starts from the latest
 *   state that we made or were shown, or from what an attached MRIStep interpolates.
 * - An adaptive MRIStep opens each attempt with a reset. It computes an embedding that takes a fast
 *   step in a vector of its own, and is left corrupt if that step fails.
 * - With an ImEx MRI-SR table, it adds fI(y_n) to its stored fE(y_n) again whenever it retries a
 *   step. That excess is taken out of the forcing. */
#ifndef EXTSTS_MRISTEP_CALLS_H
#define EXTSTS_MRISTEP_CALLS_H

#include "arkode_extsts/inner/attachment.h"
#include "support/inner.h"
#include "support/terms.h"

/* Where a fast step stands among MRIStep's. Only an attached one tells its place and h. */
typedef struct {
  bool is_first, is_later; /* in the attempt */
  bool adaptive, is_embedding;
  sunrealtype h;
} Place;

/* The vectors are from the pool, or NULL. */
typedef struct {
  N_Vector kept, shown; /* shown is from FullRhs at another time */
  sunrealtype kept_t, shown_t;
  Slopes slopes; /* at the kept state, if they are known */

  N_Vector last_y; /* of the latest fast step; like reset_y, it is only ever compared */
  sunrealtype last_t0;
  bool restarted;  /* that step began where the one before it did, and nothing followed it */
  bool continuing; /* no new time step has been announced since */
  bool announces;  /* MRIStep has been seen to announce every time step */
  long attempt;    /* the number that an attached MRIStep gave it */
  Place place;

  /* Signs of an adaptive MRIStep */
  N_Vector reset_y; /* of a reset to a vector of its own since the latest fast step */
  sunrealtype reset_t;
  bool seems_adaptive, is_adaptive;
  bool has_shown_fd, has_begun_without_reset;
  sunrealtype longest; /* of the fast steps that were compared */

  /* For the retries of an MRI-SR table */
  N_Vector slope, excess; /* slope is fE + fI at the step's start */
  sunrealtype slope_t;
  long slope_attempt;
  int stage, resets;
} Calls;

enum { MENDING_VECTORS = 2 };

/* For a new space. It becomes the holder of y. */
void extstsCallsOpen(Calls* calls, sunrealtype t, N_Vector y);

void extstsKeepState(Calls* calls, Workspace* work, sunrealtype t, N_Vector y);

/* Returns whether the run has jumped: after a rejection, or the user's reset. */
bool extstsSawReset(Calls* calls, Workspace* work, sunrealtype t, N_Vector y);
void extstsSawFullRhs(Calls* calls, Workspace* work, sunrealtype t, N_Vector y);

/* Sets the place, mends the forcing, and makes the kept state the step's start. */
int extstsSawInterval(Calls* calls, Workspace* work, const Attachment* attachment,
                      const Interval* span);

/* After the step. Takes over the result, which is NULL if it failed, and the slopes there. */
void extstsSawResult(Calls* calls, Workspace* work, const Interval* span, N_Vector y, Slopes* end);

#endif

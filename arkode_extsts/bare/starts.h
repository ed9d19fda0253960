/* Which state an STS step starts from, under a user's own MRIStep.
 *
 * Before SUNDIALS 7.7 the first STS step of a time step is handed the user's output vector, which
 * after an interpolation, a root or a rejection does not hold y_n. So the latest state that we made
 * or were shown is kept, and that step starts from it. The later ones are handed the true state,
 * with whatever a hook did to it, and start from that if we can tell them from the first. */
#ifndef EXTSTS_STARTS_H
#define EXTSTS_STARTS_H

#include "support/inner.h"
#include "support/terms.h"

typedef struct {
  N_Vector kept, shown; /* from the pool; shown is from FullRhs at another time, or NULL */
  sunrealtype kept_t, shown_t;
  Slopes slopes; /* at the kept state, if they are known */

  N_Vector last_y; /* of the latest STS step; like reset_y, it is only ever compared */
  sunrealtype last_t0;
  bool restarted;  /* that step began where the one before it did, and nothing followed it */
  bool continuing; /* no new time step has been announced since */
  bool announces;  /* MRIStep has been seen to announce every time step */

  /* Signs of an adaptive MRIStep, which opens each attempt with a reset to its own y_n */
  N_Vector reset_y; /* of such a reset since the latest STS step */
  bool seems_adaptive, is_adaptive;
  int changing_steps;
  sunrealtype first_span;
} Starts;

/* For a new space. It becomes the holder of y. */
void extstsStartsOpen(Starts* starts, sunrealtype t, N_Vector y);

void extstsKeepState(Starts* starts, Workspace* work, sunrealtype t, N_Vector y);

/* Returns whether the run has jumped: after a rejection, or the user's reset. */
bool extstsSawReset(Starts* starts, Workspace* work, sunrealtype t, N_Vector y);
void extstsSawFullRhs(Starts* starts, Workspace* work, sunrealtype t, N_Vector y);

/* MRIStep computes the embedding of a table that ends on an STS step in a vector of its own. */
bool extstsIsEmbedding(const Starts* starts, N_Vector y);

typedef enum { PLACE_UNKNOWN, PLACE_FIRST, PLACE_LATER } Place;

/* Leaves the start in both span->y and the kept state. place is what MRIStep has told of this STS
 * step's place in its time step. */
void extstsFindStart(Starts* starts, Workspace* work, const Interval* span, Place place);

/* After the step. Takes over the slopes at its end. */
void extstsSawResult(Starts* starts, Workspace* work, const Interval* span, bool embedding,
                     Slopes* end);

#endif

/* The last three states, and the quadratic through them. Values alone are used: a right-hand side
 * would carry the errors of the stiff modes, multiplied by h rho. */
#ifndef EXTSTS_HISTORY_H
#define EXTSTS_HISTORY_H

#include "support/vectors/formula.h"
#include "support/vectors/pool.h"

/* The last step went from START to END. THIRD is the state before it, or one in its middle. */
enum { END, START, THIRD, NODES };

typedef struct {
  /* END is at t + excess. Only a step shorter than the rounding of t leaves an excess. */
  sunrealtype t, excess;
  sunrealtype t_start;
  sunrealtype at[NODES]; /* the times less END's */
  N_Vector y[NODES];     /* from the pool; NULL for a node that is not there */
  bool broken_at_end;    /* the solution may have a kink there */
} History;

static inline bool extstsHasStep(const History* history) { return history->y[START]; }
static inline sunrealtype extstsLastStep(const History* history) { return 0 - history->at[START]; }

/* The time t less END's. */
static inline sunrealtype extstsOffset(const History* history, sunrealtype t) {
  return (t - history->t) - history->excess;
}

/* These two become the holder of y. */
void extstsHistoryRestart(History* history, Pool* pool, sunrealtype t, N_Vector y);
void extstsHistoryPush(History* history, Pool* pool, sunrealtype h, sunrealtype t,
                       sunrealtype excess, N_Vector y);

/* A copy that holds the states too; and its end. */
History extstsHistoryShare(const History* history, Pool* pool);
void extstsHistoryRelease(History* history, Pool* pool);

/* Whether the last step says anything about a next one of size h. */
bool extstsHistoryContinues(const History* history, sunrealtype h);

/* Derivative k at an offset of the polynomial through up to count nodes, as a sum of them. */
VectorSum extstsHistoryPolynomial(const History* history, int count, sunrealtype offset, int k);

/* h^2 y'' over the last step and a next one, of size h, to y; without terms if that says nothing.
 */
VectorSum extstsCurvatureTo(const History* history, sunrealtype h, N_Vector y);

#endif

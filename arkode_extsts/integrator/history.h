/* The last three states, and the quadratic through them. Values alone are used: a right-hand side
 * would carry the errors of the stiff modes, multiplied by h rho. */
#ifndef EXTSTS_HISTORY_H
#define EXTSTS_HISTORY_H

#include "support/vectors/kernel.h"

/* The last step went from START to END. THIRD is the state before it, or one in its middle. */
enum { END, START, THIRD, NODES };

typedef struct {
  sunrealtype t[NODES];
  N_Vector y[NODES];
  bool has_step;
  bool has_third;
  bool broken_at_end; /* the solution may have a kink there */
} History;

/* False if memory runs out; history is then empty. */
bool extstsHistoryCreate(History* history, N_Vector y);
void extstsHistoryFree(History* history);

void extstsHistoryRestart(History* history, const Kernel* kernel, sunrealtype t, N_Vector y);
void extstsHistoryPush(History* history, const Kernel* kernel, sunrealtype t, N_Vector y);

/* Whether the last step says anything about a next one of size h. */
bool extstsHistoryContinues(const History* history, sunrealtype h);

/* Derivative k at t of the polynomial through the first count nodes, as a sum of them. */
VectorSum extstsHistoryPolynomial(const History* history, int count, sunrealtype t, int k);

#endif

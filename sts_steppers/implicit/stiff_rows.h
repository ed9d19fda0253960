/* Where a few rows of fD's Jacobian are far stiffer than the rest, STS stages can integrate
 *
 *   (I - lag K) v' = f(v),
 *
 * in which K holds the couplings at those rows. It is the averaged force of multirate RKC (Abdulle,
 * Grote and Rosilho de Souza, 2022). Its radius is that of the other rows plus 1 / lag, for a small
 * solve in each stage. It conserves what fD does, and delays the fluxes through those rows by lag.
 */
#ifndef EXTSTS_STIFF_ROWS_H
#define EXTSTS_STIFF_ROWS_H

#include "support/linear/direct.h"
#include "support/terms.h"

typedef struct StiffRows StiffRows;

/* Rows whose sums of sizes are above a bound of at least least_bound, which is 1 / lag too. NULL if
 * none would halve the work, or memory runs out. The Jacobian is borrowed. */
StiffRows* extstsFindStiffRows(const Sparse* jacobian, sunrealtype least_bound);
void extstsFreeStiffRows(StiffRows* rows);

sunrealtype extstsAveragedRadius(const StiffRows* rows);

/* In rough nanoseconds. */
double extstsAveragingCost(const StiffRows* rows);

/* Changes fD's slope, which must be private, so that the terms add up to v'. */
void extstsAverage(StiffRows* rows, Space* space, TermSet terms, const Slopes* slopes);

/* After a step with this v': whether the lag's error is within the tolerance. It finds the rows
 * anew if another lag would suit the steps to come. */
bool extstsJudgeLag(StiffRows** held, Space* space, const VectorSum* slope, N_Vector weights);

#endif

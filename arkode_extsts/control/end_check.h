/* The error test's view of the end of a step.
 *
 * The estimates see a term only where a stage evaluates it, so a jump or a kink after the last such
 * time would pass unseen. A change X1 - X0 over the step that happens within a gap between those
 * times can cause an error of gap (X1 - X0). Three tests, each dearer than the last, look for a
 * reason why it has not:
 *
 * 1. That bound is small enough, as it is for a smooth term that is not stiff. A change that the
 *    steps before have predicted is no jump, and need not count.
 * 2. The change is even: a second difference along the chord of the step, d, about X0 - 2 Xm + X1,
 *    is small. It is zero for a linear term with constant data, however stiff.
 * 3. d lies in stiff modes, which turn it into an error of d / lambda at most, not of gap d. */
#ifndef EXTSTS_END_CHECK_H
#define EXTSTS_END_CHECK_H

#include "arkode_extsts/solve/blocks/newton.h"
#include "support/terms.h"

/* Terms that are evaluated together. */
typedef struct {
  TermSet terms;
  sunrealtype gap;  /* 0 if the embedding can be trusted with them: they must only be finite */
  N_Vector between; /* may be NULL: their sum at a stage inside the step, which sharpens test 1 */
  bool rests_on_between;      /* the embedding overlooks that stage, so test 1 alone decides */
  sunrealtype between_at;     /* as a fraction of the step */
  const VectorSum* predicted; /* may be NULL: h times their change, if they go on as they did */
  sunrealtype* residual;      /* may be NULL: gets the norm of the rest of that change */
  bool is_mild; /* stiffness cannot explain a large change, so test 2 is made at two places */
} Watched;

/* About the longest time in a step h in which a table does not look at its terms. */
sunrealtype extstsTableGap(sunrealtype h);

enum { MAX_WATCHED = 3, END_CHECK_VECTORS = 4 };

typedef struct {
  sunrealtype t, h;
  N_Vector y0, y1, weights;
  const Slopes *start, *end;
  bool wary; /* tests 2 and 3 have lately been of no help, so steps should aim at passing test 1 */
  Newton* blocks; /* may be NULL: with the factors of a solve that ends the step */
} StepEnds;

/* *error is above 1 if the step must be rejected, and 0 if it need not sway the next step's size.
 */
int extstsCheckEnd(Workspace* work, const StepEnds* step, int count, const Watched* groups,
                   sunrealtype* error);

/* For a step without an error test: closes the attempt, even a failed one, and makes sure that y
 * and the slopes that are known there are finite. The sizes are extstsSize's. */
typedef struct {
  sunrealtype y, diffusion;
} EndSizes;

int extstsMeasureEnd(Workspace* work, N_Vector y, const Slopes* end, EndSizes* sizes);

/* The failure for a state, or a term at it, that is not finite. */
int extstsFailAsNotFinite(Workspace* work);

#endif

/* Ties the policy to the run: which schemes there are, and which of them an attempt uses. */
#ifndef EXTSTS_CHOICE_H
#define EXTSTS_CHOICE_H

#include "arkode_extsts/integrator/integrator.h"

/* Makes the candidates, or the one scheme that the user's options describe, and reserves their
 * vectors; those of a candidate with solves, only once it is chosen. */
int extstsMakeSchemes(ExtSTS mem);

/* Whether fE should be solved for, in the place of an fI that the user does not have. */
bool extstsWantsSwap(ExtSTS mem);

/* What a call is taken to cost, over one of fD. */
sunrealtype extstsTermCost(ExtSTS mem, int term);

typedef struct {
  Decision decision;
  Effort before; /* the counters, when the attempt began */

  /* This process's shares of the weighted mean squares of h^2 y'', of the reaction's part in it,
   * and where fI is stiff of h^3 y''' */
  sunrealtype curvatures[3];
  sunrealtype roughest; /* the largest entry of the last */
  bool has_curvatures;
} Choice;

/* With the slopes and the radius of fD up to date. It may change the step size to be tried. */
int extstsChoose(ExtSTS mem, int failures, Choice* choice);

/* For an attempt that may yet be rejected, so that a GPU's next wait serves for these too. */
void extstsQueueCurvatures(ExtSTS mem, const Trial* trial, Choice* choice);

/* After the attempt; and after the step, once it is in the history. */
void extstsLearnFromAttempt(ExtSTS mem, const Choice* choice);
void extstsLearnFromStep(ExtSTS mem, const Trial* trial, Choice* choice);

#endif

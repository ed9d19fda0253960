/* Ties the policy to the run: which schemes there are, and which of them an attempt uses. */
#ifndef EXTSTS_CHOICE_H
#define EXTSTS_CHOICE_H

#include "arkode_extsts/integrator/integrator.h"

/* The candidates, or the one scheme that the user's options describe. Returns how many; 0 if memory
 * runs out. */
int extstsListSchemes(ExtSTS mem, Scheme schemes[MAX_SCHEMES]);

typedef struct {
  int scheme;
  StsAttempt sts;
  sunrealtype longest;      /* step that the policy allows the scheme */
  sunrealtype caution;      /* factor on its error */
  sunrealtype least_relief; /* see smoothness.h */
  sunrealtype noisy_from;   /* longer steps are suspected of noise */
  Effort before;            /* the counters, when the attempt began */
} Choice;

/* With the slopes and the radius of fD up to date. It may change the step size to be tried. */
int extstsChoose(ExtSTS mem, int failures, Choice* choice);

/* What the policy learns from: this process's shares of weighted mean squares. */
enum { CURVATURE, OF_DIFFUSION, OF_REACTION, CHANGE, STEP_MEASURES };
typedef struct {
  sunrealtype squares[STEP_MEASURES];
  bool has_curvature;
} StepMeasures;

/* For a step h to y that may yet be rejected, so that a GPU's next wait serves for these too. */
void extstsQueueMeasures(ExtSTS mem, sunrealtype h, N_Vector y, const Slopes* at_end,
                         StepMeasures* measures);

/* After the attempt; and after the step, once it is in the history. */
void extstsLearnFromAttempt(ExtSTS mem, const Choice* choice);
void extstsLearnFromStep(ExtSTS mem, sunrealtype error, StepMeasures measures);

#endif

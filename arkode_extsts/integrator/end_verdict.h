/* The second half of an adaptive attempt's error test: what the slopes at its end show. */
#ifndef EXTSTS_END_VERDICT_H
#define EXTSTS_END_VERDICT_H

#include "arkode_extsts/integrator/choice.h"

/* In tolerances, and scaled to go with h^2 */
typedef struct {
  sunrealtype total;
  sunrealtype relief;     /* the factor that is in total; see smoothness.h */
  sunrealtype unforetold; /* without relief, and with all curvature suspect; 0 if neither applies */
  sunrealtype sts;        /* the STS estimate, if the outcome's table_error holds it; or 0 */
} StepError;

/* The longest step whose curvature the last one foretells; 0 if there is none. */
sunrealtype extstsForetoldStep(ExtSTS mem);

/* Corrects the error that the estimates have given a step of size h, which ends with slopes. */
int extstsJudgeEnd(ExtSTS mem, const Choice* choice, sunrealtype h, const Outcome* outcome,
                   const Slopes* slopes, StepError* error);

#endif

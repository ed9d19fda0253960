/* The second half of an adaptive attempt's error test: what the slopes at its end show. */
#ifndef EXTSTS_END_VERDICT_H
#define EXTSTS_END_VERDICT_H

#include "arkode_extsts/integrator/attempt.h"

/* The longest step whose curvature the last one foretells; 0 if there is none. */
sunrealtype extstsForetoldStep(ExtSTS mem);

/* With the slopes at the end. Sets the attempt's error, relief and unforetold_error. */
int extstsJudgeEnd(ExtSTS mem, Attempt* attempt);

#endif

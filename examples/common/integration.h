/* An ExtSTS integrator for a Problem, set up from the choices that the programs offer. */
#ifndef EXAMPLES_INTEGRATION_H
#define EXAMPLES_INTEGRATION_H

#include <arkode_extsts/arkode_extsts.h>

#include "common/options.h"
#include "problems/jacobian.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  REACT_BLOCKS,
  REACT_BLOCKS_JACOBIAN,
  REACT_BAND,
  REACT_DENSE,
  REACT_KLU,
  REACT_GMRES,
  REACT_UNDECLARED
};

/* The form of fD that the STS stages call. */
enum { CALLBACK_PLAIN, CALLBACK_RANGE, CALLBACK_STAGE, CALLBACK_STAGE_ROWS, CALLBACK_GRID };

/* Whether the problem has this form, and the library takes it. */
bool callbackFits(int callback, const Problem* problem);

/* Zero or NULL leaves each at its default. */
typedef struct {
  const char *table, *method, *kernel;
  int solver; /* a REACT_ value */
  double rtol, atol, step;
  int callback; /* a CALLBACK_ value */
  bool give_radius, paper_estimate;
} Choices;

/* The rows for parseOptions that set choices; callback is not among them. */
typedef struct {
  Option rows[10];
} ChoiceOptions;
ChoiceOptions choiceOptions(Choices* choices);

/* The tolerances in force. At fixed steps, rtol is by default well below the error of a step. */
sunrealtype chosenRtol(const Choices* choices);
sunrealtype chosenAtol(const Choices* choices);

/* Makes the choices that concern the STS steps. One that is refused is named on stderr. */
bool setUpStepper(ExtSTSStepper stepper, const Problem* problem, const Choices* choices);

typedef struct {
  ExtSTS mem;
  ExtSTSStepper stepper;
  LinearSolver linear;
} Integration;

/* Ready to go from (0, y) to the problem's end time. A choice that is refused is named on stderr.
 * Free the integration whether or not this succeeds. */
bool integrationCreate(Integration* integration, Problem* problem, const Choices* choices,
                       N_Vector y, SUNContext ctx);
void integrationFree(Integration* integration);

/* Goes to end_time, with a progress line if label is not NULL. The problem must have no break. */
bool integrationRun(Integration* integration, sunrealtype end_time, N_Vector y, const char* label);

/* Prints the kernel, the work done and the time that it took. */
void integrationPrintWork(const Integration* integration, double seconds);

#ifdef __cplusplus
}
#endif

#endif

/* The integrator's state, and the parts that it is made of.
 *
 * MRIStep is used as a map from (t, y, h) to the next y and its embedding. Accepting a step, dense
 * output and roots are ours, because MRIStep's are not valid after a rejected fixed step, and its
 * interpolant is linear in the first step. */
#ifndef EXTSTS_INTEGRATOR_INTERNAL_H
#define EXTSTS_INTEGRATOR_INTERNAL_H

#include <arkode_extsts/integrator.h>

#include "arkode_extsts/integrator/history.h"
#include "arkode_extsts/integrator/roots.h"
#include "arkode_extsts/stepper/stepper.h"
#include "coupling_tables/table.h"
#include "support/compat.h"

typedef struct {
  sunrealtype rtol, atol; /* with atol_vector, atol is its smallest entry */
  N_Vector atol_vector;
  ARKEwtFn callback;
  bool lost; /* the vector, in a resize */
} Tolerances;

typedef struct {
  int block_size;
  ExtSTSLayout layout;
  ExtSTSBlockJacFn block_jac;
  SUNLinearSolver linear;
  SUNMatrix matrix;
  SUNNonlinearSolver nonlinear;
  bool lost_linear, lost_nonlinear; /* in a resize */
  ARKLsJacFn jac;
  ARKLsJacTimesSetupFn times_setup;
  ARKLsJacTimesVecFn times;
  ARKLsPrecSetupFn precondition_setup;
  ARKLsPrecSolveFn precondition;
} Solvers;

/* Sizes are positive, or 0 for none. */
typedef struct {
  sunrealtype fixed, initial, min, max;
  long max_count;
  bool stops;
  sunrealtype stop_time;
  void* controller;

  int direction; /* 0 until the first step */
  sunrealtype next;
  sunrealtype previous_error; /* for the built-in controller; 0 if it is to be ignored */
  /* Fixed steps end at origin + count * fixed, so that rounding errors do not add up. */
  sunrealtype origin;
  long count;
} StepSizes;

/* MRIStep and what is sized with it. It is built on demand, and dropped when an option changes. */
typedef struct {
  QuietMRIStep mri;
  MRIStepInnerStepper inner;
  SUNLinearSolver gmres;
  SUNNonlinearSolver blocks;
  const char* kernel_request; /* that it was built for */
  N_Vector y;                 /* MRIStep works in it */
  N_Vector embedded;
  bool has_embedding;
  int embedded_stage, stage;
  bool in_step;        /* MRIStep and y are at the newest state of the history */
  bool fd_at_end;      /* the stepper's work.f holds fD at that state */
  bool extrapolate;    /* the first guess of implicit stages */
  bool weights_unused; /* and MRIStep's have been zeroed */
} Engine;

/* For fixed steps; see blow_up.c. */
typedef struct {
  sunrealtype last_size; /* of y; 0 if unknown */
  sunrealtype calm_size; /* from which the next doubling counts */
  int wild_doublings;    /* in a row */
} BlowUpWatch;

typedef struct {
  long steps, attempts, error_fails, solve_fails;
  long fe_evals, fi_evals, iterations, setups;
} Counters;

struct ExtSTSMem {
  ExtSTSStepper stepper; /* also holds the reporter, the kernel and the latest failure */
  ARKRhsFn fe, fi;
  void* user_data;
  Table* table;
  Tolerances tolerances;
  Solvers solvers;
  StepSizes sizes;
  BlowUpWatch watch;
  History history;
  N_Vector weights, scratch;
  sunrealtype t_returned;
  Roots roots;
  Engine engine;
  Radius radius_of_last_step;
  Message last_setback; /* why a solve or a callback last ended an attempt */
  int setbacks;         /* such attempts in close succession */
  long last_setback_step;
  Counters counters;
};

static inline Reporter* reporterOf(ExtSTS mem) { return &mem->stepper->reporter; }
static inline const Kernel* kernelOf(ExtSTS mem) { return mem->stepper->diffusion.kernel; }
static inline Faults* faultsOf(ExtSTS mem) { return &mem->stepper->diffusion.faults; }
static inline bool isAdaptive(ExtSTS mem) { return mem->sizes.fixed == 0; }

/* With neither term, MRIStep is given an fE of zero. */
static inline MRISTEP_METHOD_TYPE tableType(ExtSTS mem) {
  if (!mem->fi) return MRISTEP_EXPLICIT;
  return mem->fe ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
}

/* Below, a function that fails leaves the cause in the stepper's failure, and prints nothing. */

/* ---- callbacks.c: the user's callbacks, counted and watched. MRIStep's user data is mem. ---- */

int extstsCallFe(sunrealtype t, N_Vector y, N_Vector f, void* mem);
int extstsCallFi(sunrealtype t, N_Vector y, N_Vector f, void* mem);

/* For what goes into a Newton matrix, where infinity would make the updates zero and so pass for
 * convergence. Gives a flag, as extstsNoteFlag does. */
int extstsNoteIfNotFinite(ExtSTS mem, const char* callback, sunrealtype t, N_Vector output);

/* ---- implicit.c ---- */

/* Gives a new MRIStep its solvers. */
int extstsAttachSolvers(ExtSTS mem);

/* ---- engine.c ---- */

int extstsEngineBuild(ExtSTS mem);
void extstsEngineDrop(ExtSTS mem);

/* The next step starts afresh, keeping no Jacobian and no right-hand side. */
void extstsEngineRestart(ExtSTS mem);

/* One step h from (t, y) into engine.y, within an attempt that the caller opens and closes. */
int extstsEngineStep(ExtSTS mem, sunrealtype t, N_Vector y, sunrealtype h);

/* ---- tolerances.c ---- */

/* At the newest state. */
int extstsUpdateWeights(ExtSTS mem);

/* ---- step_size.c ---- */

/* Times closer than this are the same. */
sunrealtype extstsTimeFuzz(sunrealtype t, sunrealtype h);

void extstsRestartStepSizes(ExtSTS mem);
int extstsChooseFirstStep(ExtSTS mem, sunrealtype tout);

/* Where the next attempt ends, given the bounds, the stage cap and the stop time. */
int extstsChooseStepEnd(ExtSTS mem, sunrealtype* t_end);

/* Sets the next size after an attempt of size h. error is at most 1 if it was accepted. */
int extstsAdaptStep(ExtSTS mem, sunrealtype h, sunrealtype error, int failures);

/* ---- blow_up.c ---- */

/* Fails if the fixed step that led to engine.y, whose extstsSize is size, is plainly unstable. */
int extstsWatchForBlowUp(ExtSTS mem, sunrealtype size);

/* ---- step.c ---- */

/* Adds one accepted step to the history. */
int extstsTakeStep(ExtSTS mem, sunrealtype tout);

/* ---- dense_output.c ---- */

/* Derivative k of the dense output, for t in the last step. */
int extstsDenseOutput(ExtSTS mem, sunrealtype t, int k, N_Vector out);

#endif

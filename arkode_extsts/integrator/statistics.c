#include <string.h>

#include "arkode_extsts/integrator/integrator.h"
#include "arkode_extsts/stepper/statistics.h"

static long solverCount(ExtSTS mem, int which) { return extstsSolverCount(&mem->solver, which); }

static long evalsOf(ExtSTS mem, int term) {
  return mem->work.terms[extstsAsGiven(&mem->work, term)].evals;
}

static sunrealtype nextStep(ExtSTS mem) {
  const sunrealtype size = extstsIsAdaptive(&mem->sizes) ? mem->sizes.next : mem->sizes.fixed;
  return mem->sizes.direction < 0 ? -size : size;
}

#define GETTER(name, Pointer, output, value)      \
  int ExtSTS_##name(ExtSTS mem, Pointer output) { \
    REQUIRE_OBJECT(mem);                          \
    REQUIRE_POINTER(reporterOf(mem), output);     \
    *(output) = (value);                          \
    return ARK_SUCCESS;                           \
  }

GETTER(GetStepper, ExtSTSStepper*, stepper, &mem->stepper)
GETTER(GetNumSteps, long*, steps, mem->counters.steps)
GETTER(GetNumStepAttempts, long*, attempts, mem->counters.attempts)
GETTER(GetNumErrTestFails, long*, fails, mem->counters.error_fails)
GETTER(GetNumStepSolveFails, long*, fails, mem->counters.solve_fails)
GETTER(GetNumNonlinSolvIters, long*, iterations, solverCount(mem, ITERATIONS))
GETTER(GetNumLinSolvSetups, long*, setups, solverCount(mem, SETUPS))
GETTER(GetNumJacEvals, long*, evals, solverCount(mem, JAC_EVALS))
GETTER(GetNumLinRhsEvals, long*, evals, solverCount(mem, LINEAR_RHS_EVALS))
GETTER(GetNumLinIters, long*, iterations, solverCount(mem, LINEAR_ITERATIONS))
GETTER(GetNumLinConvFails, long*, fails, solverCount(mem, LINEAR_FAILS))
GETTER(GetNumPrecEvals, long*, evals, solverCount(mem, PRECONDITIONER_EVALS))
GETTER(GetNumPrecSolves, long*, solves, solverCount(mem, PRECONDITIONER_SOLVES))
GETTER(GetNumJTSetupEvals, long*, evals, solverCount(mem, TIMES_SETUPS))
GETTER(GetNumJtimesEvals, long*, evals, solverCount(mem, TIMES_EVALS))
GETTER(GetNumExpSteps, long*, steps, mem->counters.limited_steps)
GETTER(GetCurrentTime, sunrealtype*, t, mem->history.t)
GETTER(GetLastStep, sunrealtype*, h, extstsLastStep(&mem->history))
GETTER(GetCurrentStep, sunrealtype*, h, nextStep(mem))
GETTER(GetErrorMessage, const char**, message, reporterOf(mem)->last.text)

int ExtSTS_GetNumRhsEvals(ExtSTS mem, long* fd_evals, long* fe_evals, long* fi_evals) {
  REQUIRE_OBJECT(mem);
  if (fd_evals) *fd_evals = evalsOf(mem, DIFFUSION);
  if (fe_evals) *fe_evals = evalsOf(mem, EXPLICIT);
  if (fi_evals) *fi_evals = evalsOf(mem, IMPLICIT);
  return ARK_SUCCESS;
}

int ExtSTS_PrintAllStats(ExtSTS mem, FILE* file, SUNOutputFormat format) {
  REQUIRE_OBJECT(mem);
  const Counters* counters = &mem->counters;
  const Statistic general[] = {{"Current time", mem->history.t},
                               {"Last step size", extstsLastStep(&mem->history)},
                               {"Current step size", nextStep(mem)},
                               {"Steps", counters->steps},
                               {"Step attempts", counters->attempts},
                               {"Error test fails", counters->error_fails},
                               {"Solve or callback fails", counters->solve_fails},
                               {"fE evals", evalsOf(mem, EXPLICIT)},
                               {"fI evals", evalsOf(mem, IMPLICIT)},
                               {"Nonlinear iterations", solverCount(mem, ITERATIONS)},
                               {"Linear solver setups", solverCount(mem, SETUPS)},
                               {"Jacobian evals", solverCount(mem, JAC_EVALS)},
                               {"Linear iterations", solverCount(mem, LINEAR_ITERATIONS)},
                               {"Preconditioner solves", solverCount(mem, PRECONDITIONER_SOLVES)},
                               {"Stability limited steps", counters->limited_steps}};
  enum { GENERAL = sizeof general / sizeof general[0] };
  Statistic all[GENERAL + KINDS + 1] = {
      [GENERAL + KINDS] = {"Changes of scheme", mem->policy.changes}};
  memcpy(all, general, sizeof general);
  for (Kind kind = 0; kind < KINDS; kind++) {
    all[GENERAL + kind] = (Statistic){extstsKindName(kind), mem->policy.steps[kind]};
  }
  return extstsPrintStatistics(&mem->stepper, __func__, all, GENERAL + KINDS + 1, file, format);
}

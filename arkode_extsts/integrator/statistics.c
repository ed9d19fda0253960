#include <math.h>
#include <string.h>

#include "arkode_extsts/integrator/choice.h"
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

static double secondsIn(ExtSTS mem, int term) {
  return mem->work.terms[extstsAsGiven(&mem->work, term)].time.seconds;
}

/* Whether a term that takes much of the time costs far more or less than the defaults assume. */
static bool costsAreWorthGiving(ExtSTS mem) {
  const double far = 3, much = 0.3;
  if (!mem->policy.is_open || mem->work.space->survey.has_gpu_parts) return false;
  const double of_fd = secondsIn(mem, DIFFUSION) / (double)evalsOf(mem, DIFFUSION);
  for (int term = EXPLICIT; term <= IMPLICIT; term++) {
    const double measured = secondsIn(mem, term) / (double)evalsOf(mem, term) / of_fd;
    const double error = measured / (double)extstsTermCost(mem, extstsAsGiven(&mem->work, term));
    const int dearer = error > 1 ? term : DIFFUSION;
    if (fmax(error, 1 / error) > far && secondsIn(mem, dearer) > much * mem->time.seconds)
      return true;
  }
  return false;
}

int ExtSTS_PrintAllStats(ExtSTS mem, FILE* file, SUNOutputFormat format) {
  REQUIRE_OBJECT(mem);
  const Counters* counters = &mem->counters;
  const double in_terms =
      secondsIn(mem, DIFFUSION) + secondsIn(mem, EXPLICIT) + secondsIn(mem, IMPLICIT);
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
                               {"Stability limited steps", counters->limited_steps},
                               {"Seconds in fD", secondsIn(mem, DIFFUSION)},
                               {"Seconds in fE", secondsIn(mem, EXPLICIT)},
                               {"Seconds in fI", secondsIn(mem, IMPLICIT)},
                               {"Seconds in the library", fmax(mem->time.seconds - in_terms, 0)},
                               {"Term costs are worth giving", costsAreWorthGiving(mem)}};
  enum { GENERAL = sizeof general / sizeof general[0] };
  Statistic all[GENERAL + KINDS + 1] = {
      [GENERAL + KINDS] = {"Changes of scheme", mem->policy.changes}};
  memcpy(all, general, sizeof general);
  for (Kind kind = 0; kind < KINDS; kind++) {
    all[GENERAL + kind] = (Statistic){extstsKindName(kind), mem->policy.steps[kind]};
  }
  return extstsPrintStatistics(&mem->stepper, __func__, all, GENERAL + KINDS + 1, file, format);
}

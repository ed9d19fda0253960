#include "arkode_extsts/integrator/integrator.h"

static sunrealtype lastStep(ExtSTS mem) { return mem->history.t[END] - mem->history.t[START]; }

static sunrealtype nextStep(ExtSTS mem) {
  const sunrealtype size = isAdaptive(mem) ? mem->sizes.next : mem->sizes.fixed;
  return mem->sizes.direction < 0 ? -size : size;
}

#define GETTER(name, Pointer, output, value)      \
  int ExtSTS_##name(ExtSTS mem, Pointer output) { \
    REQUIRE_OBJECT(mem);                          \
    REQUIRE_POINTER(reporterOf(mem), output);     \
    *(output) = (value);                          \
    return ARK_SUCCESS;                           \
  }

GETTER(GetStepper, ExtSTSStepper*, stepper, mem->stepper)
GETTER(GetNumSteps, long*, steps, mem->counters.steps)
GETTER(GetNumStepAttempts, long*, attempts, mem->counters.attempts)
GETTER(GetNumErrTestFails, long*, fails, mem->counters.error_fails)
GETTER(GetNumStepSolveFails, long*, fails, mem->counters.solve_fails)
GETTER(GetNumNonlinSolvIters, long*, iterations, mem->counters.iterations)
GETTER(GetNumLinSolvSetups, long*, setups, mem->counters.setups)
GETTER(GetCurrentTime, sunrealtype*, t, mem->history.t[END])
GETTER(GetLastStep, sunrealtype*, h, lastStep(mem))
GETTER(GetCurrentStep, sunrealtype*, h, nextStep(mem))
GETTER(GetErrorMessage, const char**, message, reporterOf(mem)->last.text)

int ExtSTS_GetNumRhsEvals(ExtSTS mem, long* fd_evals, long* fe_evals, long* fi_evals) {
  REQUIRE_OBJECT(mem);
  REQUIRE(reporterOf(mem), fd_evals && fe_evals && fi_evals, "an output is NULL");
  *fd_evals = mem->stepper->diffusion.evals;
  *fe_evals = mem->counters.fe_evals;
  *fi_evals = mem->counters.fi_evals;
  return ARK_SUCCESS;
}

int ExtSTS_PrintAllStats(ExtSTS mem, FILE* file, SUNOutputFormat format) {
  REQUIRE_OBJECT(mem);
  const Counters* counters = &mem->counters;
  const Statistic own[] = {{"Current time", mem->history.t[END]},
                           {"Last step size", lastStep(mem)},
                           {"Current step size", nextStep(mem)},
                           {"Steps", counters->steps},
                           {"Step attempts", counters->attempts},
                           {"Error test fails", counters->error_fails},
                           {"Solve or callback fails", counters->solve_fails},
                           {"fE evals", counters->fe_evals},
                           {"fI evals", counters->fi_evals},
                           {"Nonlinear iterations", counters->iterations},
                           {"Linear solver setups", counters->setups}};
  return extstsPrintStatistics(mem->stepper, __func__, own, (int)(sizeof own / sizeof own[0]), file,
                               format);
}

/* This library, in every set-up; "stock" is one of them. */
#include "benchmark/solvers.h"
#include "common/progress.h"

static bool warmUp(ExtSTS mem, Job* job) {
  const sunrealtype step = (sunrealtype)job->choices.step, tiny = step / 1000;
  sunrealtype t;
  long fe, fi;
  const bool ok = ExtSTS_SetFixedStep(mem, tiny) == 0 &&
                  ExtSTS_Evolve(mem, tiny, job->y, &t, ARK_ONE_STEP) >= 0 &&
                  ExtSTS_SetFixedStep(mem, step) == 0 &&
                  ExtSTS_GetNumRhsEvals(mem, &job->diffusion_calls, &fe, &fi) == 0;
  job->clock_start = wallSeconds();
  return ok;
}

bool solveExtSTS(Job* job) {
  job->problem->diffusion_calls = NULL; /* it would miss the range callback's */
  job->choices.give_radius = true;
  Integration run;
  sunrealtype t;
  long fd = 0, fe, fi;
  const bool ok = integrationCreate(&run, job->problem, &job->choices, job->y, job->ctx) &&
                  (!job->warm_up || warmUp(run.mem, job)) &&
                  ExtSTS_Evolve(run.mem, job->problem->end_time, job->y, &t, ARK_NORMAL) >= 0 &&
                  ExtSTS_GetNumSteps(run.mem, &job->steps) == 0 &&
                  ExtSTS_GetNumRhsEvals(run.mem, &fd, &fe, &fi) == 0;
  job->diffusion_calls = fd - job->diffusion_calls;
  integrationFree(&run);
  return ok;
}

/* This library's integrator, in every set-up. */
#include "benchmark/job.h"

static bool warmUp(ExtSTS mem, Job* job, long* fd_calls) {
  const sunrealtype step = (sunrealtype)job->solver.choices.step, tiny = step / 1000;
  sunrealtype t;
  long fe, fi;
  return ExtSTS_SetFixedStep(mem, tiny) == 0 &&
         ExtSTS_Evolve(mem, tiny, job->y, &t, ARK_ONE_STEP) >= 0 &&
         ExtSTS_SetFixedStep(mem, step) == 0 && ExtSTS_GetNumRhsEvals(mem, fd_calls, &fe, &fi) == 0;
}

bool solveExtSTS(Job* job) {
  const double start = jobClock(job);
  Integration run;
  long untimed_calls = 0;
  bool ok = integrationCreate(&run, &job->problem, &job->solver.choices, job->y, job->ctx);
  if (ok && job->warm_up) {
    ok = warmUp(run.mem, job, &untimed_calls);
    job->untimed_seconds = jobClock(job) - start;
  }
  sunrealtype t = 0;
  for (int leg = 0; ok && leg < problemLegs(&job->problem); ++leg) {
    const sunrealtype end = problemBeginLeg(&job->problem, leg);
    ok = (leg == 0 || ExtSTS_Reset(run.mem, t, job->y) == 0) &&
         ExtSTS_SetStopTime(run.mem, end) == 0 &&
         ExtSTS_Evolve(run.mem, end, job->y, &t, ARK_NORMAL) >= 0;
  }
  if (run.mem) {
    Counts* counts = &job->counts;
    ExtSTS_GetNumSteps(run.mem, &counts->steps);
    ExtSTS_GetNumErrTestFails(run.mem, &counts->rejections);
    ExtSTS_GetNumStepSolveFails(run.mem, &counts->solve_failures);
    ExtSTS_GetNumNonlinSolvIters(run.mem, &counts->iterations);
    ExtSTS_GetNumRhsEvals(run.mem, &counts->fd, &counts->fe, &counts->fi);
    counts->fd -= untimed_calls;
    if (job->print_stats) ExtSTS_PrintAllStats(run.mem, stdout, SUN_OUTPUTFORMAT_TABLE);
  }
  integrationFree(&run);
  return ok;
}

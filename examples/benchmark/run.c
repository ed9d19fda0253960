#include "benchmark/run.h"

#include <math.h>

const Result failed_run = {RUN_FAILED, .seconds = NAN, .error = NAN, .tolerances = NAN};

void runSetSolver(Run* run, const char* name) {
  snprintf(run->solver, sizeof run->solver, "%s", name);
}

static double inTolerances(N_Vector y, N_Vector reference, const Choices* choices) {
  const sunrealtype *got = N_VGetArrayPointer(y), *exact = N_VGetArrayPointer(reference);
  const double rtol = (double)chosenRtol(choices), atol = (double)chosenAtol(choices);
  const sunindextype length = N_VGetLength(y);
  double sum = 0;
  for (sunindextype i = 0; i < length; ++i) {
    const double ratio = (double)(got[i] - exact[i]) / (rtol * fabs((double)exact[i]) + atol);
    sum += ratio * ratio;
  }
  return sqrt(sum / (double)length);
}

Result runSolver(const Run* run, const Solver* solver, N_Vector y, N_Vector reference) {
  Case of = run->of;
  Job job = {.solver = *solver,
             .y = y,
             .ctx = y->sunctx,
             .warm_up = run->purpose == MEASURE_STEPS,
             .print_stats = run->print_stats,
             .time_user = run->purpose == MEASURE_SHARE,
             .threaded = of.threads > 1};
  const Problem given = caseProblem(&of);
  job.given_terms[0] = given.diffusion_terms;
  job.given_terms[1] = given.explicit_terms;
  job.given_terms[2] = given.implicit_terms;
  job.problem = solverProblem(&job.solver, &of);
  Choices* choices = &job.solver.choices;
  choices->rtol = run->rtol;
  choices->step = run->step;
  choices->atol =
      run->atol > 0 ? run->atol : problemAtol(&job.problem, (double)chosenRtol(choices));
  problemInitialise(&job.problem, y);

  const double start = jobClock(&job);
  const bool solved = jobSolve(&job);
  Result result = {.seconds = jobClock(&job) - start - job.untimed_seconds, .counts = job.counts};
  result.user_share = job.user_seconds / result.seconds;
  result.error = solved && reference ? relativeRmsError(y, reference) : NAN;
  result.tolerances = solved && reference ? inTolerances(y, reference, choices) : NAN;
  result.size = sqrt((double)N_VDotProd(y, y) / (double)N_VGetLength(y));
  if (!solved || !isfinite(result.size) || result.error >= 1) result.outcome = RUN_FAILED;
  return result;
}

Result runOnce(const Run* run, N_Vector y, N_Vector reference) {
  Solver solver;
  return solverParse(run->solver, &solver) ? runSolver(run, &solver, y, reference) : failed_run;
}

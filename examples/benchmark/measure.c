#include "benchmark/measure.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "benchmark/curve.h"
#include "common/progress.h"

static const Result failure = {.outcome = RUN_FAILED, .seconds = NAN, .error = NAN};

Result runOnce(const Run* run, SUNContext ctx) {
  Problem problem = caseProblem(&run->of);
  Job job = {.problem = &problem,
             .choices = run->solver->choices,
             .linear = run->solver->linear,
             .warm_up = run->warm_up,
             .y = problemNewThreadedState(&problem, run->of.plane.threads, ctx),
             .ctx = ctx};
  if (!job.y) return failure;
  job.choices.rtol = run->rtol;
  job.choices.atol = run->atol;
  job.choices.step = run->step;
  problem.diffusion_calls = &job.diffusion_calls;

  job.clock_start = wallSeconds();
  const bool solved = run->solver->solve(&job);
  const double seconds = wallSeconds() - job.clock_start;
  const Result result = {
      .seconds = seconds,
      .error = run->reference ? relativeRmsError(job.y, run->reference) : NAN,
      .size = sqrt((double)N_VDotProd(job.y, job.y) / (double)problemLength(&problem)),
      .steps = job.steps,
      .diffusion_calls = job.diffusion_calls};
  N_VDestroy(job.y);
  return !solved || !isfinite(result.size) || result.error >= 1 ? failure : result;
}

static double peakMegabytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return (double)usage.ru_maxrss / 1e6;
#else
  return (double)usage.ru_maxrss * 1024 / 1e6;
#endif
}

static void endAfter(double seconds) {
  const struct itimerval timer = {
      .it_value = {(time_t)seconds, (suseconds_t)(fmod(seconds, 1) * 1e6)}};
  setitimer(ITIMER_REAL, &timer, NULL);
}

/* So that pages of code do not count as the solver's memory. */
static void pageInCode(Run run, SUNContext ctx) {
  run.of.plane.n = 8;
  run.reference = NULL;
  runOnce(&run, ctx);
}

/* The first run in a new process pays for page faults, which would swamp a short one. */
static Result runInChild(const Run* run, double time_limit, SUNContext ctx) {
  enum { MOST_RUNS = 15 };
  if (run->warm_up) pageInCode(*run, ctx);
  const double enough_seconds = 0.03, megabytes_before = peakMegabytes();
  endAfter(time_limit);
  Result result = runOnce(run, ctx);
  endAfter(0);
  result.megabytes = peakMegabytes() - megabytes_before;
  if (result.outcome != RUN_FINISHED || result.seconds >= enough_seconds) return result;
  double seconds[MOST_RUNS];
  int runs = 0;
  double spent = 0;
  while (spent < enough_seconds && runs < MOST_RUNS) {
    seconds[runs] = runOnce(run, ctx).seconds;
    spent += seconds[runs++];
  }
  result.seconds = median(seconds, runs);
  return result;
}

Result measure(const Run* run, double time_limit, SUNContext ctx) {
  int channel[2];
  if (pipe(channel)) return failure;
  fflush(NULL);
  const pid_t child = fork();
  if (child == 0) {
    const int nowhere = open("/dev/null", O_WRONLY);
    if (nowhere >= 0) dup2(nowhere, STDOUT_FILENO), dup2(nowhere, STDERR_FILENO);
    const Result result = runInChild(run, time_limit, ctx);
    _exit(write(channel[1], &result, sizeof result) != sizeof result);
  }
  close(channel[1]);
  Result result;
  if (read(channel[0], &result, sizeof result) != sizeof result) result = failure;
  close(channel[0]);
  int status = 0;
  if (child > 0) waitpid(child, &status, 0);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
    result = (Result){.outcome = RUN_CUT_OFF, .seconds = time_limit, .error = NAN};
  }
  return result;
}

#include "benchmark/measure.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "benchmark/median.h"
#include "benchmark/multigrid.h"
#include "benchmark/references.h"
#include "common/progress.h"
#include "problems/releases.h"

const char child_flag[] = "--as-child";

/* ---- In the child ---- */

enum { RESULT_DESCRIPTOR = 9 }; /* in the other build */

typedef struct {
  Run run;
  double time_limit;
  char references[2048];
} Request;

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
  setitimer(ITIMER_PROF, &timer, NULL);
}

static Result runAfresh(Run run, const Solver* solver, N_Vector reference, SUNContext ctx) {
  const Problem problem = caseProblem(&run.of);
  N_Vector y = problemNewThreadedState(&problem, run.of.threads, ctx);
  if (!y) return failed_run;
  const Result result = runSolver(&run, solver, y, reference);
  N_VDestroy(y);
  return result;
}

/* The first run in a new process pays for page faults, which would swamp a short one. */
static Result timeRun(Run run, double time_limit, N_Vector reference, SUNContext ctx) {
  enum { MOST_RUNS = 15 };
  Solver solver; /* looking up a table's name can take longer than a run */
  if (!solverParse(run.solver, &solver)) return failed_run;
  if (run.purpose ==
      MEASURE_STEPS) { /* so that pages of code do not count as the solver's memory */
    Run small = run;
    small.of.size = 8;
    runAfresh(small, &solver, NULL, ctx);
  }
  const double enough_seconds = 0.03, megabytes_before = peakMegabytes(), start = cpuSeconds();
  endAfter(time_limit);
  Result result = runAfresh(run, &solver, reference, ctx);
  endAfter(0);
  result.megabytes = peakMegabytes() - megabytes_before;
  run.print_stats = false;
  double seconds[MOST_RUNS];
  int runs = 0;
  while (result.outcome == RUN_FINISHED && runs < MOST_RUNS &&
         cpuSeconds() - start < enough_seconds) {
    seconds[runs++] = runAfresh(run, &solver, NULL, ctx).seconds;
  }
  if (runs > 0) result.seconds = median(seconds, runs);
  return result;
}

static Result carryOut(const Request* request, SUNContext ctx) {
  const Run* run = &request->run;
  if (run->purpose == MEASURE_STEPS || run->purpose == MEASURE_SHARE) {
    return timeRun(*run, request->time_limit, NULL, ctx);
  }
  Reference reference = loadReference(run->of, request->references, ctx);
  if (!reference.y && run->purpose == MEASURE_REFERENCE) {
    reference = makeReference(run->of, request->references, ctx);
  }
  if (!reference.y) return failed_run;
  if (run->purpose == MEASURE_REFERENCE) return (Result){.error = reference.error};
  return timeRun(*run, request->time_limit, reference.y, ctx);
}

/* The process ends next, so nothing is freed. */
static int answer(const Request* request, int channel) {
  const int nowhere = request->run.speaks ? -1 : open("/dev/null", O_WRONLY);
  if (nowhere >= 0) dup2(nowhere, STDOUT_FILENO), dup2(nowhere, STDERR_FILENO);
  SUNContext ctx;
  if (SUNContext_Create(NO_COMMUNICATOR, &ctx)) return 1;
#ifdef BENCHMARK_HAS_HYPRE
  Solver solver;
  const bool needs_hypre =
      solverParse(request->run.solver, &solver) && solver.multigrid == MULTIGRID_HYPRE;
  if (needs_hypre) hypreStart();
#endif
  const Result result = carryOut(request, ctx);
#ifdef BENCHMARK_HAS_HYPRE
  if (needs_hypre) hypreStop();
#endif
  fflush(stdout);
  return write(channel, &result, sizeof result) != sizeof result;
}

int measureForParent(void) {
  Request request;
  char excess;
  if (fread(&request, sizeof request, 1, stdin) == 1 && fread(&excess, 1, 1, stdin) == 0) {
    return answer(&request, RESULT_DESCRIPTOR);
  }
  fprintf(stderr, "--release: that program must be built from the same sources as this one\n");
  return 1;
}

/* ---- In the parent ---- */

static int becomeChild(const Request* request, const char* other_build, int channel) {
  Solver solver;
  if (!solverParse(request->run.solver, &solver) || !solver.other_build)
    return answer(request, channel);
  int input[2]; /* a pipe holds a whole request */
  if (other_build && pipe(input) == 0 &&
      write(input[1], request, sizeof *request) == sizeof *request && close(input[1]) == 0 &&
      dup2(input[0], STDIN_FILENO) >= 0 && dup2(channel, RESULT_DESCRIPTOR) >= 0) {
    execl(other_build, other_build, child_flag, (char*)NULL);
  }
  fprintf(stderr, "--release: cannot run that program\n");
  return 1;
}

Result measure(const Run* run, double time_limit, Paths paths) {
  Request request = {*run, .time_limit = time_limit};
  snprintf(request.references, sizeof request.references, "%s", paths.references);
  int channel[2];
  if (pipe(channel)) return failed_run;
  fflush(NULL);
  const pid_t child = fork();
  if (child == 0) _exit(becomeChild(&request, paths.other_build, channel[1]));
  close(channel[1]);
  Result result;
  if (read(channel[0], &result, sizeof result) != sizeof result) result = failed_run;
  close(channel[0]);
  int status = 0;
  if (child > 0) waitpid(child, &status, 0);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF) {
    result = (Result){RUN_CUT_OFF, .seconds = time_limit, .error = NAN, .tolerances = NAN};
  }
  return result;
}

#include "benchmark/machine.h"

#include <math.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "benchmark/median.h"
#include "common/progress.h"
#include "problems/releases.h"
#include "problems/simd.h"

/* In place like the stage update, so that the four streams counted are all the traffic. */
SIMD_CLONES static void triad(sunindextype length, sunrealtype* restrict a,
                              const sunrealtype* restrict b, const sunrealtype* restrict c) {
  for (sunindextype i = 0; i < length; ++i) a[i] += b[i] * c[i];
}

enum { TIMED_ENTRIES = 100000000, LINE = 64 / sizeof(sunrealtype) };

/* Arrays of ones, laid out as well as a solver could: on cache lines, and staggered in a page. */
static sunrealtype* newArrays(int count, sunindextype length, size_t* stride) {
  enum { PAGE = 64 * LINE, STAGGER = 7 * LINE };
  *stride = ((size_t)length / PAGE + 1) * PAGE + STAGGER;
  sunrealtype* arrays = aligned_alloc(64, count * *stride * sizeof *arrays);
  for (size_t i = 0; arrays && i < count * *stride; ++i) arrays[i] = 1;
  return arrays;
}

static double repeatStage(Case of, int rows) {
  Problem problem = caseProblem(&of);
  const sunindextype row = problem.row_length;
  const long passes = TIMED_ENTRIES / (rows * row) + 1;
  size_t stride = 0;
  sunrealtype* arrays = newArrays(3, (rows + 2) * row, &stride);
  if (!arrays) return NAN;
  const double start = wallSeconds();
  for (long pass = 0; pass < passes; ++pass) {
    sunrealtype* z = arrays + (1 - pass % 2) * stride + row;
    problem.stage_range(0, arrays + pass % 2 * stride, arrays + 2 * stride + row, 1, 0, 0, z, 1,
                        rows + 1, &problem);
  }
  const double seconds = wallSeconds() - start;
  free(arrays);
  return seconds / (double)passes / (double)(rows * row);
}

/* Never in this process, whose peak of memory the runs would inherit. */
double timeBareStage(Case of, int rows, int processes) {
  int channel[2];
  if (pipe(channel)) return NAN;
  for (int i = 0; i < processes; ++i) {
    if (fork() != 0) continue;
    const double seconds = repeatStage(of, rows);
    _exit(write(channel[1], &seconds, sizeof seconds) != sizeof seconds);
  }
  close(channel[1]);
  double slowest = 0;
  for (int i = 0; i < processes; ++i) {
    double seconds = NAN;
    if (read(channel[0], &seconds, sizeof seconds) == sizeof seconds) wait(NULL);
    if (isnan(seconds) || seconds > slowest) slowest = seconds;
  }
  close(channel[0]);
  return slowest / processes;
}

double timeStream(Case of, int vectors) {
  const Problem problem = caseProblem(&of);
  const sunindextype length = problemLength(&problem);
  const long passes = TIMED_ENTRIES / length + 1;
  size_t stride = 0;
  sunrealtype* arrays = newArrays(vectors, length, &stride);
  if (!arrays) return NAN;
  const double start = wallSeconds();
  for (long k = 0; k < 3 * passes; k += 3) {
    triad(length, arrays + k % vectors * stride, arrays + (k + 1) % vectors * stride,
          arrays + (k + 2) % vectors * stride);
  }
  const double seconds = wallSeconds() - start;
  free(arrays);
  return seconds / (double)passes / 4;
}

double vectorSlowdown(void) {
  enum { PASSES = 101 };
  SUNContext ctx = NULL;
  SUNContext_Create(NO_COMMUNICATOR, &ctx);
  const Brusselator2D small = brusselator2dSetup(0, 64);
  const Problem problem = brusselator2dProblem(&small);
  N_Vector x = problemNewState(&problem, ctx), z = problemNewState(&problem, ctx);
  double ratios[PASSES] = {NAN};
  for (int pass = 0; x && z && pass < PASSES; ++pass) {
    const double start = wallSeconds();
    triad(problemLength(&problem), N_VGetArrayPointer(z), N_VGetArrayPointer(x),
          N_VGetArrayPointer(x));
    const double middle = wallSeconds();
    N_VLinearSum(2, x, SUN_RCONST(0.5), z, z);
    ratios[pass] = (wallSeconds() - middle) / (middle - start);
  }
  N_VDestroy(x);
  N_VDestroy(z);
  SUNContext_Free(&ctx);
  return median(ratios, PASSES);
}

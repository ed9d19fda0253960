#include "benchmark/machine.h"

#include <math.h>

#include "benchmark/median.h"
#include "common/progress.h"
#include "problems/releases.h"
#include "problems/simd.h"

/* In place like the stage update, so that the four streams counted are all the traffic. */
SIMD_CLONES static void triad(sunindextype length, sunrealtype* restrict a,
                              const sunrealtype* restrict b, const sunrealtype* restrict c) {
  for (sunindextype i = 0; i < length; ++i) a[i] += b[i] * c[i];
}

/* The two take turns on different vectors, so that neither finds its own in the cache. */
Passes timePasses(Case of) {
  enum { VECTORS = 5, PASSES = 15 };
  SUNContext ctx = NULL;
  SUNContext_Create(NO_COMMUNICATOR, &ctx);
  Problem problem = caseProblem(&of);
  N_Vector y = problemNewState(&problem, ctx);
  N_Vector* v = y ? N_VCloneVectorArray(VECTORS, y) : NULL;
  Passes passes = {NAN, NAN};
  if (v) {
    double triads[PASSES], diffusions[PASSES];
    for (int k = 0; k < VECTORS; ++k) N_VConst(0, v[k]);
    for (int pass = 0; pass < PASSES; ++pass) {
      const double start = wallSeconds();
      triad(problemLength(&problem), N_VGetArrayPointer(v[0]), N_VGetArrayPointer(v[1]),
            N_VGetArrayPointer(v[2]));
      const double middle = wallSeconds();
      problem.fd(0, v[3], v[4], &problem);
      triads[pass] = middle - start;
      diffusions[pass] = wallSeconds() - middle;
    }
    const double length = (double)problemLength(&problem);
    passes = (Passes){median(triads, PASSES) / length, median(diffusions, PASSES) / length};
    N_VDestroyVectorArray(v, VECTORS);
  }
  N_VDestroy(y);
  SUNContext_Free(&ctx);
  return passes;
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

#include "support/vectors/weighing.h"

#include "support/vectors/arithmetic.h"
#include "support/vectors/fused.h"

/* max(|a|, |b|) = |a + b| / 2 + |a - b| / 2 */
static void weighInSteps(Space* space, Scale scale, N_Vector y, N_Vector other, N_Vector change,
                         N_Vector weights) {
  const sunrealtype share = other ? scale.relative / 2 : scale.relative;
  VectorSum sum = {0};
  extstsAddToSum(&sum, share, weights);
  if (other) extstsAddToSum(&sum, share, change);
  if (scale.absolutes) extstsAddToSum(&sum, 1, scale.absolutes);
  const Formula formulas[] = {
      {&(VectorSum){2, {1, -1}, {y, other}}, .map = MAP_ABS, .out = change},
      {&(VectorSum){other ? 2 : 1, {1, 1}, {y, other}}, .map = MAP_ABS, .out = weights},
      {&sum, scale.absolutes ? 0 : scale.absolute, MAP_RECIPROCAL, .out = weights}};
  extstsPass(space, other ? 3 : 2, other ? formulas : formulas + 1);
}

void extstsWeigh(Space* space, Scale scale, N_Vector y, N_Vector other, N_Vector weights) {
  N_Vector change = other ? extstsTake(&space->pool) : NULL; /* on all processes alike */
  if (other && !scale.absolutes && space->kernel.fused) {
    const VectorSum both = {2, {scale.relative, scale.relative}, {y, other}};
    extstsEvaluateOnArrays(space, 1,
                           &(Formula){&both, scale.absolute, MAP_OVER_LARGER, .out = weights});
  } else {
    weighInSteps(space, scale, y, other, change, weights);
  }
  extstsRelease(&space->pool, &change);
}

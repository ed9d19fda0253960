/* Two passes of every adaptive step that are too involved for one plain Formula. A fused kernel
 * has a map for each, which needs no work vector. */
#ifndef EXTSTS_WEIGHING_H
#define EXTSTS_WEIGHING_H

#include "support/vectors/formula.h"
#include "support/vectors/space.h"

typedef struct {
  sunrealtype relative, absolute;
  N_Vector absolutes; /* if not NULL, in place of absolute */
} Scale;

/* weights = 1 / (relative max(|y|, |other|) + absolute). other may be NULL. */
void extstsWeigh(Space* space, Scale scale, N_Vector y, N_Vector other, N_Vector weights);

/* The largest |weights x| / (1 + |weights spare|) over all processes, or least if that is more.
 * spare has two terms. */
sunrealtype extstsLargestSpared(Space* space, N_Vector x, const VectorSum* spare, N_Vector weights,
                                sunrealtype least);

#endif

/* The error weights. */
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

#endif

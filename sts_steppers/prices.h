/* What fD's faster forms cost, for the choice of scheme. */
#ifndef EXTSTS_PRICES_H
#define EXTSTS_PRICES_H

#include <sundials/sundials_types.h>

/* Work, in stages by a callback. */
typedef struct {
  sunrealtype stage;   /* of fD alone, counted as for the fastest species */
  sunrealtype levels;  /* a whole fast step; may be infinite */
  sunrealtype passes;  /* that a fast step of fD alone adds to those two */
  sunrealtype with[2]; /* the share that is left of a stage with fI, or with fE too */
} Prices;

#endif

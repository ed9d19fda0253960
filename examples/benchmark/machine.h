/* What simple loops achieve on this machine. */
#ifndef BENCHMARK_MACHINE_H
#define BENCHMARK_MACHINE_H

#include "benchmark/cases.h"

typedef struct {
  double triad, diffusion; /* seconds for each unknown */
} Passes;

/* Over vectors of the case's length: a += b c, and fD. */
Passes timePasses(Case of);

/* How many times longer N_VLinearSum takes than a vectorised loop, within the cache. */
double vectorSlowdown(void);

#endif

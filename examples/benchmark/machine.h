/* What simple loops achieve on this machine. */
#ifndef BENCHMARK_MACHINE_H
#define BENCHMARK_MACHINE_H

#include "benchmark/cases.h"

/* Wall seconds for each unknown of the case's stage callback, with no solver round it. It is
 * repeated on this many rows, by each of some processes that share nothing. NaN if that cannot be
 * done. */
double timeBareStage(Case of, int rows, int processes);

/* Wall seconds for each vector that a += b c reads or writes, going round this many of them. */
double timeStream(Case of, int vectors);

/* How many times longer N_VLinearSum takes than a vectorised loop, within the cache. */
double vectorSlowdown(void);

#endif

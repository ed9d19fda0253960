/* What the suites share: the settings, the filters and the log of every run. */
#ifndef BENCHMARK_SESSION_H
#define BENCHMARK_SESSION_H

#include "benchmark/curve.h"
#include "common/csv.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { STEPS_BOTH, STEPS_ADAPTIVE, STEPS_FIXED };

typedef struct {
  const char* folder;
  const char *case_filter, *solver_filter; /* comma-separated shell patterns, or NULL */
  int grid, repeats;
  int steps; /* a STEPS_ value */
  double time_limit, atol;
  SUNContext ctx;
  Csv log;
  long runs;
} Session;

extern const char session_log_header[];

/* Without a filter, the answer is by_default. */
bool passesFilter(const char* filter, const char* name, bool by_default);

/* Whether the solver fits the case, and is in every one of the groups or else asked for by name. */
bool sessionWants(const Session* session, const Solver* solver, int groups, const Case* of,
                  bool fixed_steps);

/* Measures the run, shows progress and logs the result. */
Result sessionMeasure(Session* session, const Run* run, double time_limit);

/* The suites print Markdown, and return false if they could not be carried out. */
bool suiteQuick(Session* session);
bool suite1d(Session* session);
bool suite2d(Session* session);
bool suiteBlocks(Session* session);
bool suiteTargets(Session* session);
bool suiteStages(Session* session);
bool suiteScaling(Session* session);

/* "met", "missed", or "no figure" for NaN. */
const char* verdict(double figure, double at_least);

#ifdef __cplusplus
}
#endif

#endif

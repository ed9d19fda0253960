/* The suites print Markdown, and return false if they could not be carried out. */
#ifndef BENCHMARK_SUITES_H
#define BENCHMARK_SUITES_H

#include "benchmark/session.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Single runs. */
bool suiteRun(Session* session);
bool suiteReferences(Session* session);
bool suiteAccuracy(Session* session);
bool suiteShare(Session* session);

/* Work-precision curves. */
bool suiteQuick(Session* session);
bool suite1d(Session* session);
bool suite2d(Session* session);
bool suiteRivals(Session* session);

/* Times at equal error. */
bool suiteChoice(Session* session);
bool suitePlane(Session* session);
bool suiteTrend(Session* session);
bool suiteGrid(Session* session);
bool suiteDropIn(Session* session);
bool suiteReactions(Session* session);
bool suiteRelease(Session* session);
bool suiteCrossover(Session* session);
bool suiteBlocks(Session* session);
bool suiteTargets(Session* session);

/* Times for the same steps. */
bool suiteStages(Session* session);
bool suiteScaling(Session* session);
bool suitePointwise(Session* session);

#ifdef __cplusplus
}
#endif

#endif

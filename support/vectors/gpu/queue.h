/* Passes that a GPU has been given, and the measures that the host has yet to collect from them.
 * A function that returns text returns NULL, or the runtime's words for a failure. The measures
 * are then NaN. */
#ifndef EXTSTS_GPU_QUEUE_H
#define EXTSTS_GPU_QUEUE_H

#include "support/vectors/array_formula.h"

enum { MAX_PENDING = MAX_FORMULAS * MEASURES };

typedef struct {
  sunrealtype* partials; /* pinned; NULL until it is opened */
  sunrealtype length;    /* of the vectors, over all processes */
  int count;
  struct Pending {
    sunrealtype* result;
    int measure, blocks;
    const sunrealtype* partials;
    void* stream;
  } pending[MAX_PENDING];
} GpuQueue;

/* False if memory runs out. It may be open already. */
bool extstsOpenQueue(GpuQueue* queue, sunindextype length);
void extstsCloseQueue(GpuQueue* queue);

/* Measure m of formula f is to be added to *results[f][m]. */
const char* extstsEnqueue(GpuQueue* queue, int count, const ArrayFormula* formulas,
                          sunrealtype* results[][MEASURES], sunindextype length, void* stream);

/* Waits once for each stream that has measures to give. */
const char* extstsDrain(GpuQueue* queue);

#endif

#include "support/vectors/gpu/queue.h"

#include "support/vectors/gpu/gpu.h"

bool extstsOpenQueue(GpuQueue* queue, sunindextype length) {
  const size_t bytes = sizeof(sunrealtype) * MAX_PENDING * GPU_MOST_RESULTS;
  if (!queue->partials) queue->partials = extstsGpuAllocate(PINNED_MEMORY, bytes);
  queue->length = (sunrealtype)length;
  return queue->partials;
}

void extstsCloseQueue(GpuQueue* queue) { extstsGpuFree(PINNED_MEMORY, queue->partials); }

static int countMeasures(int count, const ArrayFormula* formulas) {
  int measures = 0;
  for (int f = 0; f < count; f++) {
    for (int m = 0; m < MEASURES; m++) measures += formulas[f].wants[m];
  }
  return measures;
}

const char* extstsEnqueue(GpuQueue* queue, int count, const ArrayFormula* formulas,
                          sunrealtype* results[][MEASURES], sunindextype length, void* stream) {
  const bool is_full = queue->count + countMeasures(count, formulas) > MAX_PENDING;
  const char* failure = is_full ? extstsDrain(queue) : NULL;
  sunrealtype* partials = queue->partials + (size_t)queue->count * GPU_MOST_RESULTS;
  int blocks = 0;
  if (!failure) failure = extstsGpuEvaluate(count, formulas, length, stream, partials, &blocks);
  for (int f = 0; f < count; f++) {
    for (int m = 0; m < MEASURES; m++) {
      if (!formulas[f].wants[m]) continue;
      if (failure) {
        *results[f][m] = NAN;
      } else {
        queue->pending[queue->count++] =
            (struct Pending){results[f][m], m, blocks, partials, stream};
        partials += blocks;
      }
    }
  }
  return failure;
}

static bool isFirstOnItsStream(const GpuQueue* queue, int index) {
  int first = 0;
  while (queue->pending[first].stream != queue->pending[index].stream) first++;
  return first == index;
}

const char* extstsDrain(GpuQueue* queue) {
  const char* failure = NULL;
  for (int i = 0; i < queue->count && !failure; i++) {
    if (isFirstOnItsStream(queue, i)) failure = extstsGpuWait(queue->pending[i].stream);
  }
  for (int i = 0; i < queue->count; i++) {
    const struct Pending* pending = &queue->pending[i];
    sunrealtype total = 0;
    for (int b = 0; b < pending->blocks; b++) {
      total = fold(pending->measure, total, pending->partials[b]);
    }
    extstsCollect(pending->measure, total, queue->length, pending->result);
    if (failure) *pending->result = NAN;
  }
  queue->count = 0;
  return failure;
}

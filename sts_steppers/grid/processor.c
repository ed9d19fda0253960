#include "sts_steppers/grid/processor.h"

#include <stdlib.h>
#include <string.h>

#include "sts_steppers/diffusion/sweep.h"
#include "support/vectors/gpu/gpu.h"

typedef struct Block {
  void* memory;
  struct Block* next;
} Block;

bool extstsOpenProcessor(Processor* processor, const Box* box, int species) {
  enum { MARGINS = 4 * RESTRICTION_TAPS };
  processor->backend = processor->on_device ? extstsGpuBackend() : &extstsHostBackend;
  if (processor->on_device) return true;
  processor->caches = extstsCaches();
  sunindextype line = 1; /* on a coarse level, any axis may be the first with more than one cell */
  for (int axis = 0; axis < AXES; axis++) line = box->n[axis] > line ? box->n[axis] : line;
  const size_t chunk = (size_t)(line * species + extstsChunkRows(1)) + MARGINS;
  processor->scratch =
      extstsThreadScratch(processor->threads, 2 * chunk, &processor->scratch_length);
  return processor->scratch;
}

void extstsCloseProcessor(Processor* processor) {
  while (processor->blocks) {
    Block* block = processor->blocks;
    processor->blocks = block->next;
    if (processor->on_device) {
      extstsGpuFree(DEVICE_MEMORY, block->memory);
    } else {
      free(block->memory);
    }
    free(block);
  }
  free(processor->scratch);
  *processor = (Processor){0};
}

void* extstsNewArray(Processor* processor, size_t count) {
  const size_t bytes = count * extstsNumberSize(processor);
  Block* block = malloc(sizeof *block);
  if (block) {
    *block = (Block){
        processor->on_device ? extstsGpuAllocate(DEVICE_MEMORY, bytes) : extstsAlignedAlloc(bytes),
        processor->blocks};
    processor->blocks = block;
  }
  processor->ran_out |= !block || !block->memory;
  return block ? block->memory : NULL;
}

void extstsFillArray(Processor* processor, void* array, const sunrealtype* values, size_t count) {
  if (processor->on_device) {
    const char* failure = extstsGpuUpload(array, values, count * sizeof *values, processor->stream);
    if (!processor->failure) processor->failure = failure;
  } else if (processor->is_narrow) {
    for (size_t i = 0; i < count; i++) ((float*)array)[i] = (float)values[i];
  } else {
    memcpy(array, values, count * sizeof *values);
  }
}

const void* extstsKeepArray(Processor* processor, sunrealtype* values, size_t count) {
  void* array = values ? extstsNewArray(processor, count) : NULL;
  if (array) extstsFillArray(processor, array, values, count);
  processor->ran_out |= !array;
  free(values);
  return array;
}

/* What carries out a grid's jobs and holds its arrays: the host's threads, or a GPU's stream. */
#ifndef EXTSTS_PROCESSOR_H
#define EXTSTS_PROCESSOR_H

#include "sts_steppers/grid/jobs.h"
#include "support/vectors/host/cache.h"
#include "support/vectors/host/isa.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Processor Processor;

typedef struct {
  /* Returns the reaction's flag. */
  int (*stage)(Processor* processor, const GridPass* pass);
  void (*scatter)(Processor* processor, const GridPass* pass);
  /* Up to MAX_DEPTH stages. Unless kept is NULL, it gets a copy of the last. */
  void (*recur)(Processor* processor, const Stencil* stencil, Recurrence* recurrence, int count,
                const Coefficients* stages, void* kept);
  /* minus may be NULL, or loses what out gets. */
  void (*transfer)(Processor* processor, const Transfer* transfer, const void* in, void* out,
                   void* minus);
  /* Of all a level's transfers, in its stages. */
  double (*transfer_cost)(const Stencil* stencil);
  double start_up; /* of a job, in cells of a stage */
  bool in_place;   /* or a recurrence needs spare arrays, and a place to keep its result */
} Backend;

struct Processor {
  const Backend* backend;
  bool is_narrow; /* its numbers are floats; the user's vectors and their stencils never are */
  bool on_device;
  Isa isa;
  int threads;
  Caches caches;
  sunrealtype* scratch; /* for each thread */
  size_t scratch_length;
  void* stream;
  const char* failure; /* the GPU's first, until the owner clears it */
  struct Block* blocks;
  bool ran_out; /* of memory */
};

extern const Backend extstsHostBackend;
const Backend* extstsGpuBackend(void);

static inline size_t extstsNumberSize(const Processor* processor) {
  return processor->is_narrow ? sizeof(float) : sizeof(sunrealtype);
}

/* After each stage of a recurrence that works in place. */
static inline void extstsRotate(Recurrence* recurrence) {
  void* newest = recurrence->z;
  recurrence->z = recurrence->y;
  recurrence->y = newest;
  recurrence->known += recurrence->known < 2;
}

/* The caller has set on_device, is_narrow and its own threads or stream. False if memory runs out;
 * close it whatever happens. */
bool extstsOpenProcessor(Processor* processor, const Box* box, int species);
void extstsCloseProcessor(Processor* processor);

/* Arrays that last until it is closed. They return NULL, and set ran_out, if memory runs out or
 * values is NULL. The second frees the values. */
void* extstsNewArray(Processor* processor, size_t count);
const void* extstsKeepArray(Processor* processor, sunrealtype* values, size_t count);
void extstsFillArray(Processor* processor, void* array, const sunrealtype* values, size_t count);

/* Only the host has these two. The first is for a thread's own share of a stage. */
int extstsStageOnRows(const Processor* processor, const GridPass* pass, int thread,
                      sunindextype first_row, sunindextype end_row);
void extstsSumArray(const Processor* processor, const void* x, sunindextype count, double sums[2]);

#ifdef __cplusplus
}
#endif

#endif

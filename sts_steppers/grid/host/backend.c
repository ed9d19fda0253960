/* A grid's jobs on the host: shared among threads, and cut into pieces that stay in the cache. */
#include <string.h>

#include "sts_steppers/diffusion/sweep.h"
#include "sts_steppers/grid/host/row_loops.h"
#include "sts_steppers/grid/processor.h"
#include "support/vectors/host/host_loops.h"
#include "support/vectors/host/threads.h"

static const RowLoops* const wide_loops[ISA_COUNT] = {ISA_VARIANTS(extstsWideRows)};
static const RowLoops* const narrow_loops[ISA_COUNT] = {ISA_VARIANTS(extstsNarrowRows)};
static const HostLoops* const sum_loops[ISA_COUNT] = {ISA_VARIANTS(extstsHostLoops)};

static const RowLoops* loopsOf(const Processor* processor) {
  return (processor->is_narrow ? narrow_loops : wide_loops)[processor->isa];
}

static sunrealtype* scratchOf(const Processor* processor, int thread) {
  return processor->scratch + thread * processor->scratch_length;
}

/* For this many lines, which hold these entries. */
static int threadsFor(const Processor* processor, sunindextype lines, sunindextype entries) {
  enum { LIGHT_WORK = 4 };
  const int threads = extstsUsefulThreads(processor->threads, entries / LIGHT_WORK);
  return threads < lines ? threads : (int)lines;
}

/* ---- Passes over the user's vectors ---- */

/* Some rows of a pass. */
typedef struct {
  const Processor* processor;
  const GridPass* pass;
  sunindextype first_row, end_row, first_cell, cells, begin, length;
  sunrealtype* scratch;
} Chunk;

static Chunk chunkOf(const Processor* processor, const GridPass* pass, int thread,
                     sunindextype first_row, sunindextype end_row) {
  const sunindextype n = pass->stencil->box.n[0], m = pass->stencil->m;
  const sunindextype cells = (end_row - first_row) * n;
  return (Chunk){processor,
                 pass,
                 first_row,
                 end_row,
                 first_row * n,
                 cells,
                 pass->offset + first_row * n * m,
                 cells * m,
                 scratchOf(processor, thread)};
}

static ArraySum restOf(const Chunk* chunk, sunrealtype factor) {
  const ArraySum* rest = chunk->pass->rest;
  ArraySum sum; /* not cleared: this runs once a row */
  sum.count = rest->count;
  for (int k = 0; k < rest->count; k++) {
    sum.c[k] = factor * rest->c[k];
    sum.x[k] = rest->x[k] + chunk->begin;
  }
  return sum;
}

static int stageChunk(const Chunk* chunk) {
  const Processor* processor = chunk->processor;
  const GridPass* pass = chunk->pass;
  Coefficients k = pass->coefficients;
  sunrealtype* scratch = chunk->scratch;
  ArraySum g = restOf(chunk, k.e);
  if (pass->reaction) {
    const int flag = pass->reaction(pass->t, pass->y + chunk->begin, scratch, chunk->first_cell,
                                    chunk->cells, pass->user_data);
    if (flag) return flag;
    g.c[g.count] = k.c;
    g.x[g.count++] = scratch;
  }
  sunrealtype* out = pass->fields ? scratch : pass->out + chunk->begin;
  if (g.count > 1 + MORE_TERMS || !pass->y) {
    sum_loops[processor->isa]->combine(&g, scratch, 0, chunk->length);
    g.count = 1, g.c[0] = 1, g.x[0] = scratch;
  }
  if (pass->y) {
    for (int i = g.count; i <= MORE_TERMS; i++) g.c[i] = 0, g.x[i] = pass->y + chunk->begin;
    k.e = g.c[0];
    const RowArrays arrays = {pass->y + pass->offset,
                              pass->z + chunk->begin,
                              g.x[0],
                              out,
                              {g.count > 1 ? g.x[1] : NULL, g.x[2]},
                              {g.c[1], g.c[2]}};
    wide_loops[processor->isa]->stage(pass->stencil, &k, &arrays, chunk->first_row, chunk->end_row);
  }
  if (pass->fields) {
    double* totals = (double*)(scratch + processor->scratch_length / 2);
    loopsOf(processor)->gather(pass->stencil->m, pass->fields, chunk->first_cell, chunk->cells, out,
                               totals);
  }
  return 0;
}

int extstsStageOnRows(const Processor* processor, const GridPass* pass, int thread,
                      sunindextype first_row, sunindextype end_row) {
  const sunindextype rows = extstsChunkRows(pass->stencil->box.n[0] * pass->stencil->m);
  int flag = 0;
  for (sunindextype row = first_row; row < end_row && !flag; row += rows) {
    const Chunk chunk =
        chunkOf(processor, pass, thread, row, row + rows < end_row ? row + rows : end_row);
    flag = stageChunk(&chunk);
  }
  return flag;
}

typedef struct {
  const Processor* processor;
  const GridPass* pass;
} PassJob;

static int stageRows(void* data, int thread, int k, sunindextype first, sunindextype end) {
  (void)k;
  const PassJob* job = data;
  const Chunk chunk = chunkOf(job->processor, job->pass, thread, first, end);
  return stageChunk(&chunk);
}

static int scatterRows(void* data, int thread, int k, sunindextype first, sunindextype end) {
  (void)k;
  const PassJob* job = data;
  const GridPass* pass = job->pass;
  const Chunk chunk = chunkOf(job->processor, pass, thread, first, end);
  const HostLoops* sums = sum_loops[job->processor->isa];
  sunrealtype* out = pass->out + chunk.begin;
  sunrealtype* change = pass->y ? chunk.scratch : out;
  bool has_all = true;
  for (int s = 0; s < pass->stencil->m; s++) has_all = has_all && pass->fields[s].d;
  if (!has_all) {
    const ArraySum rest = restOf(&chunk, 1);
    sums->combine(&rest, change, 0, chunk.length);
  }
  loopsOf(job->processor)
      ->scatter(pass->stencil->m, pass->fields, chunk.first_cell, chunk.cells, change);
  if (!pass->y) return 0;
  ArraySum sum;
  sum.count = 2;
  sum.c[0] = sum.c[1] = 1;
  sum.x[0] = pass->y + chunk.begin;
  sum.x[1] = change;
  sums->combine(&sum, out, 0, chunk.length);
  return 0;
}

static Sweep passSweep(PassJob* job) {
  const Stencil* stencil = job->pass->stencil;
  const sunindextype rows = rowsOf(&stencil->box), length = stencil->box.n[0] * stencil->m;
  return (Sweep){rows, extstsChunkRows(length),
                 .threads = threadsFor(job->processor, rows, rows * length), .depth = 1,
                 .job = job};
}

static int stage(Processor* processor, const GridPass* pass) {
  PassJob job = {processor, pass};
  Sweep sweep = passSweep(&job);
  sweep.run = stageRows;
  const int m = pass->fields ? pass->stencil->m : 0;
  for (int thread = 0; thread < sweep.threads; thread++)
    memset(scratchOf(processor, thread) + processor->scratch_length / 2, 0, m * sizeof(double));
  const int flag = extstsSweep(&sweep);
  for (int thread = 0; thread < sweep.threads; thread++) {
    const double* totals = (double*)(scratchOf(processor, thread) + processor->scratch_length / 2);
    for (int s = 0; s < m; s++) pass->fields[s].total += totals[s];
  }
  return flag;
}

static void scatter(Processor* processor, const GridPass* pass) {
  PassJob job = {processor, pass};
  Sweep sweep = passSweep(&job);
  sweep.run = scatterRows;
  extstsSweep(&sweep);
}

/* ---- One species ---- */

/* A sweep's rows are slices: rows in two dimensions, and planes in three. */
typedef struct {
  const RowLoops* loops;
  const Stencil* stencil;
  const Coefficients* stages;
  RowArrays arrays[MAX_DEPTH];
  sunindextype slice_rows;
  size_t slice_bytes;
  char* kept;
  int kept_stage;
} RecurrenceJob;

static int recurOnSlices(void* data, int thread, int k, sunindextype first, sunindextype end) {
  (void)thread;
  const RecurrenceJob* job = data;
  const RowArrays* whole = &job->arrays[k];
  const size_t skipped = (size_t)first * job->slice_bytes;
  const RowArrays arrays = {whole->y, (const char*)whole->z + skipped,
                            (const char*)whole->g + skipped, .out = (char*)whole->out + skipped};
  job->loops->stage(job->stencil, &job->stages[k], &arrays, first * job->slice_rows,
                    end * job->slice_rows);
  if (job->kept && k == job->kept_stage)
    memcpy(job->kept + skipped, arrays.out, (size_t)(end - first) * job->slice_bytes);
  return 0;
}

static void recur(Processor* processor, const Stencil* stencil, Recurrence* recurrence, int count,
                  const Coefficients* stages, void* kept) {
  const Box* box = &stencil->box;
  const int slowest = box->dimensions > 2 ? 2 : 1;
  const sunindextype slices = box->n[slowest], length = strideOf(box, slowest);
  RecurrenceJob job; /* not cleared: it is large */
  job.loops = loopsOf(processor);
  job.stencil = stencil;
  job.slice_rows = length / box->n[0];
  job.slice_bytes = (size_t)length * extstsNumberSize(processor);
  Sweep sweep = {slices,
                 extstsChunkRows(length / 4 + 1),
                 1,
                 box->periodic[slowest],
                 threadsFor(processor, slices, cellsOf(box)),
                 .run = recurOnSlices,
                 &job};
  const int arrays = 3 + (stencil->varies ? box->dimensions : 0);
  const int deepest = extstsDeepestSweep(&sweep, processor->caches, arrays * job.slice_bytes);
  const int sweeps = (count + deepest - 1) / deepest;
  for (int i = 0; i < sweeps; i++) {
    const Share share = extstsShareOf(i, sweeps, count);
    sweep.depth = (int)(share.end - share.begin);
    job.stages = stages + share.begin;
    job.kept = share.end == count ? kept : NULL;
    job.kept_stage = sweep.depth - 1;
    for (int k = 0; k < sweep.depth; k++) {
      const void* y = recurrence->known > 0 ? recurrence->y : recurrence->g;
      job.arrays[k] = (RowArrays){y, recurrence->known > 1 ? recurrence->z : y, recurrence->g,
                                  .out = recurrence->z};
      extstsRotate(recurrence);
    }
    extstsSweep(&sweep);
  }
}

typedef struct {
  const Processor* processor;
  const Transfer* transfer;
  const void* in;
  void *out, *minus;
} TransferJob;

static void transferShare(void* data, Share share) {
  const TransferJob* job = data;
  loopsOf(job->processor)
      ->transfer(job->transfer, job->in, job->out, job->minus, share.begin, share.end,
                 scratchOf(job->processor, share.index));
}

static void transfer(Processor* processor, const Transfer* along, const void* in, void* out,
                     void* minus) {
  const sunindextype lines = along->outer * (along->inner > 1 ? along->to : 1);
  extstsShareOut(threadsFor(processor, lines, along->outer * along->to * along->inner), lines,
                 transferShare, &(TransferJob){processor, along, in, out, minus});
}

typedef struct {
  const RowLoops* loops;
  const void* x;
  double sums[MAX_THREADS][2];
} SumJob;

static void sumShare(void* data, Share share) {
  SumJob* job = data;
  job->loops->sums(job->x, share.begin, share.end, job->sums[share.index]);
}

void extstsSumArray(const Processor* processor, const void* x, sunindextype count, double sums[2]) {
  SumJob job; /* not cleared: it is large */
  job.loops = loopsOf(processor);
  job.x = x;
  const int threads = threadsFor(processor, count, count);
  extstsShareOut(threads, count, sumShare, &job);
  sums[0] = sums[1] = 0;
  for (int i = 0; i < threads; i++) sums[0] += job.sums[i][0], sums[1] += job.sums[i][1];
}

static double transferCost(const Stencil* stencil) { return stencil->varies ? 3 : 5; }

const Backend extstsHostBackend = {stage, scatter, recur, transfer, transferCost, 1000, true};

/* A sweep runs stages k = 0, ..., depth - 1 in two phases.
 *
 * 1. Each thread works down its own band of rows. Stage k stays k reaches clear of the seams, where
 *    the band meets another band or wraps round, since it would need the neighbour's stage k - 1.
 * 2. The wedges left at the seams are filled in, stage by stage.
 *
 * Stage k overwrites stage k - 2 in a row only once stage k - 1 is a reach beyond it, so the two
 * stage vectors of the plain loop suffice, and each entry gets the very same arithmetic. */
#include "sts_steppers/wavefront.h"

#include <stdlib.h>

#include "support/vectors/threads.h"

enum {
  CHUNK_ENTRIES = 512,      /* the least that pays for a call */
  CACHE_BYTES = 256 * 1024, /* of a core's level 2 cache, that a sweep aims to stay in */
  MIN_DEPTH = 8,            /* wide rows then spill to level 3, which still beats memory */
  MAX_DEPTH = 32
};

/* A Stage on arrays. */
typedef struct {
  sunrealtype t;
  const sunrealtype* input;
  sunrealtype* rhs;
  bool keep_rhs;
  ArraySum update, chord;
  sunrealtype* output;
} RowStage;

struct Wavefront {
  Grid grid;
  sunindextype rows, chunk_rows;
  int threads;
  sunrealtype* scratch; /* fD of one chunk for each thread */
  size_t scratch_length;

  /* The sweep under way */
  const Diffusion* diffusion;
  sunrealtype* chord;
  int depth;
  RowStage stages[MAX_DEPTH];
  int flags[MAX_THREADS];
};

static sunindextype least(sunindextype a, sunindextype b) { return a < b ? a : b; }
static sunindextype greatest(sunindextype a, sunindextype b) { return a > b ? a : b; }

Wavefront* extstsWavefrontCreate(const Grid* grid, N_Vector y) {
  Wavefront* front = calloc(1, sizeof *front);
  if (!front) return NULL;
  front->grid = *grid;
  front->rows = N_VGetLength(y) / grid->row_length;
  front->chunk_rows = (CHUNK_ENTRIES + grid->row_length - 1) / grid->row_length;
  front->threads = (int)least(extstsPartThreads(y), front->rows);
  const size_t chunk = (size_t)(front->chunk_rows * grid->row_length);
  front->scratch_length = (chunk / CACHE_LINE + 1) * CACHE_LINE;
  front->scratch =
      extstsAlignedAlloc((size_t)front->threads * front->scratch_length * sizeof(sunrealtype));
  if (front->scratch) return front;
  free(front);
  return NULL;
}

void extstsWavefrontFree(Wavefront* wavefront) {
  if (wavefront) free(wavefront->scratch);
  free(wavefront);
}

static void runChunk(Wavefront* front, int thread, const RowStage* stage, sunindextype first_row,
                     sunindextype end_row) {
  const HostLoops* loops = front->diffusion->kernel->loops;
  const sunindextype begin = first_row * front->grid.row_length;
  const sunindextype end = end_row * front->grid.row_length;
  sunrealtype* f =
      stage->keep_rhs ? stage->rhs + begin : front->scratch + thread * front->scratch_length;
  if (stage->input) {
    front->flags[thread] =
        front->grid.rhs(stage->t, stage->input, f, first_row, end_row, front->diffusion->user_data);
    if (front->flags[thread]) return;
  }
  ArraySum update;
  update.count = stage->update.count;
  for (int k = 0; k < update.count; k++) {
    update.c[k] = stage->update.c[k];
    update.x[k] = stage->update.x[k] == stage->rhs ? f : stage->update.x[k] + begin;
  }
  loops->combine(&update, stage->output + begin, 0, end - begin);
  if (stage->chord.count) loops->combine(&stage->chord, front->chord, begin, end);
}

static void runRows(Wavefront* front, int thread, int k, sunindextype first, sunindextype end) {
  for (sunindextype row = first; row < end && !front->flags[thread]; row += front->chunk_rows) {
    runChunk(front, thread, &front->stages[k], row, least(row + front->chunk_rows, end));
  }
}

static void sweepBand(void* job, Share band) {
  Wavefront* front = job;
  const sunindextype reach = front->grid.reach;
  const bool seam_above = front->grid.periodic || band.begin > 0;
  const bool seam_below = front->grid.periodic || band.end < front->rows;
  const sunindextype finish = band.end + (front->depth - 1) * reach;
  for (sunindextype lead = band.begin; lead < finish; lead += front->chunk_rows) {
    for (int k = 0; k < front->depth; k++) {
      const sunindextype lag = k * reach;
      runRows(front, band.index, k, greatest(lead - lag, band.begin + (seam_above ? lag : 0)),
              least(lead - lag + front->chunk_rows, band.end - (seam_below ? lag : 0)));
    }
  }
}

/* The seam at the top of a band. */
static void fillWedge(void* job, Share band) {
  Wavefront* front = job;
  if (band.begin == 0 && !front->grid.periodic) return;
  const sunindextype end_above = band.begin > 0 ? band.begin : front->rows;
  for (int k = 1; k < front->depth; k++) {
    const sunindextype lag = (sunindextype)k * front->grid.reach;
    runRows(front, band.index, k, end_above - lag, end_above);
    runRows(front, band.index, k, band.begin, band.begin + lag);
  }
}

static int deepestSweep(const Wavefront* front, const StsStep* step) {
  Stage last;
  extstsDescribeStage(step, &front->diffusion->work, step->plan->s, &last);
  const sunindextype reach = greatest(front->grid.reach, 1);
  const double stage_bytes = (double)reach * (double)front->grid.row_length *
                             (last.update.count - 1) * sizeof(sunrealtype);
  const sunindextype cached = greatest((sunindextype)(CACHE_BYTES / stage_bytes), MIN_DEPTH);
  /* The wedges at the two ends of a band must not meet. */
  const sunindextype room = front->rows / front->threads / (2 * reach);
  return (int)greatest(least(least(cached, room), MAX_DEPTH), 1);
}

static void loadStage(const StsStep* step, Diffusion* diffusion, int j, RowStage* rows) {
  Stage stage;
  extstsDescribeStage(step, &diffusion->work, j, &stage);
  rows->t = stage.t;
  rows->input = stage.input ? N_VGetArrayPointer(stage.input) : NULL;
  rows->rhs = N_VGetArrayPointer(stage.rhs);
  rows->keep_rhs = stage.keep_rhs;
  rows->output = N_VGetArrayPointer(stage.output);
  extstsArraysOf(&stage.update, 0, STORAGE_HOST, &rows->update);
  extstsArraysOf(&stage.chord, 0, STORAGE_HOST, &rows->chord);
  if (stage.input) diffusion->evals++;
}

static int runPhase(Wavefront* front, void (*phase)(void*, Share), Faults* faults) {
  int failed = 0;
  extstsShareOut(front->threads, front->rows, phase, front);
  for (int i = 0; i < front->threads; i++) {
    failed |=
        extstsNoteFlag(faults, front->flags[i], "the range callback", front->stages[0].t, NULL);
    front->flags[i] = 0;
  }
  return failed ? faults->flag : 0;
}

int extstsRunWavefront(Wavefront* wavefront, Diffusion* diffusion, const StsStep* step) {
  wavefront->diffusion = diffusion;
  wavefront->chord = N_VGetArrayPointer(diffusion->work.chord);
  const int s = step->plan->s;
  const int deepest = deepestSweep(wavefront, step);
  const int sweeps = (s + deepest - 1) / deepest;
  int flag = 0;
  for (int i = 0; i < sweeps && !flag; i++) {
    const Share stages = extstsShare(i, sweeps, s);
    wavefront->depth = (int)(stages.end - stages.begin);
    for (int k = 0; k < wavefront->depth; k++) {
      loadStage(step, diffusion, (int)stages.begin + k + 1, &wavefront->stages[k]);
    }
    flag = runPhase(wavefront, sweepBand, &diffusion->faults);
    if (!flag) flag = runPhase(wavefront, fillWedge, &diffusion->faults);
  }
  return flag;
}

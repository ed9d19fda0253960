/* A sweep runs stages k = 0, ..., depth - 1 in two phases.
 *
 * 1. Each thread works down its own band of rows. Stage k stays k reaches clear of the seams, where
 *    the band meets another band or wraps round, since it would need the neighbour's stage k - 1.
 * 2. The wedges left at the seams are filled in, stage by stage.
 *
 * Stage k overwrites stage k - 2 in a row only once stage k - 1 is a reach beyond it, so the two
 * stage vectors of the plain loop suffice, and each entry gets the very same arithmetic. */
#include "sts_steppers/diffusion/wavefront.h"

#include <stdlib.h>
#include <string.h>

#include "support/vectors/host/cache.h"
#include "support/vectors/host/threads.h"
#include "support/vectors/loans.h"

enum {
  CHUNK_ENTRIES = 512, /* the least that pays for a call */
  MIN_DEPTH = 8,
  DEEP_IN_LEVEL_3 = 24,
  MAX_DEPTH = 64
};

/* A Stage on arrays. */
typedef struct {
  sunrealtype t, a, b, c;
  const sunrealtype *input, *before;
  sunrealtype* output;
  ArraySum rest;
} RowStage;

struct Wavefront {
  Grid grid;
  sunindextype rows, chunk_rows;
  int threads;
  Caches caches;
  sunrealtype* scratch; /* fD or g of one chunk, for each thread */
  size_t scratch_length;

  /* The sweep under way */
  const HostLoops* loops;
  void* user_data;
  int depth;
  Stage described[MAX_DEPTH];
  RowStage stages[MAX_DEPTH];
  int flags[MAX_THREADS];
};

static sunindextype least(sunindextype a, sunindextype b) { return a < b ? a : b; }
static sunindextype greatest(sunindextype a, sunindextype b) { return a > b ? a : b; }

void extstsGoRowByRow(Wavefront* wavefront, bool on) {
  const sunindextype row_length = wavefront->grid.row_length;
  wavefront->chunk_rows = on ? 1 : (CHUNK_ENTRIES + row_length - 1) / row_length;
}

Wavefront* extstsWavefrontCreate(const Grid* grid, const Piece* array) {
  Wavefront* front = calloc(1, sizeof *front);
  if (!front) return NULL;
  front->grid = *grid;
  front->rows = array->length / grid->row_length;
  extstsGoRowByRow(front, false);
  front->threads = (int)least(array->threads, front->rows);
  front->caches = extstsCaches();
  const size_t chunk = (size_t)(front->chunk_rows * grid->row_length);
  /* A processor fetches ahead, past the end of a thread's scratch, and would take the next thread's
   * out of its cache with every row. */
  front->scratch_length = (chunk / CACHE_LINE + 1) * CACHE_LINE + PAGE / sizeof(sunrealtype) * 2;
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

const char* extstsWavefrontName(const Wavefront* wavefront) {
  return wavefront->grid.stage ? "the stage range callback" : "the range callback";
}

/* Some rows of one stage. */
typedef struct {
  const RowStage* stage;
  sunindextype first_row, end_row, begin, length;
  sunrealtype* scratch;
} Chunk;

static void addTerm(ArraySum* sum, sunrealtype c, const sunrealtype* x) {
  if (c == 0) return;
  sum->c[sum->count] = c;
  sum->x[sum->count++] = x;
}

static int updateFromRhs(const Wavefront* front, const Chunk* chunk) {
  const RowStage* stage = chunk->stage;
  const int flag = front->grid.rhs(stage->t, stage->input, chunk->scratch, chunk->first_row,
                                   chunk->end_row, front->user_data);
  if (flag) return flag;
  ArraySum update;
  update.count = 0;
  addTerm(&update, stage->a, stage->input + chunk->begin);
  addTerm(&update, stage->b, stage->before + chunk->begin);
  for (int k = 0; k < stage->rest.count; k++) {
    addTerm(&update, stage->rest.c[k], stage->rest.x[k] + chunk->begin);
  }
  addTerm(&update, stage->c, chunk->scratch);
  front->loops->combine(&update, stage->output + chunk->begin, 0, chunk->length);
  return 0;
}

/* Here rest has been divided by c. */
static int updateByStage(const Wavefront* front, const Chunk* chunk) {
  const RowStage* stage = chunk->stage;
  const sunrealtype* g = chunk->scratch;
  if (stage->rest.count == 1 && stage->rest.c[0] == 1) {
    g = stage->rest.x[0] + chunk->begin;
  } else {
    front->loops->combine(&stage->rest, chunk->scratch, chunk->begin, chunk->begin + chunk->length);
  }
  sunrealtype* z = stage->output + chunk->begin;
  if (stage->before != stage->output) {
    memcpy(z, stage->before + chunk->begin, (size_t)chunk->length * sizeof *z);
  }
  return front->grid.stage(stage->t, stage->input, g, stage->a, stage->b, stage->c, z,
                           chunk->first_row, chunk->end_row, front->user_data);
}

static void runChunk(Wavefront* front, int thread, const RowStage* stage, sunindextype first_row,
                     sunindextype end_row) {
  const sunindextype row_length = front->grid.row_length;
  const Chunk chunk = {stage,
                       first_row,
                       end_row,
                       first_row * row_length,
                       (end_row - first_row) * row_length,
                       front->scratch + thread * front->scratch_length};
  const int flag = front->grid.stage ? updateByStage(front, &chunk) : updateFromRhs(front, &chunk);
  if (flag) front->flags[thread] = flag; /* the threads' flags share a cache line */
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
  const int arrays = (step->plan->lean ? 3 : 5) + step->forcing->degree;
  const sunindextype reach = greatest(front->grid.reach, 1);
  const double stage_bytes =
      (double)reach * (double)front->grid.row_length * arrays * sizeof(sunrealtype);
  /* Half of a cache is for the rows on their way in and out. Wide rows spill to level 3, which
   * still beats memory. */
  sunindextype cached = (sunindextype)((double)front->caches.level2 / 2 / stage_bytes);
  if (cached < MIN_DEPTH) {
    cached = (sunindextype)((double)front->caches.level3 / 2 / stage_bytes);
    cached = greatest(least(cached, DEEP_IN_LEVEL_3), MIN_DEPTH);
  }
  /* The wedges at the two ends of a band must not meet. */
  const sunindextype room = front->rows / front->threads / (2 * reach);
  return (int)greatest(least(least(cached, room), MAX_DEPTH), 1);
}

static void loadStage(const Wavefront* front, const Clock* clock, const Stage* stage, Loans* loans,
                      RowStage* rows) {
  rows->t = extstsTrueTime(clock, stage->t);
  rows->a = stage->a;
  rows->b = stage->b;
  rows->c = stage->c;
  rows->input = extstsBorrow(loans, stage->input, ACCESS_READ);
  rows->before = extstsBorrow(loans, stage->before, ACCESS_READ);
  rows->rest.count = stage->rest.count;
  for (int k = 0; k < stage->rest.count; k++) {
    rows->rest.c[k] = front->grid.stage ? stage->rest.c[k] / stage->c : stage->rest.c[k];
    rows->rest.x[k] = extstsBorrow(loans, stage->rest.x[k], ACCESS_READ);
  }
}

/* Returns the worst flag. */
static int runPhase(Wavefront* front, void (*phase)(void*, Share)) {
  int worst = 0;
  extstsShareOut(front->threads, front->rows, phase, front);
  for (int i = 0; i < front->threads; i++) {
    if (worst >= 0 && front->flags[i]) worst = front->flags[i];
    front->flags[i] = 0;
  }
  return worst;
}

static int sweep(Wavefront* front, Stages* stages) {
  Workspace* work = stages->work;
  Loans loans;
  extstsOpenLoans(&loans, work->space, 0);
  for (int k = 0; k < front->depth; k++) {
    extstsNextStage(stages, &front->described[k]);
    front->stages[k].output = extstsBorrow(&loans, front->described[k].output, ACCESS_READ_WRITE);
  }
  for (int k = 0; k < front->depth; k++) {
    loadStage(front, &work->clock, &front->described[k], &loans, &front->stages[k]);
  }
  work->terms[DIFFUSION].evals += front->depth;
  int flag = loans.failed ? 0 : runPhase(front, sweepBand);
  if (!flag && !loans.failed) flag = runPhase(front, fillWedge);
  extstsCloseLoans(&loans);
  return extstsNoteFlag(work, flag, extstsWavefrontName(front), front->described[0].t, NULL);
}

int extstsRunWavefront(Wavefront* wavefront, Workspace* work, StsStep* step) {
  wavefront->loops = work->space->kernel.loops;
  wavefront->user_data = work->terms[DIFFUSION].user_data;
  const int count = step->plan->s - 1;
  const int deepest = deepestSweep(wavefront, step);
  const int sweeps = (count + deepest - 1) / deepest;
  Stages stages;
  int code = extstsOpenStages(&stages, work, step, false);
  for (int i = 0; i < sweeps && code == ARK_SUCCESS; i++) {
    const Share share = extstsShareOf(i, sweeps, count);
    wavefront->depth = (int)(share.end - share.begin);
    extstsStartLap(&work->terms[DIFFUSION].time);
    code = sweep(wavefront, &stages);
    extstsEndLap(&work->terms[DIFFUSION].time);
  }
  return extstsCloseStages(&stages, code);
}

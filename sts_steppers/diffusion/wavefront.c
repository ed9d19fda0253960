#include "sts_steppers/diffusion/wavefront.h"

#include <stdlib.h>
#include <string.h>

#include "sts_steppers/diffusion/sweep.h"
#include "support/vectors/host/threads.h"

struct Wavefront {
  RowForm form;
  Sweep sweep;
  Caches caches;
  sunrealtype* scratch; /* fD or g of one chunk, for each thread */
  size_t scratch_length;

  /* The sweep under way */
  const HostLoops* loops;
  void* user_data;
  Stage described[MAX_DEPTH];
  ArrayStage stages[MAX_DEPTH];
};

static int runChunk(void* job, int thread, int k, sunindextype first_row, sunindextype end_row);

void extstsGoRowByRow(Wavefront* wavefront, bool on) {
  wavefront->sweep.chunk_rows = on ? 1 : extstsChunkRows(wavefront->form.row_length);
}

Wavefront* extstsWavefrontCreate(const RowForm* form, const Piece* array) {
  Wavefront* front = calloc(1, sizeof *front);
  if (!front) return NULL;
  front->form = *form;
  const sunindextype rows = array->length / form->row_length;
  front->sweep = (Sweep){rows,
                         extstsChunkRows(form->row_length),
                         form->reach,
                         form->periodic,
                         array->threads < rows ? array->threads : (int)rows,
                         .run = runChunk,
                         front};
  front->caches = extstsCaches();
  if (form->own) return front;
  front->scratch = extstsThreadScratch(front->sweep.threads,
                                       (size_t)(front->sweep.chunk_rows * form->row_length),
                                       &front->scratch_length);
  if (front->scratch) return front;
  free(front);
  return NULL;
}

void extstsWavefrontFree(Wavefront* wavefront) {
  if (wavefront) free(wavefront->scratch);
  free(wavefront);
}

const char* extstsWavefrontName(const Wavefront* wavefront) {
  if (wavefront->form.own) return "the grid's reaction";
  return wavefront->form.stage ? "the stage range callback" : "the range callback";
}

/* Some rows of one stage. */
typedef struct {
  const ArrayStage* stage;
  sunindextype first_row, end_row, begin, length;
  sunrealtype* scratch;
} Chunk;

static void addTerm(ArraySum* sum, sunrealtype c, const sunrealtype* x) {
  if (c == 0) return;
  sum->c[sum->count] = c;
  sum->x[sum->count++] = x;
}

static int updateFromRhs(const Wavefront* front, const Chunk* chunk) {
  const ArrayStage* stage = chunk->stage;
  const int flag = front->form.rhs(stage->t, stage->input, chunk->scratch, chunk->first_row,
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
  const ArrayStage* stage = chunk->stage;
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
  return front->form.stage(stage->t, stage->input, g, stage->a, stage->b, stage->c, z,
                           chunk->first_row, chunk->end_row, front->user_data);
}

static int runChunk(void* job, int thread, int k, sunindextype first_row, sunindextype end_row) {
  const Wavefront* front = job;
  const RowForm* form = &front->form;
  if (form->own) return form->own(form->owner, thread, &front->stages[k], first_row, end_row);
  const Chunk chunk = {&front->stages[k],
                       first_row,
                       end_row,
                       first_row * form->row_length,
                       (end_row - first_row) * form->row_length,
                       front->scratch + thread * front->scratch_length};
  return form->stage ? updateByStage(front, &chunk) : updateFromRhs(front, &chunk);
}

static int sweep(Wavefront* front, Stages* stages) {
  Workspace* work = stages->work;
  const int depth = front->sweep.depth;
  Loans loans;
  extstsOpenLoans(&loans, work->space, 0);
  for (int k = 0; k < depth; k++) {
    extstsNextStage(stages, &front->described[k]);
    extstsBorrow(&loans, front->described[k].output, ACCESS_READ_WRITE);
  }
  for (int k = 0; k < depth; k++) {
    ArrayStage* stage = &front->stages[k];
    extstsBorrowStage(&loans, &work->clock, &front->described[k], stage);
    for (int i = 0; front->form.stage && i < stage->rest.count; i++) stage->rest.c[i] /= stage->c;
  }
  for (int term = 0; term < TERMS; term++)
    work->terms[term].evals += extstsHas(stages->step->terms, term) ? depth : 0;
  const int flag = loans.failed ? 0 : extstsSweep(&front->sweep);
  extstsCloseLoans(&loans);
  return extstsNoteFlag(work, flag, extstsWavefrontName(front), front->described[0].t, NULL);
}

int extstsRunWavefront(Wavefront* wavefront, Workspace* work, StsStep* step) {
  wavefront->loops = work->space->kernel.loops;
  wavefront->user_data = work->terms[DIFFUSION].user_data;
  const int count = step->plan->s - 1;
  const int arrays = (step->plan->lean ? 3 : 5) + step->forcing->degree;
  const int deepest =
      extstsDeepestSweep(&wavefront->sweep, wavefront->caches,
                         (size_t)wavefront->form.row_length * arrays * sizeof(sunrealtype));
  const int sweeps = (count + deepest - 1) / deepest;
  Stages stages;
  int code = extstsOpenStages(&stages, work, step, false);
  for (int i = 0; i < sweeps && code == ARK_SUCCESS; i++) {
    const Share share = extstsShareOf(i, sweeps, count);
    wavefront->sweep.depth = (int)(share.end - share.begin);
    extstsStartLap(&work->terms[DIFFUSION].time);
    code = sweep(wavefront, &stages);
    extstsEndLap(&work->terms[DIFFUSION].time);
  }
  return extstsCloseStages(&stages, code);
}

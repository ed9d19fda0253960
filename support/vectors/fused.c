#include "support/vectors/fused.h"

#include "support/vectors/host/threads.h"
#include "support/vectors/loans.h"

static bool hasTerm(const VectorSum* sum, N_Vector v) {
  for (int k = 0; k < sum->count; k++) {
    if (sum->x[k] == v) return true;
  }
  return false;
}

typedef struct {
  const HostLoops* loops;
  ArraySum sum;
  sunrealtype* z;
} CombineJob;

static void combineShare(void* data, Share share) {
  const CombineJob* job = data;
  job->loops->combine(&job->sum, job->z + share.begin, share.begin, share.end);
}

void extstsCombineArrays(Space* space, const VectorSum* sum, N_Vector z) {
  if (space->survey.on_device) {
    extstsEvaluateOnArrays(space, 1, &(Formula){sum, .out = z});
    return;
  }
  CombineJob job; /* not cleared: this runs once a stage */
  job.loops = space->kernel.loops;
  for (int p = 0; p < space->survey.piece_count; p++) {
    const Piece* piece = &space->survey.pieces[p];
    if (piece->length == 0) continue;
    Loans loans;
    extstsOpenLoans(&loans, space, p);
    job.z = extstsBorrow(&loans, z, hasTerm(sum, z) ? ACCESS_READ_WRITE : ACCESS_WRITE);
    extstsBorrowSum(&loans, sum, &job.sum);
    if (!loans.failed) extstsShareOut(piece->threads, piece->length, combineShare, &job);
    extstsCloseLoans(&loans);
  }
}

typedef struct {
  const HostLoops* loops;
  int count;
  ArrayFormula formulas[MAX_FORMULAS];
  Measures measures[MAX_THREADS][MAX_FORMULAS];
} PassJob;

static void evaluateShare(void* data, Share share) {
  PassJob* job = data;
  job->loops->evaluate(job->count, job->formulas, share.begin, share.end,
                       job->measures[share.index]);
}

/* Whether the output of formula f is read by it or by one before it. */
static bool isReadFirst(const Formula* formulas, int f) {
  N_Vector out = formulas[f].out;
  for (const Formula* other = formulas; other <= formulas + f; other++) {
    if (hasTerm(other->sum, out) || other->factor == out || other->weights == out) return true;
  }
  return false;
}

static void borrowAll(Loans* loans, const Formula* formulas, PassJob* job) {
  for (int f = 0; f < job->count; f++) {
    const bool read = formulas[f].out && isReadFirst(formulas, f);
    job->formulas[f].out =
        extstsBorrow(loans, formulas[f].out, read ? ACCESS_READ_WRITE : ACCESS_WRITE);
  }
  for (int f = 0; f < job->count; f++) {
    extstsBorrowSum(loans, formulas[f].sum, &job->formulas[f].sum);
    job->formulas[f].factor = extstsBorrow(loans, formulas[f].factor, ACCESS_READ);
    job->formulas[f].weights = extstsBorrow(loans, formulas[f].weights, ACCESS_READ);
  }
}

static void runOnHost(const Space* space, const Piece* piece, PassJob* job,
                      sunrealtype* results[][MEASURES]) {
  extstsShareOut(piece->threads, piece->length, evaluateShare, job);
  for (int thread = 0; thread < piece->threads; thread++) {
    for (int f = 0; f < job->count; f++) {
      for (int m = 0; m < MEASURES; m++) {
        if (!results[f][m]) continue;
        extstsCollect(m, job->measures[thread][f].of[m], (sunrealtype)space->survey.length,
                      results[f][m]);
      }
    }
  }
}

void extstsEvaluateOnArrays(Space* space, int count, const Formula* formulas) {
  PassJob job; /* not cleared: it is large */
  sunrealtype* results[MAX_FORMULAS][MEASURES];
  job.loops = space->kernel.loops;
  job.count = count;
  for (int f = 0; f < count; f++) {
    job.formulas[f].constant = formulas[f].constant;
    job.formulas[f].map = formulas[f].map;
    extstsResultsOf(&formulas[f], results[f]);
    for (int m = 0; m < MEASURES; m++) job.formulas[f].wants[m] = results[f][m];
  }
  for (int p = 0; p < space->survey.piece_count; p++) {
    const Piece* piece = &space->survey.pieces[p];
    if (piece->length == 0) continue;
    Loans loans;
    extstsOpenLoans(&loans, space, p);
    borrowAll(&loans, formulas, &job);
    if (!loans.failed && space->survey.on_device) {
      extstsNoteGpuFailure(space, extstsEnqueue(&space->queue, count, job.formulas, results,
                                                piece->length, piece->stream));
    } else if (!loans.failed) {
      runOnHost(space, piece, &job, results);
    }
    extstsCloseLoans(&loans);
  }
}

#include "arkode_extsts/solve/blocks/locality.h"

#include <stdint.h>
#include <tgmath.h>

#include "support/terms.h"
#include "support/vectors/fused.h"
#include "support/vectors/loans.h"

enum { MOST_SPECIES = 32, FEWEST_POINTS = 4, TRIALS = 4 };

/* Towards zero, so that y keeps its signs and bounds. */
static const sunrealtype NUDGE = SUN_RCONST(-1e-3);

/* Processes may hold different species of the same points, so each moves a choice of its own. */
static uint64_t seedOfProcess(Space* space, N_Vector y) {
  sunrealtype size = 0;
  if (space->survey.spread != SPREAD_NONE) {
    extstsEvaluateOnArrays(space, 1, &(Formula){TIMES(1, y), .size = &size});
    extstsAwait(space);
  }
  int exponent = 0;
  const double fraction = isfinite(size) ? frexp((double)size, &exponent) : 0;
  return (uint64_t)ldexp(fraction, 32) + (uint64_t)exponent;
}

static void markPoints(Space* space, Probe probe, BlockOptions shape, N_Vector marks) {
  Marking marking = {.points = extstsLocalEntries(&space->survey) / shape.m,
                     .m = shape.m,
                     .in_fields = shape.layout == EXTSTS_LAYOUT_FIELDS,
                     .seed = (uint64_t)probe.seed + seedOfProcess(space, probe.y)};
  for (int p = 0; p < space->survey.piece_count; p++) {
    const Piece* piece = &space->survey.pieces[p];
    if (piece->length == 0) continue;
    Loans loans;
    extstsOpenLoans(&loans, space, p);
    marking.marks = extstsBorrow(&loans, marks, ACCESS_WRITE);
    marking.length = piece->length;
    if (!loans.failed && space->survey.on_device) {
      extstsNoteGpuFailure(space, extstsGpuMark(&marking, piece->stream));
    } else if (!loans.failed) {
      for (sunindextype i = 0; i < piece->length; i++) marking.marks[i] = markOf(&marking, i);
    }
    extstsCloseLoans(&loans);
    marking.entries_before += piece->length;
  }
}

static int measureLeak(Workspace* work, Probe probe, N_Vector marks, sunrealtype* leak) {
  Pool* pool = extstsPoolOf(work);
  N_Vector moved = extstsTake(pool);
  N_Vector f = extstsTake(pool);
  const Formula moves[] = {{TIMES(NUDGE, marks), 1, .factor = probe.y, .out = moved},
                           {TIMES(-1, marks), 1, .out = marks}};
  extstsPass(work->space, 2, moves);
  *leak = 0;
  if (extstsEvaluate(work, IMPLICIT, probe.t, moved, f) == ARK_SUCCESS) {
    extstsPass(work->space, 1,
               &(Formula){&(VectorSum){2, {1, -1}, {f, probe.f}}, .factor = marks, .size = leak});
  }
  extstsRelease(pool, &f);
  extstsRelease(pool, &moved);
  return extstsAgree(work, 1, leak);
}

int extstsProbeLocality(Workspace* work, Probe probe, BlockOptions shape, bool* is_local) {
  N_Vector marks = extstsTake(extstsPoolOf(work));
  markPoints(work->space, probe, shape, marks);
  sunrealtype leak = 0;
  *is_local = measureLeak(work, probe, marks, &leak) == ARK_SUCCESS && leak == 0;
  extstsRelease(extstsPoolOf(work), &marks);
  if (work->failure.smaller_step_may_help) extstsClearFailure(work);
  return work->failure.code;
}

static int tryShape(Workspace* work, Probe probe, BlockOptions shape, bool* is_local) {
  const sunindextype entries = extstsLocalEntries(&work->space->survey);
  const bool is_telling = entries == 0 || entries / shape.m >= FEWEST_POINTS;
  *is_local = extstsHoldsEverywhere(work->space, is_telling) &&
              extstsCheckPoints(work->space, shape.m, shape.layout, &(Message){0}) == ARK_SUCCESS;
  for (int trial = 0; trial < TRIALS && *is_local; trial++, probe.seed++)
    TRY(extstsProbeLocality(work, probe, shape, is_local));
  return ARK_SUCCESS;
}

int extstsFindBlocks(Workspace* work, Probe probe, BlockOptions* found) {
  const Survey* survey = &work->space->survey;
  *found = (BlockOptions){0};
  if (!survey->has_arrays || !survey->plain_arithmetic) return ARK_SUCCESS;
  for (int m = 1; m <= MOST_SPECIES; m++) {
    for (int fields = 0; fields <= (m > 1); fields++) {
      const BlockOptions shape = {
          m, .layout = fields ? EXTSTS_LAYOUT_FIELDS : EXTSTS_LAYOUT_INTERLEAVED};
      bool is_local = false;
      TRY(tryShape(work, probe, shape, &is_local));
      if (!is_local) continue;
      *found = shape;
      return ARK_SUCCESS;
    }
  }
  return ARK_SUCCESS;
}

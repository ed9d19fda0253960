#include "arkode_extsts/blocks/locality.h"

#include <stdint.h>
#include <tgmath.h>

#include "support/terms.h"
#include "support/vectors/loans.h"

enum { MOST_SPECIES = 32, FEWEST_POINTS = 4, TRIALS = 4 };

/* Towards zero, so that y keeps its signs and bounds. */
static const sunrealtype NUDGE = SUN_RCONST(-1e-3);

static bool isMoved(uint64_t point, uint64_t seed) {
  uint64_t bits = (point + 1) * 0x9E3779B97F4A7C15U + seed * 0xD1B54A32D192ED03U;
  bits = (bits ^ bits >> 31U) * 0xBF58476D1CE4E5B9U;
  return bits >> 63U;
}

/* Processes may hold different species of the same points, so each should move its own choice. */
static uint64_t seedFrom(sunrealtype value) {
  int exponent = 0;
  const double fraction = isfinite(value) ? frexp((double)fabs(value), &exponent) : 0;
  return (uint64_t)ldexp(fraction, 32) + (uint64_t)exponent;
}

/* 1 at the points that are moved, and 0 at the rest. */
static void markPoints(Space* space, Probe probe, BlockOptions shape, N_Vector marks) {
  const sunindextype points = extstsLocalEntries(&space->survey) / shape.m;
  uint64_t seed = probe.seed;
  sunindextype entry = 0;
  for (int p = 0; p < space->survey.piece_count; p++) {
    const sunindextype length = space->survey.pieces[p].length;
    if (length == 0) continue;
    Loans loans;
    extstsOpenLoans(&loans, space, p);
    sunrealtype* mark = extstsBorrow(&loans, marks, ACCESS_WRITE);
    const sunrealtype* y = extstsBorrow(&loans, probe.y, ACCESS_READ);
    if (entry == 0 && !loans.failed) seed += seedFrom(y[0]);
    for (sunindextype i = 0; i < length && !loans.failed; i++, entry++) {
      const bool in_fields = shape.layout == EXTSTS_LAYOUT_FIELDS;
      mark[i] = isMoved((uint64_t)(in_fields ? entry % points : entry / shape.m), seed);
    }
    extstsCloseLoans(&loans);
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
  if (!survey->has_arrays || survey->on_device || !survey->plain_arithmetic) return ARK_SUCCESS;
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

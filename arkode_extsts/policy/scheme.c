#include "arkode_extsts/policy/scheme.h"

Scheme extstsMakeScheme(const Table* table, TermSet terms, TermSet inside, bool implicit,
                        const StsMethod* method) {
  inside = terms & (inside | extstsOnly(DIFFUSION) | extstsOnly(FORCING));
  Scheme scheme = {.table = table,
                   .inside = inside,
                   .explicit_terms = terms & ~inside & ~(implicit ? extstsOnly(IMPLICIT) : 0),
                   .implicit = implicit,
                   .method = method,
                   .watched_from = -1,
                   .sts_scale = extstsTableCalibration(table).sts,
                   .table_scale = extstsTableCalibration(table).table,
                   .longest_interval = 1,
                   .stage_factor = 1,
                   .sts_steps = 1};
  if (!table) return scheme;
  scheme.jump_ratio = implicit ? extstsTableJumpRatio(table) / scheme.table_scale : 0;
  scheme.overlooks_a_stage = extstsTableOverlooksAStage(table);
  scheme.longest_interval = extstsTableLongestInterval(table);
  scheme.stage_factor = extstsTableStageFactor(table, &scheme.sts_steps);
  return scheme;
}

void extstsWatchLastOnly(Scheme* scheme) {
  const Calibration calibration = extstsTableCalibration(scheme->table);
  scheme->watched_from = calibration.last_from - SUN_RCONST(1e-3);
  scheme->sts_scale /= calibration.last_share;
}

#include "arkode_extsts/policy/scheme.h"

#include <tgmath.h>

#include "coupling_tables/chain.h"

Scheme extstsMakeScheme(const Table* table, TermSet terms, TermSet inside, bool implicit,
                        const StsMethod* method) {
  inside = terms & (inside | extstsOnly(DIFFUSION) | extstsOnly(FORCING));
  Scheme scheme = {.table = table,
                   .inside = inside,
                   .explicit_terms = terms & ~inside & ~(implicit ? extstsOnly(IMPLICIT) : 0),
                   .implicit = implicit,
                   .method = method,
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

Scheme extstsMakeChain(const Table* table, TermSet terms) {
  Scheme scheme = extstsMakeScheme(table, terms, 0, false, &extstsChebyshev);
  scheme.chained = true;
  /* The table alone does not tell the errors. These keep them to ERK43's at one tolerance. */
  scheme.sts_scale = SUN_RCONST(0.22);
  scheme.table_scale = 1;
  scheme.longest_interval = scheme.stage_factor = 0;
  for (int link = 0; link < CHAIN_LINKS; link++) {
    scheme.longest_interval = fmax(scheme.longest_interval, extstsLinkLength(link));
    scheme.stage_factor += sqrt(extstsLinkLength(link));
  }
  return scheme;
}

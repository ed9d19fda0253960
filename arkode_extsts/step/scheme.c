#include "arkode_extsts/step/scheme.h"

#include <stdlib.h>
#include <tgmath.h>

static StageList* listOneFastStep(void) {
  Table* table = extstsTableAlloc(1, 2);
  if (!table) return NULL;
  table->c[1] = 1;
  StageList* list = extstsListStages(table, (bool[PARTS]){false, false}, false);
  extstsTableFree(table);
  return list;
}

bool extstsCompleteScheme(Scheme* scheme, const Table* table, TermSet terms, bool with_embedding) {
  scheme->inside = terms & (scheme->inside | extstsOnly(DIFFUSION) | extstsOnly(FORCING));
  scheme->explicit_terms = terms & ~scheme->inside & ~(scheme->implicit ? extstsOnly(IMPLICIT) : 0);
  scheme->is_unsplit = !table;
  /* The chain rests on the errors of its own stages. */
  if (table && !table->is_chain && !extstsHas(scheme->inside, EXPLICIT))
    scheme->solved = extstsOnly(DIFFUSION);
  const bool wanted[PARTS] = {[PART_E] = scheme->explicit_terms, [PART_I] = scheme->implicit};
  with_embedding = with_embedding && (wanted[PART_E] || wanted[PART_I]);
  scheme->list = table ? extstsListStages(table, wanted, with_embedding) : listOneFastStep();
  if (!scheme->list) return false;

  const Calibration calibration = extstsTableCalibration(table);
  scheme->fast_scale = calibration.sts;
  scheme->slow_scale = calibration.table;
  scheme->jump_ratio = scheme->implicit ? extstsTableJumpRatio(table) / scheme->slow_scale : 0;
  scheme->overlooks_a_stage = table && extstsTableOverlooksAStage(table);
  for (int i = 1; i < scheme->list->count; i++) {
    const sunrealtype length = scheme->list->stages[i].length;
    scheme->longest_interval = fmax(scheme->longest_interval, length);
    scheme->stage_factor += sqrt(length);
    scheme->fast_steps += length > 0;
    const bool solves = scheme->list->stages[i].diagonal != 0;
    if (i <= scheme->list->solution && (solves || length > 0)) scheme->ends_with_solve = solves;
  }
  return true;
}

void extstsFreeScheme(Scheme* scheme) {
  free(scheme->list);
  *scheme = (Scheme){0};
}

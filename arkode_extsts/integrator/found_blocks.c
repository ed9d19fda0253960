#include "arkode_extsts/integrator/found_blocks.h"

#include "arkode_extsts/blocks/locality.h"

int extstsSeekBlocks(ExtSTS mem) {
  Workspace* work = &mem->work;
  Repertoire* repertoire = &mem->repertoire;
  if (!extstsWantsBlocks(&mem->policy) || repertoire->blocks.points) return ARK_SUCCESS;
  if (mem->solvers.refuses_blocks || work->before_rhs.call) return ARK_SUCCESS;
  const Probe probe = {0, mem->history.y[END], mem->present.slopes.f[IMPLICIT],
                       (unsigned)mem->counters.attempts};
  BlockOptions found;
  TRY(extstsFindBlocks(work, probe, &found));
  if (found.m > 0 &&
      extstsNewtonCreate(&repertoire->blocks, work, found, mem->solvers.max_iterations)) {
    extstsDropBlocks(repertoire); /* GMRES needs no more memory */
    extstsClearFailure(work);
  }
  extstsNoteSearch(&mem->policy, repertoire->blocks.points);
  return ARK_SUCCESS;
}

int extstsConfirmBlocks(ExtSTS mem, sunrealtype t, N_Vector y, N_Vector f) {
  const Newton* blocks = &mem->repertoire.blocks;
  if (!blocks->points || mem->solvers.blocks.m > 0) return ARK_SUCCESS;
  bool is_local = false;
  const Probe probe = {t, y, f, (unsigned)mem->counters.attempts};
  TRY(extstsProbeLocality(&mem->work, probe, blocks->options, &is_local));
  if (is_local) return ARK_SUCCESS;
  extstsDropBlocks(&mem->repertoire);
  return extstsFail(&mem->work, ARK_CONV_FAILURE, true, "fI has begun to couple the points");
}

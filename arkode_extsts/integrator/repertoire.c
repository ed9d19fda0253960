#include "arkode_extsts/integrator/repertoire.h"

#include <string.h>

static int build(Repertoire* repertoire, EngineSetting* setting, int count, N_Vector y, int held) {
  const Solvers* solvers = setting->solvers;
  setting->blocks = &repertoire->blocks;
  if (solvers->blocks.m > 0) {
    TRY(extstsNewtonCreate(setting->blocks, setting->work, solvers->blocks,
                           solvers->max_iterations));
  }
  for (int i = 0; i < count; i++) {
    const Scheme* scheme = &repertoire->schemes[i];
    if (!extstsReserve(setting->work->space, held + extstsEngineVectors(setting, scheme))) {
      return extstsFailForMemory(setting->work);
    }
    TRY(extstsEngineCreate(setting, scheme, y, &repertoire->engines[i]));
    repertoire->count++;
  }
  return ARK_SUCCESS;
}

int extstsBuildRepertoire(Repertoire* repertoire, EngineSetting setting, int count,
                          const Scheme* schemes, N_Vector y, int held) {
  extstsDropRepertoire(repertoire);
  memcpy(repertoire->schemes, schemes, (size_t)count * sizeof *schemes);
  const int code = build(repertoire, &setting, count, y, held);
  if (code != ARK_SUCCESS) extstsDropRepertoire(repertoire);
  return code;
}

static void addBlockCounts(const Newton* blocks, long* counts) {
  counts[ITERATIONS] += blocks->iterations;
  counts[SETUPS] += blocks->setups;
  counts[JAC_EVALS] += blocks->setups;
  if (!blocks->options.jac) counts[LINEAR_RHS_EVALS] += blocks->setups * blocks->options.m;
}

static void addEngineCounts(const Repertoire* repertoire, long* counts) {
  for (int i = 0; i < repertoire->count; i++) extstsAddEngineCounts(repertoire->engines[i], counts);
}

void extstsDropBlocks(Repertoire* repertoire) {
  addBlockCounts(&repertoire->blocks, repertoire->past_counts);
  extstsNewtonFree(&repertoire->blocks);
  repertoire->blocks = (Newton){0};
}

void extstsDropRepertoire(Repertoire* repertoire) {
  addEngineCounts(repertoire, repertoire->past_counts);
  while (repertoire->count > 0) extstsEngineFree(repertoire->engines[--repertoire->count]);
  extstsDropBlocks(repertoire);
}

void extstsForgetFactors(Repertoire* repertoire) { repertoire->blocks.factored_gamma = 0; }

long extstsSolverCount(const Repertoire* repertoire, int which) {
  long counts[SOLVER_COUNTS] = {0};
  addEngineCounts(repertoire, counts);
  addBlockCounts(&repertoire->blocks, counts);
  return repertoire->past_counts[which] + counts[which];
}

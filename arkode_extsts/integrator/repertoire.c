#include "arkode_extsts/integrator/repertoire.h"

#include <string.h>

static int build(Repertoire* repertoire, EngineSetting* setting, int count, N_Vector y, int held) {
  const Solvers* solvers = setting->solvers;
  if (solvers->blocks.m > 0) {
    setting->blocks = &repertoire->blocks;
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

static void addCounts(const Repertoire* repertoire, long* counts) {
  for (int i = 0; i < repertoire->count; i++) extstsAddEngineCounts(repertoire->engines[i], counts);
  const Newton* blocks = &repertoire->blocks;
  counts[ITERATIONS] += blocks->iterations;
  counts[SETUPS] += blocks->setups;
  counts[JAC_EVALS] += blocks->setups;
  if (!blocks->options.jac) counts[LINEAR_RHS_EVALS] += blocks->setups * blocks->options.m;
}

void extstsDropRepertoire(Repertoire* repertoire) {
  addCounts(repertoire, repertoire->past_counts);
  while (repertoire->count > 0) extstsEngineFree(repertoire->engines[--repertoire->count]);
  extstsNewtonFree(&repertoire->blocks);
  repertoire->blocks = (Newton){0};
}

void extstsForgetFactors(Repertoire* repertoire) { repertoire->blocks.factored_gamma = 0; }

long extstsSolverCount(const Repertoire* repertoire, int which) {
  long counts[SOLVER_COUNTS] = {0};
  addCounts(repertoire, counts);
  return repertoire->past_counts[which] + counts[which];
}

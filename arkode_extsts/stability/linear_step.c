#include "arkode_extsts/stability/linear_step.h"

#include <math.h>
#include <stdlib.h>

#include "coupling_tables/stage_list.h"

/* A fast step multiplies its start by decay, the paper's R_RK, and the forcing's power k by
 * response[k], which makes up its R_F. */
typedef struct {
  double decay, response[MAX_MATRICES];
} FastResponse;

struct LinearStep {
  StageList* list;
  StsPlanner* planner;
  FastResponse fast[]; /* for each stage */
};

LinearStep* extstsLinearStepCreate(const Table* table, StsPlanner* planner) {
  StageList* list = extstsListStages(table, (bool[PARTS]){true, true}, false);
  LinearStep* step =
      list ? calloc(1, sizeof *step + (size_t)list->count * sizeof(FastResponse)) : NULL;
  if (step) *step = (LinearStep){list, planner};
  if (!step) free(list);
  return step;
}

void extstsLinearStepFree(LinearStep* step) {
  if (step) free(step->list);
  free(step);
}

/* One STS step of v' = z v + size (shift + scale t)^power over 0 <= t <= 1. */
typedef struct {
  long double z, size, shift, scale;
} Interval;

static long double stsStep(const StsPlan* plan, long double v0, Interval interval, int power) {
  long double last = v0;
  long double before = v0;
  long double f0 = 0;
  for (int j = 1; j <= plan->s; j++) {
    const StsStage* k = &plan->stages[j];
    long double forcing = interval.size;
    for (int n = 0; n < power; n++) forcing *= interval.shift + interval.scale * plan->c[j - 1];
    const long double f = interval.z * last + forcing;
    if (j == 1) f0 = f;
    const long double next =
        k->mu * last + k->nu * before + k->kappa * v0 + k->mu_tilde * f + k->gamma_tilde * f0;
    before = last;
    last = next;
  }
  return last;
}

bool extstsLinearStepSetDiffusion(LinearStep* step, double etaD) {
  for (int i = 1; i < step->list->count; i++) {
    const TableStage* stage = &step->list->stages[i];
    FastResponse* fast = &step->fast[i];
    fast->decay = 1;
    if (stage->length == 0) continue;
    const long double length = stage->length, from = step->list->stages[stage->start].c;
    const Interval interval = {length * etaD, length, (from - stage->shift) / stage->scale,
                               length / stage->scale};
    const int s = extstsFewestStages(step->planner, (sunrealtype)fabsl(interval.z));
    if (s == 0) return false;
    const StsPlan* plan = extstsPlan(step->planner, s);
    fast->decay = (double)stsStep(plan, 1, (Interval){.z = interval.z}, 0);
    for (int k = 0; k < stage->powers; k++)
      fast->response[k] = (double)stsStep(plan, 0, interval, k);
  }
  return true;
}

/* C's complex division guards against overflow, and would take most of a region's time. */
static double complex inverse(double complex z) {
  const double squared = creal(z) * creal(z) + cimag(z) * cimag(z);
  return isfinite(squared) ? conj(z) * (1 / squared) : 1 / z;
}

double complex extstsLinearStepFactor(const LinearStep* step, double complex etaA,
                                      double complex etaR) {
  double complex z[MAX_TABLE_STAGES + 1];
  z[0] = 1;
  for (int i = 1; i < step->list->count; i++) {
    const TableStage* stage = &step->list->stages[i];
    const FastResponse* fast = &step->fast[i];
    z[i] = fast->decay * z[stage->start];
    for (const StageTerm* term = stage->terms; term < stage->terms + stage->term_count; term++) {
      const double weight =
          (double)term->weight * (term->power == UPDATE ? 1 : fast->response[term->power]);
      z[i] += weight * (term->source == PART_E ? etaA : etaR) * z[term->stage];
    }
    if (stage->diagonal != 0) z[i] *= inverse(1 - (double)stage->diagonal * etaR);
  }
  return z[step->list->solution];
}

#include "arkode_extsts/stability/linear_step.h"

#include <math.h>
#include <stdlib.h>

#include "coupling_tables/convert.h"
#include "support/compat.h"

typedef struct {
  int column;
  double of[PARTS];
} Term;

/* Every kind of table comes down to
 *   (1 - diagonal etaR) z_stage = decay z_start + sum over terms (of_E etaA + of_I etaR) z_column,
 * where decay is the paper's R_RK and the terms hold its R_F. */
typedef struct {
  int stage, start;
  double decay, diagonal;
  int term_count;
  Term terms[MAX_TABLE_STAGES];
} LinearStage;

struct LinearStep {
  const Table* table;
  StsPlanner* planner;
  int count;
  LinearStage stages[]; /* in the order of their computation */
};

LinearStep* extstsLinearStepCreate(const Table* table, StsPlanner* planner) {
  LinearStep* step = calloc(1, sizeof *step + (size_t)table->stages * sizeof(LinearStage));
  if (!step) return NULL;
  step->table = table;
  step->planner = planner;
  return step;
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

/* responses[k] is what the k-th coupling matrix is multiplied by. */
static void addTerms(const Table* table, int row, const long double* responses, LinearStage* to) {
  to->term_count = 0;
  for (int j = 0; j < row; j++) {
    long double of[PARTS] = {0, 0};
    for (Part part = 0; part < PARTS; part++) {
      for (int k = 0; k < table->nmat; k++) {
        of[part] += responses[k] * extstsRow(table, part, k, row)[j];
      }
    }
    /* MRI-SR: W forces the STS step with fE + fI, and G corrects its result. */
    if (table->restarting) of[PART_I] = of[PART_E] + extstsRow(table, PART_I, 0, row)[j];
    if (of[PART_E] == 0 && of[PART_I] == 0) continue;
    to->terms[to->term_count++] = (Term){j, {(double)of[PART_E], (double)of[PART_I]}};
  }
}

static bool addStage(LinearStep* step, int stage, int start, int row, Interval interval) {
  const Table* table = step->table;
  LinearStage* to = &step->stages[step->count++];
  long double responses[MAX_MATRICES];
  for (int k = 0; k < MAX_MATRICES; k++) responses[k] = 1.0L / (k + 1);
  to->stage = stage;
  to->start = start;
  to->decay = 1;
  to->diagonal = (double)extstsWeight(table, PART_I, row, row);
  if (table->restarting || extstsIsStsStage(table, stage)) {
    const int s = extstsFewestStages(step->planner, (sunrealtype)fabsl(interval.z));
    if (s == 0) return false;
    const StsPlan* plan = extstsPlan(step->planner, s);
    to->decay = (double)stsStep(plan, 1, (Interval){.z = interval.z}, 0);
    for (int k = 0; k < table->nmat; k++) responses[k] = stsStep(plan, 0, interval, k);
  }
  addTerms(table, row, responses, to);
  return true;
}

/* The stages of a group follow one another, under a forcing whose time spans the whole step. */
static bool addMerkGroup(LinearStep* step, const int* group, double etaD) {
  const Table* table = step->table;
  int start = 0;
  int lowest = group[0];
  int count = 0;
  /* The embedding, which is stage number `stages`, ends its group and is left out. */
  for (; count < table->stages && group[count] >= 0 && group[count] < table->stages; count++) {
    if (group[count] < lowest) lowest = group[count];
  }
  for (int m = 0; m < count; start = group[m++]) {
    const long double length = table->c[group[m]] - table->c[start];
    const Interval interval = {length * etaD, length, table->c[start], length};
    if (!addStage(step, group[m], start, lowest, interval)) return false;
  }
  return true;
}

bool extstsLinearStepSetDiffusion(LinearStep* step, double etaD) {
  const Table* table = step->table;
  bool fits = true;
  step->count = 0;
  if (table->restarting && extstsCouplingIsMerk(table->restarting)) {
    const MerkGroups groups = extstsMerkGroups(table->restarting);
    for (int g = 0; fits && g < groups.count; g++)
      fits = addMerkGroup(step, groups.stages[g], etaD);
    return fits;
  }
  for (int i = 1; fits && i < table->stages; i++) {
    const int start = table->restarting ? 0 : i - 1;
    fits = addStage(step, i, start, i, (Interval){(table->c[i] - table->c[start]) * etaD, 1, 0, 1});
  }
  return fits;
}

/* C's complex division guards against overflow, and would take most of a region's time. */
static double complex inverse(double complex z) {
  const double squared = creal(z) * creal(z) + cimag(z) * cimag(z);
  return isfinite(squared) ? conj(z) * (1 / squared) : 1 / z;
}

double complex extstsLinearStepFactor(const LinearStep* step, double complex etaA,
                                      double complex etaR) {
  double complex z[MAX_TABLE_STAGES + 1];
  double complex result = 1;
  z[0] = 1;
  for (const LinearStage* stage = step->stages; stage < step->stages + step->count; stage++) {
    result = stage->decay * z[stage->start];
    for (const Term* term = stage->terms; term < stage->terms + stage->term_count; term++) {
      result += (term->of[PART_E] * etaA + term->of[PART_I] * etaR) * z[term->column];
    }
    if (stage->diagonal != 0) result *= inverse(1 - stage->diagonal * etaR);
    z[stage->stage] = result;
  }
  return result;
}

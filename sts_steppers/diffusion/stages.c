#include "sts_steppers/diffusion/stages.h"

void extstsAddVariation(VectorSum* sum, const StsStep* step, sunrealtype c, sunrealtype fraction) {
  const Forcing* forcing = step->forcing;
  for (int k = 0; k < forcing->degree; k++) {
    c *= (step->t - forcing->shift + fraction * step->h) / forcing->scale;
    extstsAddToSum(sum, c, forcing->higher[k]);
  }
}

/* Holds the sum in a vector, and if that takes a formula, adds it to the list. */
static N_Vector settle(Pool* pool, const VectorSum* sum, Formula* formulas, int* count) {
  if (extstsSoleVector(sum)) return extstsShare(pool, extstsSoleVector(sum));
  formulas[*count] = (Formula){sum, .out = extstsTake(pool)};
  return formulas[(*count)++].out;
}

/* One pass makes z_1, and all that the later stages need of the start. */
static void takeFirstStage(Stages* stages, bool for_callback) {
  enum { LONG_FORCING = 4 };
  const StsStep* step = stages->step;
  const StsPlan* plan = step->plan;
  Pool* pool = extstsPoolOf(stages->work);
  VectorSum f0 = {0};
  extstsAddSlopes(&f0, 1, &step->slopes, step->terms);
  VectorSum slope = f0;
  extstsAddSums(&slope, 1, &step->forcing->constant);
  extstsAddVariation(&slope, step, 1, 0);
  VectorSum g = step->forcing->constant;
  if (plan->lean) extstsAddSums(&g, -plan->held, &slope);

  Formula formulas[4];
  int count = 0;
  if (g.count > 0 || for_callback) stages->g = settle(pool, &g, formulas, &count);
  if (g.count > LONG_FORCING && plan->held == 0) { /* it is not summed twice */
    slope = f0;
    extstsAddToSum(&slope, 1, stages->g);
    extstsAddVariation(&slope, step, 1, 0);
  }
  VectorSum first = *TIMES(1, step->y);
  extstsAddSums(&first, step->h * plan->stages[1].mu_tilde, &slope);
  if (!plan->lean) {
    stages->f0 = settle(pool, &f0, formulas, &count);
    stages->start = extstsShare(pool, step->y);
  }
  stages->last = extstsReuse(pool, f0.x[0]);
  formulas[count++] = (Formula){&first, .out = stages->last};
  /* Such a callback finds z_0 in the second stage's output. */
  const VectorSum* start = TIMES(1, step->y);
  if (for_callback && !extstsIsPrivate(pool, step->y)) {
    stages->spent = stages->before;
    stages->before = extstsTake(pool);
    formulas[count++] = (Formula){start, .out = stages->before};
  }
  extstsPass(stages->work->space, count, formulas);
}

static void keepMiddle(Stages* stages) {
  StsStep* step = stages->step;
  if (step->keeps_middle && stages->done == step->plan->middle) {
    step->middle = extstsShare(extstsPoolOf(stages->work), stages->last);
  }
}

int extstsOpenStages(Stages* stages, Workspace* work, StsStep* step, bool for_callback) {
  *stages = (Stages){.work = work, .step = step, .done = 1, .before = step->y};
  step->middle = NULL;
  const int code = extstsFillSlopes(work, step->terms, step->t, step->y, &step->slopes);
  if (code == ARK_SUCCESS && step->rows) {
    extstsMakePrivate(work->space, &step->slopes.f[DIFFUSION]);
    extstsAverage(step->rows, work->space, step->terms, &step->slopes);
  }
  if (code == ARK_SUCCESS) takeFirstStage(stages, for_callback);
  extstsDropSlopes(work, EVERY_TERM, &step->slopes);
  keepMiddle(stages);
  return code;
}

/* The forcing enters wherever f does: mu_tilde forcing(t_{j-1}) + gamma_tilde forcing(t_0). */
static void describeRest(const Stages* stages, int j, VectorSum* rest) {
  const StsStep* step = stages->step;
  const StsStage* k = &step->plan->stages[j];
  const sunrealtype of_start = step->plan->lean ? 0 : step->h * k->gamma_tilde;
  rest->count = 0;
  if (stages->g) extstsAddToSum(rest, step->h * k->mu_tilde + of_start, stages->g);
  extstsAddVariation(rest, step, step->h * k->mu_tilde, step->plan->c[j - 1]);
  if (step->plan->lean) return;
  extstsAddToSum(rest, k->kappa, stages->start);
  extstsAddToSum(rest, of_start, stages->f0);
  extstsAddVariation(rest, step, of_start, 0);
}

void extstsNextStage(Stages* stages, Stage* stage) {
  const StsStep* step = stages->step;
  const int j = ++stages->done;
  const StsStage* k = &step->plan->stages[j];
  stage->t = step->t + step->plan->c[j - 1] * extstsTimeSpan(step);
  stage->a = k->mu;
  stage->b = k->nu;
  stage->c = step->h * k->mu_tilde;
  stage->input = stages->last;
  stage->before = stage->output = stages->before;
  describeRest(stages, j, &stage->rest);

  /* z_j overwrites z_{j-2}, unless that is the start or the middle and someone else holds it. */
  Pool* pool = extstsPoolOf(stages->work);
  const bool may_be_shared = j == 2 || stages->before == step->middle;
  if (may_be_shared && !extstsIsPrivate(pool, stages->before)) {
    stage->output = extstsTake(pool);
    extstsReplace(pool, &stages->spent, stages->before);
  }
  stages->before = stages->last;
  stages->last = stage->output;
  keepMiddle(stages);
}

int extstsCloseStages(Stages* stages, int code) {
  Pool* pool = extstsPoolOf(stages->work);
  N_Vector* held[] = {&stages->start, &stages->f0, &stages->g, &stages->spent, &stages->before};
  for (size_t i = 0; i < sizeof held / sizeof held[0]; i++) extstsRelease(pool, held[i]);
  stages->step->y = stages->last;
  if (code == ARK_SUCCESS) return code;
  extstsRelease(pool, &stages->step->y);
  extstsRelease(pool, &stages->step->middle);
  return code;
}

void extstsAbandonStep(Workspace* work, StsStep* step) {
  extstsDropSlopes(work, EVERY_TERM, &step->slopes);
  extstsRelease(extstsPoolOf(work), &step->y);
}

void extstsBorrowStage(Loans* loans, const Clock* clock, const Stage* stage, ArrayStage* arrays) {
  arrays->t = extstsTrueTime(clock, stage->t);
  arrays->a = stage->a;
  arrays->b = stage->b;
  arrays->c = stage->c;
  arrays->output = extstsBorrow(loans, stage->output, ACCESS_READ_WRITE);
  arrays->input = extstsBorrow(loans, stage->input, ACCESS_READ);
  arrays->before = extstsBorrow(loans, stage->before, ACCESS_READ);
  extstsBorrowSum(loans, &stage->rest, &arrays->rest);
}

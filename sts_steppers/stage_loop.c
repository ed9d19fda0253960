#include "sts_steppers/stage_loop.h"

/* z_j overwrites z_{j-2}, so two vectors serve any number of stages. */
static N_Vector stageVector(const StsStep* step, const Workspace* work, int j) {
  return j <= 0 || j == step->plan->s ? step->y : work->z[j % 2];
}

/* The forcing enters wherever fD does: mu_tilde forcing(t_{j-1}) + gamma_tilde forcing(t_0). */
static void addForcing(const StsStep* step, const StsStage* k, sunrealtype c, VectorSum* update) {
  const Forcing* forcing = &step->forcing;
  const sunrealtype start = step->t - forcing->shift;
  sunrealtype at_stage = step->h * k->mu_tilde;
  sunrealtype at_start = step->h * k->gamma_tilde;
  for (int power = 0; power < forcing->count; power++) {
    extstsAddToSum(update, at_stage + at_start, forcing->vectors[power]);
    at_stage *= (start + c * step->h) / forcing->scale;
    at_start *= start / forcing->scale;
  }
}

void extstsDescribeStage(const StsStep* step, const Workspace* work, int j, Stage* stage) {
  const StsPlan* plan = step->plan;
  const StsStage* k = &plan->stages[j];
  stage->t = step->t + plan->c[j - 1] * step->h;
  stage->input = j == 1 && step->f0_is_current ? NULL : stageVector(step, work, j - 1);
  stage->rhs = j == 1 ? work->f0 : work->f;
  stage->keep_rhs = j == 1 && (plan->reads_f0 || !stage->input);
  stage->output = stageVector(step, work, j);

  stage->update.count = 0;
  extstsAddToSum(&stage->update, k->mu, stageVector(step, work, j - 1));
  extstsAddToSum(&stage->update, k->nu, stageVector(step, work, j - 2));
  extstsAddToSum(&stage->update, k->kappa, step->y);
  extstsAddToSum(&stage->update, step->h * k->mu_tilde, stage->rhs);
  extstsAddToSum(&stage->update, step->h * k->gamma_tilde, work->f0);
  addForcing(step, k, plan->c[j - 1], &stage->update);

  stage->chord.count = 0;
  if (step->estimate_error && j == plan->middle) { /* z_s joins in extstsStepError */
    extstsAddToSum(&stage->chord, 1, stage->output);
    extstsAddToSum(&stage->chord, plan->c[j] - 1, step->y);
  }
}

int extstsRunStages(Diffusion* diffusion, const StsStep* step) {
  for (int j = 1; j <= step->plan->s; j++) {
    Stage stage;
    extstsDescribeStage(step, &diffusion->work, j, &stage);
    const int flag = stage.input ? extstsEvaluate(diffusion, stage.t, stage.input, stage.rhs) : 0;
    if (flag) return flag;
    extstsCombine(diffusion->kernel, &stage.update, stage.output);
    if (stage.chord.count) extstsCombine(diffusion->kernel, &stage.chord, diffusion->work.chord);
  }
  return 0;
}

sunrealtype extstsStepError(Diffusion* diffusion, const StsPlan* plan, N_Vector y,
                            N_Vector weights) {
  N_Vector chord = diffusion->work.chord;
  return plan->chord_scale * plan->chord_scale *
         extstsMeanSquare(diffusion->kernel, chord, -plan->c[plan->middle], y, weights, chord);
}

#include "sts_steppers/diffusion/stage_loop.h"

/* Adds the terms to the stage's rest, from vectors in slopes that stay there for the next stage. */
static int addTerms(Workspace* work, TermSet terms, Slopes* slopes, Stage* stage) {
  for (int term = 0; terms >> (unsigned)term; term++) {
    if (!extstsHas(terms, term)) continue;
    if (!slopes->f[term]) slopes->f[term] = extstsTake(extstsPoolOf(work));
    TRY(extstsEvaluate(work, term, stage->t, stage->input, slopes->f[term]));
    extstsAddToSum(&stage->rest, stage->c, slopes->f[term]);
  }
  return ARK_SUCCESS;
}

static int runPlainStage(Workspace* work, const StsStep* step, Slopes* slopes, Stage* stage) {
  TRY(addTerms(work, step->terms, slopes, stage));
  if (step->rows) extstsAverage(step->rows, work->space, step->terms, slopes);
  VectorSum update;
  update.count = 0;
  extstsAddToSum(&update, stage->a, stage->input);
  extstsAddToSum(&update, stage->b, stage->before);
  extstsAddSums(&update, 1, &stage->rest);
  extstsCombine(work->space, &update, stage->output);
  return ARK_SUCCESS;
}

/* The vector for fD is free here, and holds g when that has to be formed. */
static int runWholeStage(Workspace* work, TermSet terms, Slopes* slopes, Stage* stage,
                         StageFn stage_fn) {
  TRY(addTerms(work, terms & ~extstsOnly(DIFFUSION), slopes, stage));
  TRY(extstsAnnounceRhs(work, stage->t, stage->input));
  VectorSum* rest = &stage->rest;
  for (int k = 0; k < rest->count; k++) rest->c[k] /= stage->c;
  N_Vector g = extstsSoleVector(rest);
  if (!g) {
    if (!slopes->f[DIFFUSION]) slopes->f[DIFFUSION] = extstsTake(extstsPoolOf(work));
    g = slopes->f[DIFFUSION];
    extstsCombine(work->space, rest, g);
  }
  extstsCopy(work->space, stage->before, stage->output);
  Term* fd = &work->terms[DIFFUSION];
  fd->evals++;
  extstsStartLap(&fd->time);
  const int flag = stage_fn(extstsTrueTime(&work->clock, stage->t), stage->input, g, stage->a,
                            stage->b, stage->c, stage->output, fd->user_data);
  extstsEndLap(&fd->time);
  return extstsNoteFlag(work, flag, "the stage callback", stage->t, stage->output);
}

static int runOwnStage(Workspace* work, TermSet terms, Slopes* slopes, Stage* stage,
                       const OwnStage* own) {
  TRY(addTerms(work, terms & ~own->terms, slopes, stage));
  TRY(extstsAnnounceRhs(work, stage->t, stage->input));
  return own->run(own->owner, work, terms & own->terms, stage);
}

static int runStages(Workspace* work, StsStep* step, StageFn stage_fn, const OwnStage* own) {
  Stages stages;
  Slopes slopes = {{0}};
  int code = extstsOpenStages(&stages, work, step, stage_fn);
  while (code == ARK_SUCCESS && stages.done < step->plan->s) {
    Stage stage;
    extstsNextStage(&stages, &stage);
    code = extstsCallHook(work, &work->after_stage, stage.t, stage.input);
    if (code != ARK_SUCCESS) break;
    code = own        ? runOwnStage(work, step->terms, &slopes, &stage, own)
           : stage_fn ? runWholeStage(work, step->terms, &slopes, &stage, stage_fn)
                      : runPlainStage(work, step, &slopes, &stage);
  }
  extstsDropSlopes(work, EVERY_TERM, &slopes);
  return extstsCloseStages(&stages, code);
}

int extstsRunStages(Workspace* work, StsStep* step, StageFn stage_fn) {
  return runStages(work, step, stage_fn, NULL);
}

int extstsRunOwnStages(Workspace* work, StsStep* step, const OwnStage* own) {
  return runStages(work, step, NULL, own);
}

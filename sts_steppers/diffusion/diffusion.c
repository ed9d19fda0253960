#include "sts_steppers/diffusion/diffusion.h"

#include <stdlib.h>
#include <tgmath.h>

/* Enough for a sweep in which rows lag behind each other. */
enum { TRIAL_STAGES = 4 };

static bool prepareTrials(Diffusion* diffusion) {
  if (!diffusion->trial_planner) {
    diffusion->trial_planner = extstsPlannerCreate(extstsFindMethod("RKL2_LEAN"), TRIAL_STAGES);
  }
  return diffusion->trial_planner;
}

bool extstsSetStageFn(Diffusion* diffusion, StageFn stage_fn) {
  if (stage_fn && !prepareTrials(diffusion)) return false;
  diffusion->stage_fn = stage_fn;
  diffusion->trust[WHOLE_STAGE] = (struct Trust){0};
  return true;
}

bool extstsSetRowForm(Diffusion* diffusion, Form form, const RowForm* rows, const Space* space) {
  Wavefront* wavefront = NULL;
  if (rows) {
    if (prepareTrials(diffusion)) wavefront = extstsWavefrontCreate(rows, space->survey.pieces);
    if (!wavefront) return false;
  }
  extstsWavefrontFree(diffusion->wavefronts[form]);
  diffusion->wavefronts[form] = wavefront;
  diffusion->lost[form] = false;
  diffusion->trust[form] = (struct Trust){0};
  return true;
}

bool extstsHasRowForm(const Diffusion* diffusion) {
  return diffusion->wavefronts[STAGE_BY_ROWS] || diffusion->wavefronts[RHS_BY_ROWS];
}

bool extstsHasForms(const Diffusion* diffusion) {
  return diffusion->stage_fn || extstsHasRowForm(diffusion);
}

void extstsResizeDiffusion(Diffusion* diffusion) {
  for (Form form = 0; form < WHOLE_STAGE; form++) {
    const bool lost = diffusion->lost[form] || diffusion->wavefronts[form];
    extstsSetRowForm(diffusion, form, NULL, NULL);
    diffusion->lost[form] = lost;
  }
  Couplings* given = &diffusion->solves.system.given;
  extstsDropUpkeep(&diffusion->solves);
  given->is_lost |= given->pattern.start || given->attached.solver;
  given->attached = (Attached){0};
  extstsFreeSparse(&given->pattern);
}

void extstsFreeDiffusion(Diffusion* diffusion) {
  extstsResizeDiffusion(diffusion);
  extstsPlannerFree(diffusion->trial_planner);
  if (!diffusion->grid) return;
  extstsDropFields(diffusion->grid);
  extstsDropOperator(&diffusion->grid->applied);
  free(diffusion->grid);
}

static Form chooseForm(const Diffusion* diffusion, const Workspace* work, const StsStep* step) {
  if (work->mass || step->rows) return PLAIN_RHS;
  /* Hooks and the other terms need whole vectors. */
  const bool by_rows =
      step->terms == extstsOnly(DIFFUSION) && !work->before_rhs.call && !work->after_stage.call;
  for (Form form = 0; by_rows && form < WHOLE_STAGE; form++) {
    if (diffusion->wavefronts[form]) return form;
  }
  return diffusion->stage_fn ? WHOLE_STAGE : PLAIN_RHS;
}

static int runInForm(Diffusion* diffusion, Form form, Workspace* work, StsStep* step) {
  if (form < WHOLE_STAGE) return extstsRunWavefront(diffusion->wavefronts[form], work, step);
  return extstsRunStages(work, step, form == WHOLE_STAGE ? diffusion->stage_fn : NULL);
}

/* A short step of fD alone from the real one's start, in this form. It is no step of the solution,
 * so the stage hook is not told. */
static int runTrial(Diffusion* diffusion, Form form, Workspace* work, StsStep trial, N_Vector* y) {
  extstsShare(extstsPoolOf(work), trial.y);
  extstsShare(extstsPoolOf(work), trial.slopes.f[DIFFUSION]);
  const Hook after_stage = work->after_stage;
  work->after_stage.call = NULL;
  const int code = runInForm(diffusion, form, work, &trial);
  work->after_stage = after_stage;
  *y = trial.y;
  return code;
}

/* The largest entries of y, and of the change that fD makes in the trial. */
typedef struct {
  sunrealtype y, change;
} Scales;

/* In single precision, a wide margin would hide the whole change of a smooth y. */
static sunrealtype roundingOf(Scales scales) {
  const sunrealtype margin = sizeof(sunrealtype) < sizeof(double) ? 100 : 1000;
  return margin * SUN_UNIT_ROUNDOFF * (scales.y + scales.change);
}

static int judge(const char* name, const char* suspects, Workspace* work, Scales scales,
                 N_Vector expected, N_Vector got, bool* passed) {
  enum { EXPECTED, GOT, SIZES_COMPARED };
  sunrealtype sizes[SIZES_COMPARED];
  sunrealtype mismatch = 0;
  const Formula formulas[] = {{TIMES(1, expected), .size = &sizes[EXPECTED]},
                              {TIMES(1, got), .size = &sizes[GOT]},
                              {&(VectorSum){2, {1, -1}, {got, expected}}, .largest = &mismatch}};
  extstsPass(work->space, 3, formulas);
  TRY(extstsAgree(work, SIZES_COMPARED, sizes));
  if (!isfinite(sizes[EXPECTED])) return ARK_SUCCESS; /* the real step will fail */
  if (!isfinite(sizes[GOT])) {
    return extstsFail(work, ARK_ERR_FAILURE, true, "%s gave NaN or infinity where fD did not",
                      name);
  }
  *passed = mismatch <= roundingOf(scales) + SUN_RCONST(1e-5) * scales.change;
  if (*passed) return ARK_SUCCESS;
  return extstsFail(work, ARK_ILL_INPUT, false,
                    "%s disagrees with fD by %Lg in a step that changes y by %Lg; check %s", name,
                    (long double)mismatch, (long double)scales.change, suspects);
}

static int compare(Diffusion* diffusion, Form form, Workspace* work, const StsStep* trial,
                   Scales scales, bool* passed) {
  N_Vector expected = NULL;
  N_Vector got = NULL;
  Wavefront* rows = form == WHOLE_STAGE ? NULL : diffusion->wavefronts[form];
  int code = runTrial(diffusion, PLAIN_RHS, work, *trial, &expected);
  if (rows) extstsGoRowByRow(rows, true);
  if (code == ARK_SUCCESS) code = runTrial(diffusion, form, work, *trial, &got);
  if (rows) extstsGoRowByRow(rows, false);
  if (code == ARK_SUCCESS) {
    code = judge(rows ? extstsWavefrontName(rows) : "the stage callback",
                 rows ? "its formula, its reach and whether it is periodic" : "its formula", work,
                 scales, expected, got, passed);
  }
  extstsRelease(extstsPoolOf(work), &got);
  extstsRelease(extstsPoolOf(work), &expected);
  return code;
}

/* Where fD is all but zero a wrong callback may agree. So it is tried at once, and again whenever
 * fD has grown enough to show more, until it has shown all. Before it has shown any, fD is used. */
static int tryForm(Diffusion* diffusion, Form form, Workspace* work, StsStep* step,
                   sunrealtype radius) {
  enum { TELLING = 100 };
  TRY(extstsFillSlopes(work, extstsOnly(DIFFUSION), step->t, step->y, &step->slopes));
  N_Vector fd = step->slopes.f[DIFFUSION];
  const sunrealtype stable = extstsStabilityBound(diffusion->trial_planner, TRIAL_STAGES) / 2;
  const StsStep trial = {.plan = extstsPlan(diffusion->trial_planner, TRIAL_STAGES),
                         .terms = extstsOnly(DIFFUSION),
                         .t = step->t,
                         .h = step->h / fmax(fabs(step->h) * radius / stable, (sunrealtype)1),
                         .forcing = &(Forcing){.degree = 0},
                         .slopes.f[DIFFUSION] = fd,
                         .y = step->y};
  Scales scales = {0, 0};
  const Formula formulas[] = {{TIMES(1, step->y), .largest = &scales.y},
                              {TIMES(trial.h, fd), .largest = &scales.change}};
  extstsPass(work->space, 2, formulas);
  const sunrealtype clarity = scales.change > 0 ? scales.change / roundingOf(scales) : 0;
  struct Trust* trust = &diffusion->trust[form];
  if (trust->tried && !(clarity > 2 * fmax(trust->clarity, (sunrealtype)1))) return ARK_SUCCESS;
  bool passed = false;
  const long evals = work->terms[DIFFUSION].evals;
  TRY(compare(diffusion, form, work, &trial, scales, &passed));
  /* Lest a form change the answer, by bringing the radius' renewal forward. */
  diffusion->radius.known.evals_then += work->terms[DIFFUSION].evals - evals;
  if (passed) *trust = (struct Trust){true, clarity > TELLING, clarity};
  return ARK_SUCCESS;
}

static int checkForm(Diffusion* diffusion, Form form, Workspace* work, StsStep* step,
                     sunrealtype radius) {
  for (Form rows = 0; rows < WHOLE_STAGE; rows++) {
    if (!diffusion->lost[rows]) continue;
    return extstsFail(work, ARK_ILL_INPUT, false,
                      "the range callback was set for the old mesh; call "
                      "ExtSTSStepper_Set%sRangeFn again",
                      rows == STAGE_BY_ROWS ? "Stage" : "");
  }
  if (form == PLAIN_RHS || diffusion->trust[form].earned) return ARK_SUCCESS;
  return tryForm(diffusion, form, work, step, radius);
}

int extstsRunDiffusionStages(Diffusion* diffusion, Workspace* work, StsStep* step,
                             sunrealtype radius) {
  if (diffusion->grid && !work->mass && !step->rows)
    return extstsRunGridStages(&diffusion->grid->applied, step);
  const Form form = chooseForm(diffusion, work, step);
  if (checkForm(diffusion, form, work, step, radius) == ARK_SUCCESS) {
    const bool has_shown_some = form == PLAIN_RHS || diffusion->trust[form].clarity > 2;
    return runInForm(diffusion, has_shown_some ? form : PLAIN_RHS, work, step);
  }
  extstsAbandonStep(work, step);
  return work->failure.code;
}

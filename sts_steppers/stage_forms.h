/* The user's faster forms of fD: which of them runs a step, and whether it can be trusted. */
#ifndef EXTSTS_STAGE_FORMS_H
#define EXTSTS_STAGE_FORMS_H

#include "sts_steppers/stage_loop.h"
#include "sts_steppers/wavefront.h"

/* The first that is set and can be used runs the step. */
typedef enum { STAGE_BY_ROWS, RHS_BY_ROWS, WHOLE_STAGE, FORMS, PLAIN_RHS = FORMS } Form;

typedef struct {
  StageFn stage_fn;
  Wavefront* wavefronts[WHOLE_STAGE];
  bool lost[WHOLE_STAGE]; /* in a resize, and the user has yet to say what is to replace it */
  StsPlanner* trial_planner;
  struct Trust {
    bool tried, earned;
    sunrealtype clarity; /* how far above rounding the change was in the last trial */
  } trust[FORMS];
} StageForms;

/* From the pool, beyond those of a step, while a form is tried. */
enum { TRIAL_VECTORS = 2 };

/* NULL turns a form off. False, changing nothing, if memory runs out. */
bool extstsSetStageFn(StageForms* forms, StageFn stage_fn);
bool extstsSetGrid(StageForms* forms, Form form, const Grid* grid, const Space* space);

bool extstsHasGrid(const StageForms* forms);

/* Whether any is set. */
bool extstsHasForms(const StageForms* forms);

void extstsResizeForms(StageForms* forms);
void extstsFreeForms(StageForms* forms);

Form extstsChooseForm(const StageForms* forms, const Workspace* work, TermSet terms);

/* Runs the step, whose terms have this spectral radius. */
int extstsRunInBestForm(StageForms* forms, Workspace* work, StsStep* step, sunrealtype radius);

#endif

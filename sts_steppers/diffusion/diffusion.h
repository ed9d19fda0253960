/* All that a fast step knows of fD: a bound on its spectral radius, how to solve with it, and how
 * to take STS stages of it. Those come from its plain form, which is the workspace's term, or from
 * a faster one that has proved to agree: a fused stage, or fD or the stage by rows. On a grid, they
 * are our own. */
#ifndef EXTSTS_DIFFUSION_H
#define EXTSTS_DIFFUSION_H

#include "sts_steppers/diffusion/stage_loop.h"
#include "sts_steppers/diffusion/wavefront.h"
#include "sts_steppers/grid/increments.h"
#include "sts_steppers/implicit/upkeep.h"
#include "sts_steppers/radius/radius.h"

/* The first that is set and can be used runs the step. */
typedef enum { STAGE_BY_ROWS, RHS_BY_ROWS, WHOLE_STAGE, FORMS, PLAIN_RHS = FORMS } Form;

typedef struct {
  Radius radius;
  Upkeep solves;
  GridDiffusion* grid; /* from malloc; NULL if fD is a callback */
  StageFn stage_fn;
  Wavefront* wavefronts[WHOLE_STAGE];
  bool lost[WHOLE_STAGE]; /* in a resize, and the user has yet to say what is to replace it */
  StsPlanner* trial_planner;
  struct Trust {
    bool tried, earned;
    sunrealtype clarity; /* how far above rounding the change was in the last trial */
  } trust[FORMS];
} Diffusion;

/* From the pool, beyond those of a step, while a form is tried. */
enum { TRIAL_VECTORS = 2 };

/* NULL turns a form off. False, changing nothing, if memory runs out. */
bool extstsSetStageFn(Diffusion* diffusion, StageFn stage_fn);
bool extstsSetRowForm(Diffusion* diffusion, Form form, const RowForm* rows, const Space* space);

bool extstsHasRowForm(const Diffusion* diffusion);

/* Whether any is set. */
bool extstsHasForms(const Diffusion* diffusion);

void extstsResizeDiffusion(Diffusion* diffusion);
void extstsFreeDiffusion(Diffusion* diffusion);

/* Runs the step, whose terms have this spectral radius. */
int extstsRunDiffusionStages(Diffusion* diffusion, Workspace* work, StsStep* step,
                             sunrealtype radius);

#endif

/* Takes STS steps: the user's choices, the stage count that a radius calls for, and the counters.
 */
#ifndef EXTSTS_STS_H
#define EXTSTS_STS_H

#include "sts_steppers/radius.h"
#include "sts_steppers/stage_forms.h"

typedef struct {
  const StsMethod* named_method; /* NULL if the user has named none */
  int chosen_cap;                /* 0: each method's default */
  StsPlanner* planners[MAX_METHODS];
  Radius radius; /* of fD */
  bool control_error;
  StageForms forms;
  long steps;
  int most_stages;
} Sts;

/* Both return false, changing nothing, if memory runs out. A method must be prepared before use. */
bool extstsPrepareMethod(Sts* sts, const StsMethod* method);
bool extstsSetStageCap(Sts* sts, int cap);

void extstsStsFree(Sts* sts);

/* How the STS steps of one attempt are taken, and what they have covered. */
typedef struct {
  const StsMethod* method;
  TermSet terms;
  sunrealtype radius, safe_radius; /* of all the terms; without and with the safety factor */
  sunrealtype given, imaginary;    /* the size and imaginary part of fD's eigenvalue, if complex */

  sunrealtype stable_radius; /* the largest that every step so far was stable for */
  sunrealtype widest_gap;    /* the longest time in which a step has not looked at the terms */
} StsAttempt;

/* For fD alone, at its present radius. */
StsAttempt extstsStsAttempt(const Sts* sts, const StsMethod* method);

/* The largest |h| rho that the stage cap allows. */
sunrealtype extstsLargestBound(const Sts* sts, const StsMethod* method);

/* The longest STS step that it allows. */
sunrealtype extstsLongestStsStep(const Sts* sts, const StsAttempt* attempt);

/* A failure that names the cap and the largest step that fits it. */
int extstsFailAtCap(const Sts* sts, Workspace* work, const StsAttempt* attempt,
                    const char* step_name, sunrealtype h, sunrealtype largest_h);

/* Fills in the step's plan and terms, and takes it. It makes no reduction, but to try a form. */
int extstsAdvance(Sts* sts, Workspace* work, StsAttempt* attempt, StsStep* step);

#endif

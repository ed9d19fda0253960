/* Finds out that a fixed step had too few stages, which no error test is there to show. */
#ifndef EXTSTS_AUDIT_H
#define EXTSTS_AUDIT_H

#include "sts_steppers/radius/radius.h"

/* The attempts at one fixed step. It starts as all zero. */
typedef struct {
  int raises, guesses;
  sunrealtype estimate_before; /* the first guess */
  bool too_small_before;
} Audit;

/* An attempt, after its closing extstsAgree. */
typedef struct {
  sunrealtype t, h;
  N_Vector y_start;
  N_Vector y_end;            /* NULL if the attempt failed, and may have made nonsense */
  Slopes* end;               /* fD there, which the audit may take */
  sunrealtype fd_size;       /* its extstsSize */
  sunrealtype stable_radius; /* the largest that the stages were stable for */
  sunrealtype radius_at_cap; /* the largest that the stage cap allows at this h */
} TakenStep;

/* Before the first attempt, with fD at its start. */
void extstsPrepareAudit(Radius* radius, Workspace* work, N_Vector fd);

/* Stable stages do not make fD grow, but unstable ones do so long before y shows it. So when fD has
 * doubled, a short power iteration from fD itself looks for a mode beyond stable_radius. If there
 * is one, the radius is raised and *again is set: the step must be taken again. Otherwise this
 * returns the attempt's own outcome. */
int extstsAudit(Audit* audit, Radius* radius, Workspace* work, const TakenStep* step, bool* again);

#endif

/* When solves pay, and when their Jacobian and factors are renewed. Work is in stages of fD. */
#ifndef EXTSTS_UPKEEP_H
#define EXTSTS_UPKEEP_H

#include "sts_steppers/implicit/stiff_rows.h"
#include "sts_steppers/implicit/system.h"

/* It starts as all zero. */
typedef struct {
  System system;
  struct Upkept {
    bool has_jacobian; /* of fD */
    bool varies;       /* that has lately changed within a step */
    TermSet terms;     /* in the factors */
    struct Factors {
      sunrealtype gamma; /* 0 if the slot is unused */
      bool is_current;
      bool is_borrowed; /* by a step aside, so they are to be made again as they were */
      int uses;
    } slots[FACTOR_SLOTS];
    int steps;              /* since the Jacobian was last checked */
    sunrealtype iterations; /* of a solve, lately */
    sunrealtype least_work; /* since a step was declined; it fades */
    int wrong_jacobians;
    bool is_too_large;   /* to order */
    StiffRows* rows;     /* NULL if there are none */
    long rows_sought_at; /* the calls of fD by then; 0 if they have not been sought */
  } kept;
  sunrealtype work; /* so far, beside the calls of the terms */
  long steps, declined;
} Upkeep;

/* Before a change of what the user has given, or of the mass. */
void extstsDropUpkeep(Upkeep* upkeep);

/* Before an attempt from the site, whose fast steps would take this many stages. Ordering a pattern
 * waits until the stages have cost many times as much. Stiff rows are sought only if it has
 * weights. */
int extstsConsiderSolves(Upkeep* upkeep, Workspace* work, const Site* site, sunrealtype stages);

/* After a step that was unstable. */
void extstsDoubtStiffRows(Upkeep* upkeep);

/* What they add to a stage. */
sunrealtype extstsAveragingWork(const Upkeep* upkeep, const Workspace* work);

/* Of a fast step with these terms in J, beside its calls. Infinite if there can be none. */
sunrealtype extstsSolveWork(const Upkeep* upkeep, const Workspace* work, TermSet terms);

/* What a step asks for. */
typedef struct {
  Site site;            /* with weights; its slopes are the terms as the user gives them */
  VectorSum slope;      /* of y, for the direction of the differences */
  sunrealtype gamma;    /* for which its method was made */
  unsigned* slots_used; /* by the attempt so far */
  bool is_aside;        /* of no consequence to the steps that follow */

  /* What it gets */
  int slot;
  sunrealtype factored_gamma;
  bool is_checked; /* J has been seen to be close to that at the site */
} Need;

/* May return DECLINED. */
int extstsProvideFactors(Upkeep* upkeep, Workspace* work, Need* need);

void extstsNoteSolvedStep(Upkeep* upkeep, const Workspace* work, TermSet terms, long iterations);

/* Solves must then beat twice these stages before they are tried again. */
void extstsNoteDeclinedStep(Upkeep* upkeep, sunrealtype stages);
void extstsNoteStagedStep(Upkeep* upkeep);

#endif

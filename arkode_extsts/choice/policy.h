/* Chooses the scheme of each step when the user has named nothing: the one that covers time with
 * the least work at equal error. docs/method.md states the rule. It sees only radii, error
 * estimates and counts, so runs repeat and processes agree. */
#ifndef EXTSTS_POLICY_H
#define EXTSTS_POLICY_H

#include "arkode_extsts/choice/candidates.h"
#include "arkode_extsts/choice/zone.h"
#include "sts_steppers/prices.h"

/* The parts that the ablation can leave out. The first are the Kinds. */
enum {
  RULE_OSCILLATION = KINDS,
  RULE_ADVECTION,
  RULE_FRONT,
  RULE_ZONE,
  RULE_COARSE,
  RULE_ROUGHNESS,
  POLICY_PARTS
};

/* Work is counted in stages of fD. It starts as all zero. */
typedef struct {
  bool is_open;
  unsigned left_out; /* a bit for each part */
  Candidate candidates[KINDS];
  sunrealtype term_costs[TERMS]; /* over fD's; these three are the owner's to set */
  int block_size;
  Prices prices;
  Kind current; /* among those that compete */
  Kind running; /* the same, or its variant */

  /* What each has cost when it was last in use */
  struct Cost {
    sunrealtype overhead; /* the work of an attempt beside the stages; 0 if it has not been used */
    sunrealtype attempts; /* for each step */
  } costs[KINDS];

  /* Since the current one's cost was last renewed */
  struct Window {
    int steps, attempts;
    sunrealtype overhead;
    bool is_settled; /* the steps after a change, which show the other scheme's errors, are over */
  } window;

  sunrealtype base_step;    /* at which h^2 y'' / 8 is the tolerance; 0 until there is a step */
  sunrealtype cancellation; /* the reaction's rate of change over that of y': large in a front */
  sunrealtype cancellations[2]; /* as last measured, and before; that is a forecast from them */
  sunrealtype work;             /* of the run */
  long tenure, least_tenure;    /* steps since the last change, and before the next */
  Zone zone;
  struct Roughness {
    int rough, stuck;                             /* steps lately; see StepReport */
    sunrealtype tightens_until, oscillates_until; /* the run's work */
  } roughness;
  long steps[KINDS], changes;
} Policy;

/* Keeps what it has learnt, if the terms are the same. False if memory runs out. */
bool extstsPolicyOpen(Policy* policy, TermSet terms);
void extstsPolicyClose(Policy* policy);

/* For a run that has nothing to do with the last. */
void extstsPolicyForget(Policy* policy);

/* What is known before an attempt. A radius is infinite where it could not be found. */
typedef struct {
  sunrealtype radii[TERMS];                    /* with their safety factors */
  sunrealtype averaged_radius, averaging_work; /* see StiffRows; infinite if there are none */
  sunrealtype solve_work[2]; /* of a fast step by solves, for fD and for fI too; may be infinite */
  sunrealtype longest;       /* step that the user's bounds allow */
  sunrealtype largest_bound; /* h rho at the stage cap */
  sunrealtype third_order_bound; /* the same for RKC3; 0 if the cap is too low for it */
  sunrealtype resolution; /* the weighted RMS of y: about 1 over the relative tolerance in force */
  sunrealtype speed;      /* the same of y' */
  bool oscillates[TERMS]; /* its largest eigenvalues are far from the real axis */
  int reaction;           /* the term that holds it: fI, or fE if there is no fI and fE is local */
} Outlook;

typedef struct {
  const Scheme* scheme;
  sunrealtype inside_radius;  /* of the terms inside its fast steps */
  sunrealtype longest;        /* step that is stable for it */
  sunrealtype tightening;     /* its error must be this many times below the tolerance */
  sunrealtype relief;         /* or its estimates may be this many times above it */
  sunrealtype amplifies_from; /* longer steps may amplify oscillations that no radius shows */
} Decision;

/* *next is the step that was to be tried, and changes with the scheme. */
Decision extstsDecide(Policy* policy, const Outlook* outlook, sunrealtype* next);

/* What an attempt took. */
typedef struct {
  long calls[TERMS], iterations, linear_iterations;
  sunrealtype solve_work; /* in the fast steps */
} Effort;

void extstsNoteAttempt(Policy* policy, const Effort* effort);

/* What an accepted step has shown. */
typedef struct {
  sunrealtype allowed;                 /* the longest step that its error allowed */
  sunrealtype base_step, cancellation; /* see Policy; 0 if they were not measured */
  /* Where the reaction is stiff */
  bool is_rough; /* y's third difference in time is about as large as its second */
  bool is_stuck; /* y has hardly moved further than its error */
} StepReport;

void extstsNoteStep(Policy* policy, const StepReport* report);

/* Whether the next step should bring those two measures. */
bool extstsWantsCurvature(const Policy* policy);

/* Whether the zone should be sampled, before a step of size h. */
bool extstsWantsZone(const Policy* policy, const Outlook* outlook, sunrealtype h,
                     bool radii_are_new);

#endif

/* Chooses the scheme of each step when the user has named nothing: the one that covers time with
 * the least work. docs/method.md states the rule. It sees only radii, error estimates and counts,
 * so runs repeat and processes agree. */
#ifndef EXTSTS_POLICY_H
#define EXTSTS_POLICY_H

#include "arkode_extsts/policy/candidates.h"
#include "arkode_extsts/policy/departure.h"
#include "arkode_extsts/policy/zone.h"

/* What a scheme has shown when it was last in use. Work is counted in stages of fD. */
typedef struct {
  sunrealtype reach;    /* its step over the natural one, at which h^2 y'' / 8 is the tolerance */
  sunrealtype overhead; /* the work of an attempt beside the stages; 0 if it has not been used */
  sunrealtype waste;    /* attempts for each step */
  sunrealtype left_at;  /* the run's work when it was last used */
} Record;

typedef struct {
  int count;  /* 0 if there is no choosing */
  int rivals; /* the candidates before the stand-ins, which have no records of their own */
  Candidate candidates[KINDS];
  Record records[KINDS];
  int current;                 /* among the rivals */
  int running;                 /* the same, or its stand-in */
  sunrealtype natural_step;    /* 0 until there has been a step */
  sunrealtype cancellation;    /* the reaction's rate of change over that of y': large in a front */
  sunrealtype diffusion_share; /* the same for fD */
  sunrealtype work, last_work; /* of the run, and of its last attempt */
  sunrealtype longest_taken;
  Departure departure;
  Zone zone;

  /* Since the current scheme was last judged */
  struct Round {
    int steps, attempts, measured;
    sunrealtype overhead, log_reach;
    bool settled; /* the step after a change of scheme is over; it shows the other one's errors */
  } round;

  /* Explicit steps, and Giraldo's last update by fE, leave noise in the modes that are stiff in fI.
   * The next implicit scheme's first steps must damp it, and are neither judged nor cut short. */
  struct Calming {
    int attempts_left, steps_left;
  } calming;

  bool has_stalled;        /* GMRES, in the last attempt */
  sunrealtype searched_at; /* the work when blocks were last looked for in vain */

  long steps[KINDS], changes;
} Policy;

/* Keeps what it has learnt, if the terms are the same. False if memory runs out. */
bool extstsPolicyOpen(Policy* policy, TermSet terms);
void extstsPolicyClose(Policy* policy);

/* For a run that has nothing to do with the last. */
void extstsPolicyForget(Policy* policy);

/* What is known before an attempt. A radius is infinite where it could not be found. */
typedef struct {
  sunrealtype radii[TERMS];      /* with their safety factors */
  sunrealtype longest;           /* step that the user's bounds allow */
  sunrealtype largest_bound;     /* h rho at the stage cap */
  sunrealtype third_order_bound; /* the same for RKC3; 0 if it is unfit */
  sunrealtype resolution; /* the weighted RMS of y: about 1 over the relative tolerance in force */
  bool oscillates[TERMS]; /* its largest eigenvalues are far from the real axis */
  int reaction;           /* the term that holds it: fI, or fE if there is no fI and fE is local */
} Outlook;

sunrealtype extstsInsideRadius(const Scheme* scheme, const Outlook* outlook);

/* The longest step that is stable for fI, and that the scheme's own STS method can take. */
sunrealtype extstsStableStep(const Candidate* candidate, const Outlook* outlook);

/* The longest step that the run's steps may grow to now. */
sunrealtype extstsUnhurriedStep(const Policy* policy, const Outlook* outlook);

/* The step from which on the scheme may amplify modes of fE or fI unseen; see smoothness.h. */
sunrealtype extstsNoisyStep(const Scheme* scheme, const Outlook* outlook);

/* The scheme's error must be this many times below the tolerance. */
sunrealtype extstsCaution(const Policy* policy, const Scheme* scheme, const Outlook* outlook);

/* Sets policy->running. *next is the step that was to be tried, and changes with the scheme. */
void extstsChooseScheme(Policy* policy, const Outlook* outlook, sunrealtype* next);

/* Whether fD and fI nearly cancel, as they do in a front. */
bool extstsIsInFront(const Policy* policy);

/* Whether steps of size h are short because longer ones are unstable for the explicit terms. */
bool extstsIsHeldByStability(const Policy* policy, const Outlook* outlook, sunrealtype h);

/* What an attempt took. */
typedef struct {
  long stages, other_calls, iterations, linear_iterations;
  int block_size;
} Effort;

void extstsNoteAttempt(Policy* policy, const Effort* effort);

/* Whether blocks should be looked for now, since GMRES has stalled; and what came of that. */
bool extstsWantsBlocks(const Policy* policy);
void extstsNoteSearch(Policy* policy, bool has_found);

/* What an accepted step has shown. */
typedef struct {
  sunrealtype taken, allowed; /* its size, and the longest that its error allowed */
  sunrealtype natural, cancellation, diffusion_share; /* see Policy; 0 if they were not measured */
} Lesson;

void extstsNoteStep(Policy* policy, const Lesson* lesson);

/* Whether the zone should be sampled, before a step of size h. */
bool extstsWantsZone(const Policy* policy, const Outlook* outlook, sunrealtype h,
                     bool radii_are_new);

/* Whether the next step should bring a measure of the natural step. */
bool extstsWantsNaturalStep(const Policy* policy);

#endif

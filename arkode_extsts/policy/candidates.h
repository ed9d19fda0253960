/* The schemes that the defaults choose among. */
#ifndef EXTSTS_CANDIDATES_H
#define EXTSTS_CANDIDATES_H

#include "arkode_extsts/policy/scheme.h"

typedef enum {
  UNSPLIT,         /* every term inside one STS step */
  UNSPLIT_RKC3,    /* the same at third order */
  REACTION_INSIDE, /* fI inside, and fE explicit */
  ALL_EXPLICIT,    /* fE and fI explicit */
  IMPLICIT_GIRALDO,
  IMPLICIT_IMEX43,
  REACTION_INSIDE_RKC3, /* the stand-ins of third order */
  IMPLICIT_RKC3,        /* with fE inside */
  CHAIN,                /* stands in for ALL_EXPLICIT where there are many stages */
  KUTTA,                /* fE and fI explicit at fourth order, where fD matters little */
  KUTTA_RKC3,           /* the same, with STS steps of third order */
  KINDS
} Kind;

/* Where a scheme competes, or stands in. */
typedef struct {
  sunrealtype diffusion, others; /* h rho of fD, and of fE and fI together */
  sunrealtype diffusion_share;   /* in y'', beyond which it loses accuracy */
  sunrealtype least_share;       /* of fD in y'', below which it gains nothing */
} Limits;

typedef struct {
  Kind kind;
  Table* table;
  Scheme scheme;
  sunrealtype usual_reach, best_reach; /* see Record */
  sunrealtype inaccuracy; /* its usual final error at one tolerance, among the others' */
  Kind stands_in_for;     /* KINDS if it competes by itself */
  Limits limits;
} Candidate;

/* For the statistics. */
const char* extstsKindName(Kind kind);

/* Those that these terms allow. The first is safe whatever their stiffness, and UNSPLIT is the last
 * before the stand-ins. Returns how many there are, and 0 if memory runs out. */
int extstsListCandidates(TermSet terms, Candidate candidates[KINDS]);
void extstsFreeCandidates(int count, Candidate* candidates);

/* Takes over from ROCK2 where that has too many stages. */
const StsMethod* extstsLongStepMethod(void);

#endif

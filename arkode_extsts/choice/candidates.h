/* The schemes that the defaults choose among. */
#ifndef EXTSTS_CANDIDATES_H
#define EXTSTS_CANDIDATES_H

#include "arkode_extsts/step/scheme.h"

typedef enum {
  GIRALDO, /* the one that is stable for any fI that does not grow */
  IMEX43,
  ERK43, /* fE and fI explicit */
  UNSPLIT_RKC3,
  UNSPLIT_RKC2,     /* a run starts with it */
  UNSPLIT_SOLVE,    /* fD by solves, and the rest explicit in the same stages */
  UNSPLIT_SOLVE_FI, /* fD and fI by solves */
  UNSPLIT_AVERAGED, /* RKC3, with solves on a few stiff rows */
  IMEX43_RKC3,      /* a variant of IMEX43: of third order, with fE inside */
  CHAIN,            /* a variant of ERK43 for many stages */
  KINDS
} Kind;

typedef struct {
  Scheme scheme;          /* without a list if the terms do not allow it */
  sunrealtype step_ratio; /* its usual step, over that at which h^2 y'' / 8 is the tolerance */
  sunrealtype inaccuracy; /* its usual final error at one tolerance, among the others' */
  Kind variant_of;        /* KINDS if it competes by itself */
} Candidate;

/* For the statistics. */
const char* extstsKindName(Kind kind);

/* They start as all zero. False if memory runs out; free them whatever happens. */
bool extstsMakeCandidates(TermSet terms, Candidate candidates[KINDS]);
void extstsFreeCandidates(Candidate candidates[KINDS]);

#endif

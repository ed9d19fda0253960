/* Calls of the user's terms, counted and watched. Times are the clock's. */
#ifndef EXTSTS_TERMS_H
#define EXTSTS_TERMS_H

#include "support/workspace.h"

/* Bit k stands for term k. */
typedef unsigned TermSet;

static inline TermSet extstsOnly(int term) { return 1U << (unsigned)term; }
static inline bool extstsHas(TermSet set, int term) { return set & extstsOnly(term); }

int extstsCountTerms(TermSet set);

/* Those that the problem has. */
TermSet extstsAllTerms(const Workspace* work);

/* From the user's number of a term to ours, and back. */
static inline int extstsAsGiven(const Workspace* work, int term) {
  return work->are_swapped && (term == EXPLICIT || term == IMPLICIT) ? EXPLICIT + IMPLICIT - term
                                                                     : term;
}

/* "fD", "fE" and so on, as the user knows it. */
const char* extstsTermName(const Workspace* work, int term);

/* Those that are a part of M y'. */
TermSet extstsWeakTerms(const Workspace* work);

/* The term as the user gives it; and its part of y'. */
int extstsCallTerm(Workspace* work, int term, sunrealtype t, N_Vector y, N_Vector f);
int extstsEvaluate(Workspace* work, int term, sunrealtype t, N_Vector y, N_Vector f);

/* f = the sum of the terms, of which there is at least one. */
int extstsEvaluateSum(Workspace* work, TermSet terms, sunrealtype t, N_Vector y, N_Vector f);

/* The terms at one state, in vectors from the pool; NULL where one is not known. */
typedef struct {
  N_Vector f[TERMS];
} Slopes;

TermSet extstsKnownTerms(const Slopes* slopes);

/* Evaluates those of the terms that are not known: their parts of y', or as the user gives them. */
int extstsFillSlopes(Workspace* work, TermSet terms, sunrealtype t, N_Vector y, Slopes* slopes);
int extstsCallTerms(Workspace* work, TermSet terms, sunrealtype t, N_Vector y, Slopes* slopes);
void extstsDropSlopes(Workspace* work, TermSet terms, Slopes* slopes);
enum { EVERY_TERM = (1 << TERMS) - 1 };

/* sum += c times the terms, which must be known. */
void extstsAddSlopes(VectorSum* sum, sunrealtype c, const Slopes* slopes, TermSet terms);

#endif

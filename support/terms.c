#include "support/terms.h"

#include "support/linear/mass.h"

TermSet extstsAllTerms(const Workspace* work) {
  TermSet all = 0;
  for (int term = 0; term < TERMS; term++) all |= work->terms[term].rhs ? extstsOnly(term) : 0;
  return all;
}

int extstsCountTerms(TermSet set) {
  int count = 0;
  for (int term = 0; term < TERMS; term++) count += extstsHas(set, term);
  return count;
}

const char* extstsTermName(const Workspace* work, int term) {
  static const char* const names[TERMS] = {"fD", "fE", "fI", "the forcing"};
  return names[extstsAsGiven(work, term)];
}

TermSet extstsWeakTerms(const Workspace* work) {
  TermSet weak = 0;
  for (int term = 0; work->mass && term < FORCING; term++)
    weak |= work->terms[term].is_nodal ? 0 : extstsOnly(term);
  return weak;
}

int extstsCallTerm(Workspace* work, int term, sunrealtype t, N_Vector y, N_Vector f) {
  if (term != FORCING) TRY(extstsAnnounceRhs(work, t, y));
  Term* called = &work->terms[term];
  called->evals++;
  extstsStartLap(&called->time);
  const int flag = called->rhs(extstsTrueTime(&work->clock, t), y, f,
                               called->owner ? called->owner : called->user_data);
  extstsEndLap(&called->time);
  if (!flag) return ARK_SUCCESS;
  return extstsNoteFlag(work, flag, called->owner ? called->culprit : extstsTermName(work, term), t,
                        f);
}

int extstsEvaluate(Workspace* work, int term, sunrealtype t, N_Vector y, N_Vector f) {
  TRY(extstsCallTerm(work, term, t, y, f));
  return work->mass && extstsHas(extstsWeakTerms(work), term) ? extstsSolveMass(work, f)
                                                              : ARK_SUCCESS;
}

int extstsEvaluateSum(Workspace* work, TermSet terms, sunrealtype t, N_Vector y, N_Vector f) {
  int first = 0;
  while (!extstsHas(terms, first)) first++;
  TRY(extstsEvaluate(work, first, t, y, f));
  const TermSet others = terms & ~extstsOnly(first);
  Slopes slopes = {{0}};
  const int code = extstsFillSlopes(work, others, t, y, &slopes);
  if (code == ARK_SUCCESS) {
    VectorSum sum = *TIMES(1, f);
    extstsAddSlopes(&sum, 1, &slopes, others);
    extstsCombine(work->space, &sum, f);
  }
  extstsDropSlopes(work, others, &slopes);
  return code;
}

TermSet extstsKnownTerms(const Slopes* slopes) {
  TermSet known = 0;
  for (int term = 0; term < TERMS; term++) known |= slopes->f[term] ? extstsOnly(term) : 0;
  return known;
}

static int fill(int (*evaluate)(Workspace*, int, sunrealtype, N_Vector, N_Vector), Workspace* work,
                TermSet terms, sunrealtype t, N_Vector y, Slopes* slopes) {
  for (int term = 0; term < TERMS; term++) {
    if (!extstsHas(terms, term) || slopes->f[term]) continue;
    slopes->f[term] = extstsTake(extstsPoolOf(work));
    if (evaluate(work, term, t, y, slopes->f[term]) == ARK_SUCCESS) continue;
    extstsRelease(extstsPoolOf(work), &slopes->f[term]);
    return work->failure.code;
  }
  return ARK_SUCCESS;
}

int extstsFillSlopes(Workspace* work, TermSet terms, sunrealtype t, N_Vector y, Slopes* slopes) {
  return fill(extstsEvaluate, work, terms, t, y, slopes);
}

int extstsCallTerms(Workspace* work, TermSet terms, sunrealtype t, N_Vector y, Slopes* slopes) {
  return fill(extstsCallTerm, work, terms, t, y, slopes);
}

void extstsDropSlopes(Workspace* work, TermSet terms, Slopes* slopes) {
  for (int term = 0; term < TERMS; term++) {
    if (extstsHas(terms, term)) extstsRelease(extstsPoolOf(work), &slopes->f[term]);
  }
}

void extstsAddSlopes(VectorSum* sum, sunrealtype c, const Slopes* slopes, TermSet terms) {
  for (int term = 0; term < TERMS; term++) {
    if (extstsHas(terms, term)) extstsAddToSum(sum, c, slopes->f[term]);
  }
}

#include "arkode_extsts/policy/candidates.h"
#include <stdlib.h>

#define ERK43 "EXTSTS_ERK43"
#define GIRALDO "EXTSTS_GIRALDO"
#define ARS222 "ARKODE_IMEX_MRI_GARK_ARS222"
#define FE (1U << EXPLICIT)
#define FI (1U << IMPLICIT)

/* ROCK2 has the fewest stages and half the error constant, but hardly damps the short waves. The
 * implicit tables rest on that damping. */
static const struct {
  const char *name, *table, *method;
  TermSet needs_all, needs_any, inside;
  bool implicit;
  sunrealtype method_scale, usual_reach;
} kinds[KINDS] = {
    [UNSPLIT] = {"Steps with all terms inside", NULL, "ROCK2", 0, EVERY_TERM, FE | FI, false, 0.7F, 1},
    [REACTION_INSIDE] = {"Steps with fI inside", ERK43, "ROCK2", FE | FI, FI, FI, false, 0.4F, 2.5F},
    [ALL_EXPLICIT] = {"Steps all explicit", ERK43, "ROCK2", 0, FE | FI, 0, false, 0.4F, 2.5F},
    [IMPLICIT_GIRALDO] = {"Steps implicit by Giraldo", GIRALDO, "RKL2_LEAN", FI, FI, 0, true, 1, 1.5F},
    [IMPLICIT_ARS] = {"Steps implicit by ARS222", ARS222, "RKL2_LEAN", FI, FI, 0, true, 1, 1.3F}};

const char* extstsKindName(Kind kind) { return kinds[kind].name; }

const StsMethod* extstsLongStepMethod(void) { return extstsFindMethod("RKC2_LEAN"); }

static bool make(Kind kind, TermSet terms, Candidate* candidate) {
  *candidate = (Candidate){kind, .usual_reach = kinds[kind].usual_reach};
  MRISTEP_METHOD_TYPE type = MRISTEP_EXPLICIT;
  if (kinds[kind].implicit) type = terms & FE ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
  Message ignored;
  if (kinds[kind].table && extstsTableLoad(kinds[kind].table, type, &candidate->table, &ignored)) {
    return false;
  }
  candidate->scheme = extstsMakeScheme(candidate->table, terms, kinds[kind].inside,
                                       kinds[kind].implicit, extstsFindMethod(kinds[kind].method));
  candidate->scheme.sts_scale *= kinds[kind].method_scale;
  extstsWatchLastOnly(&candidate->scheme);
  return true;
}

int extstsListCandidates(TermSet terms, Candidate candidates[KINDS]) {
  static const Kind order[KINDS] = {IMPLICIT_GIRALDO, IMPLICIT_ARS, ALL_EXPLICIT, REACTION_INSIDE, UNSPLIT};
  int count = 0;
  for (int i = 0; i < KINDS; i++) {
    const TermSet needed = kinds[order[i]].needs_all;
    if ((terms & needed) != needed || !(terms & kinds[order[i]].needs_any)) continue;
    if (getenv("ONLY") && atoi(getenv("ONLY")) != (int)order[i]) continue;
    if (make(order[i], terms, &candidates[count++])) continue;
    extstsFreeCandidates(count, candidates);
    return 0;
  }
  return count;
}

void extstsFreeCandidates(int count, Candidate* candidates) {
  for (int i = 0; i < count; i++) extstsTableFree(candidates[i].table);
}

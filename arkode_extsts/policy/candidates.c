#include "arkode_extsts/policy/candidates.h"

#include <math.h>

#include "coupling_tables/chain.h"

#define FE (1U << EXPLICIT)
#define FI (1U << IMPLICIT)

/* ROCK2 has the fewest stages, but hardly damps the short waves. Giraldo's table rests on that
 * damping, and so does a lone STS step beside a moving wall value. The figures are rounded means
 * over the benchmark. */
static const struct {
  const char *name, *table, *method;
  TermSet needs_all, needs_any, inside;
  bool implicit;
  float method_scale, usual_reach, best_reach, inaccuracy;
} kinds[KINDS] = {[UNSPLIT] = {"Steps with all terms inside", NULL, "RKC2_LEAN", 0, EVERY_TERM,
                               FE | FI, false, 0.7F, 1, 1, 1},
                  [UNSPLIT_RKC3] = {"Steps with all terms inside RKC3", NULL, "RKC3", 0, EVERY_TERM,
                                    FE | FI, false, 0.21F, 1.8F, 1.8F, 0.1F},
                  [REACTION_INSIDE] = {"Steps with fI inside", "EXTSTS_ERK43", "ROCK2", FE | FI, FI,
                                       FI, false, 0.4F, 2.5F, 5, 1},
                  [ALL_EXPLICIT] = {"Steps all explicit", "EXTSTS_ERK43", "ROCK2", 0, FE | FI, 0,
                                    false, 0.4F, 2.5F, 5, 1},
                  [IMPLICIT_GIRALDO] = {"Steps implicit by Giraldo", "EXTSTS_GIRALDO", "RKL2_LEAN",
                                        FI, FI, 0, true, 1, 1.5F, 1.5F, 6},
                  [IMPLICIT_IMEX43] = {"Steps implicit by IMEX43", "EXTSTS_IMEX43", "ROCK2", FI, FI,
                                       0, true, 1, 2.5F, 2.5F, 0.7F},
                  [REACTION_INSIDE_RKC3] = {"Steps with fI inside RKC3", "EXTSTS_ERK43", "RKC3",
                                            FE | FI, FI, FI, false, 0.4F, 0, 0, 0},
                  [IMPLICIT_RKC3] = {"Steps implicit by IMEX43 with RKC3", "EXTSTS_IMEX43", "RKC3",
                                     FI, FI, FE, true, 0.6F, 0, 0, 0},
                  [CHAIN] = {"Steps all explicit by the chain", .needs_any = FE | FI},
                  [KUTTA] = {"Steps all explicit by Kutta", "EXTSTS_KUTTA38", "RKC2_LEAN", 0,
                             FE | FI, 0, false, 0.4F, 3, 5, 0.2F},
                  [KUTTA_RKC3] = {"Steps all explicit by Kutta with RKC3", "EXTSTS_KUTTA38", "RKC3",
                                  0, FE | FI, 0, false, 0.4F, 0, 0, 0}};

/* Factors on the inaccuracy. A few steps of second order with fE inside can set the error of a
 * whole run, most of all near a steady state, so they must save a great deal. */
enum { ADVECTION_INSIDE = 100, ADVECTION_INSIDE_RKC3 = 3 };

/* Kutta's rule is of fourth order only without fD. It ends on a sum that no STS step damps, so it
 * leaves noise near the limit of its stability. It also suffers from modes that stiff diffusion
 * holds in balance, though these have no share in y''. Where fD's share is small, the table sets
 * the error, whatever the order of the STS steps. */
static Limits limitsOf(Kind kind) {
  if (kind == KUTTA) return (Limits){60, SUN_RCONST(2.2), SUN_RCONST(0.25), 0};
  return (Limits){INFINITY, INFINITY, INFINITY, kind == KUTTA_RKC3 ? SUN_RCONST(0.1) : 0};
}

static Kind principalOf(Kind kind) {
  if (kind == REACTION_INSIDE_RKC3) return REACTION_INSIDE;
  if (kind == IMPLICIT_RKC3) return IMPLICIT_IMEX43;
  if (kind == KUTTA_RKC3) return KUTTA;
  return kind == CHAIN ? ALL_EXPLICIT : KINDS;
}

const char* extstsKindName(Kind kind) { return kinds[kind].name; }

const StsMethod* extstsLongStepMethod(void) { return extstsFindMethod("RKC2_LEAN"); }

static bool make(Kind kind, TermSet terms, Candidate* candidate) {
  *candidate = (Candidate){kind,
                           .usual_reach = kinds[kind].usual_reach,
                           kinds[kind].best_reach,
                           kinds[kind].inaccuracy,
                           principalOf(kind),
                           limitsOf(kind)};
  Message ignored;
  if (kind == CHAIN) {
    if (extstsChainTable(&candidate->table, &ignored)) return false;
    candidate->scheme = extstsMakeChain(candidate->table, terms);
    return true;
  }
  MRISTEP_METHOD_TYPE type = MRISTEP_EXPLICIT;
  if (kinds[kind].implicit)
    type = terms & FE & ~kinds[kind].inside ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
  if (kinds[kind].table && extstsTableLoad(kinds[kind].table, type, &candidate->table, &ignored)) {
    return false;
  }
  candidate->scheme = extstsMakeScheme(candidate->table, terms, kinds[kind].inside,
                                       kinds[kind].implicit, extstsFindMethod(kinds[kind].method));
  candidate->scheme.sts_scale *= kinds[kind].method_scale;
  if (candidate->scheme.inside & FE)
    candidate->inaccuracy *= kind == UNSPLIT ? ADVECTION_INSIDE : ADVECTION_INSIDE_RKC3;
  return true;
}

int extstsListCandidates(TermSet terms, Candidate candidates[KINDS]) {
  static const Kind order[KINDS] = {
      IMPLICIT_GIRALDO, IMPLICIT_IMEX43,      ALL_EXPLICIT,  KUTTA, REACTION_INSIDE, UNSPLIT_RKC3,
      UNSPLIT,          REACTION_INSIDE_RKC3, IMPLICIT_RKC3, CHAIN, KUTTA_RKC3};
  int count = 0;
  for (int i = 0; i < KINDS; i++) {
    const TermSet needed = kinds[order[i]].needs_all;
    if ((terms & needed) != needed || !(terms & kinds[order[i]].needs_any)) continue;
    if (make(order[i], terms, &candidates[count++])) continue;
    extstsFreeCandidates(count, candidates);
    return 0;
  }
  return count;
}

void extstsFreeCandidates(int count, Candidate* candidates) {
  for (int i = 0; i < count; i++) extstsTableFree(candidates[i].table);
}

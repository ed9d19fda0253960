#include "arkode_extsts/choice/candidates.h"

#include <tgmath.h>

#include "coupling_tables/chain.h"

#define FE (1U << EXPLICIT)
#define FI (1U << IMPLICIT)

/* Giraldo's table rests on RKL2's damping of the short waves. The figures are rounded means over
 * the benchmark; method_scale makes a tolerance mean the same with each STS method. */
static const struct {
  const char *name, *table, *method;
  TermSet needs_any, inside;
  bool implicit;
  float method_scale, step_ratio, inaccuracy;
  Kind variant_of;
} kinds[KINDS] = {
    // clang-format off
    [GIRALDO] =      {"Steps implicit by Giraldo", "EXTSTS_GIRALDO", "RKL2_LEAN", FI, 0, true, 1, 1.5F, 6, KINDS},
    [IMEX43] =       {"Steps implicit by IMEX43", "EXTSTS_IMEX43", "RKC2_LEAN", FI, 0, true, 1, 2.5F, 0.7F, KINDS},
    [ERK43] =        {"Steps all explicit", "EXTSTS_ERK43", "RKC2_LEAN", FE | FI, 0, false, 0.4F, 2.5F, 1, KINDS},
    [UNSPLIT_RKC3] = {"Steps with all terms inside RKC3", NULL, "RKC3", EVERY_TERM, FE | FI, false, 0.21F, 1.8F, 0.1F, KINDS},
    [UNSPLIT_RKC2] = {"Steps with all terms inside", NULL, "RKC2_LEAN", EVERY_TERM, FE | FI, false, 0.7F, 1, 1, KINDS},
    [UNSPLIT_SOLVE] = {"Steps with solves for fD", NULL, "RKC3", EVERY_TERM, FE | FI, false, 0.21F, 1.8F, 0.3F, KINDS},
    [UNSPLIT_SOLVE_FI] = {"Steps with solves for both", NULL, "RKC3", FI, FE | FI, false, 0.21F, 1.8F, 0.3F, KINDS},
    [UNSPLIT_AVERAGED] = {"Steps with stiff rows solved", NULL, "RKC3", EVERY_TERM, FE | FI, false, 0.21F, 1.8F, 0.1F, KINDS},
    [IMEX43_RKC3] =  {"Steps implicit by IMEX43 with RKC3", "EXTSTS_IMEX43", "RKC3", FI, FE, true, 0.6F, 0, 0, IMEX43},
    [CHAIN] =        {"Steps all explicit by the chain", NULL, NULL, FE | FI, 0, false, 1, 0, 0, ERK43}};
// clang-format on

/* Factors on the inaccuracy. A few steps of second order with fE inside can set the error of a
 * whole run, most of all near a steady state, so they must save a great deal. */
enum { ADVECTION_INSIDE_RKC2 = 100, ADVECTION_INSIDE_RKC3 = 3 };

const char* extstsKindName(Kind kind) { return kinds[kind].name; }

/* The squares of the estimates go with the fourth power of the lengths, so short fast steps add
 * little but passes. The end check watches over them. */
static void estimateOnlyLongSteps(Scheme* scheme) {
  enum { MANY = 4 };
  if (scheme->fast_steps < MANY) return;
  sunrealtype all = 0, kept = 0;
  for (int i = 0; i < scheme->list->count; i++) {
    TableStage* stage = &scheme->list->stages[i];
    const sunrealtype share = stage->length / scheme->longest_interval,
                      power = share * share * share * share;
    all += stage->is_estimated ? power : 0;
    stage->is_estimated &= share > SUN_RCONST(0.6);
    kept += stage->is_estimated ? power : 0;
  }
  scheme->fast_scale *= sqrt(all / kept);
}

static bool make(Kind kind, TermSet terms, Candidate* candidate) {
  const StsMethod* method = kind == CHAIN ? &extstsChebyshev : extstsFindMethod(kinds[kind].method);
  *candidate = (Candidate){{kinds[kind].inside, .implicit = kinds[kind].implicit, .method = method},
                           kinds[kind].step_ratio,
                           kinds[kind].inaccuracy,
                           kinds[kind].variant_of};
  if (kind == UNSPLIT_SOLVE || kind == UNSPLIT_SOLVE_FI)
    candidate->scheme.solved = extstsOnly(DIFFUSION) | (kind == UNSPLIT_SOLVE_FI ? FI : 0);
  candidate->scheme.averages = kind == UNSPLIT_AVERAGED;
  const MRISTEP_METHOD_TYPE type =
      extstsTypeOf(terms & FE & ~kinds[kind].inside, kinds[kind].implicit);
  Table* table = NULL;
  Message ignored;
  if (kind == CHAIN && extstsChainTable(&table, &ignored)) return false;
  if (kinds[kind].table && extstsTableLoad(kinds[kind].table, type, &table, &ignored)) return false;
  const bool made = extstsCompleteScheme(&candidate->scheme, table, terms, true);
  extstsTableFree(table);
  if (made && kind != CHAIN) estimateOnlyLongSteps(&candidate->scheme);
  candidate->scheme.fast_scale *= kinds[kind].method_scale;
  if (candidate->scheme.inside & FE)
    candidate->inaccuracy *= kind == UNSPLIT_RKC2 ? ADVECTION_INSIDE_RKC2 : ADVECTION_INSIDE_RKC3;
  return made;
}

bool extstsMakeCandidates(TermSet terms, Candidate candidates[KINDS]) {
  for (Kind kind = 0; kind < KINDS; kind++) {
    if ((terms & kinds[kind].needs_any) && !make(kind, terms, &candidates[kind])) return false;
  }
  return true;
}

void extstsFreeCandidates(Candidate candidates[KINDS]) {
  for (Kind kind = 0; kind < KINDS; kind++) extstsFreeScheme(&candidates[kind].scheme);
}

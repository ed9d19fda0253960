#include "benchmark/solvers.h"

#include <ctype.h>
#include <string.h>

const char listed_solvers[] =
    "defaults,grid,stage,stage-rows,release,stock,nvector-band,"
    "giraldo-rkl2,giraldo-rkc2,giraldo-rkg2,giraldo-rock2,ssp32-rkl2,midpoint-rkl2,erk43-rkl2,"
    "erk43-rock2,giraldo-rkl2-range,giraldo-rock2-range,ssp32-rkl2-range,midpoint-rkl2-range,"
    "ars222-rkl2-range,ars222-rkc2-range,erk43-rock2-range,"
    "drop-in,built-in,rkc,rkc-estimate,strang,ark-band,ark-klu,ark-gmres,"
    "ark4-band,ark4-gmres,ark4-jacobi,ark4-multigrid-jacobi,ark4-hypre-jacobi,"
    "cvode-band,cvode-klu,cvode-gmres,cvode-jacobi,cvode-multigrid,cvode-multigrid-jacobi,"
    "cvode-hypre,cvode-hypre-jacobi";

#define PAPER .table = "EXTSTS_GIRALDO", .method = "RKL2", .solver = REACT_BAND

/* Where one word starts another, the longer comes first. */
static const struct {
  const char *word, *meaning;
  Solver adds;
} words[] = {
    {"defaults", "this library, with blocks; any name without another solver's word", {0}},
    {"release", "the same in the build that --release names", {.other_build = true}},
    {"stock",
     "the paper's method on N_Vector operations",
     {.choices = {PAPER, .kernel = "nvector", .paper_estimate = true}}},
    {"nvector",
     "the same with control of the diffusion error",
     {.choices = {PAPER, .kernel = "nvector"}}},
    {"pointwise",
     "the block solver under a bare MRIStep; only it is timed",
     {FAMILY_POINTWISE, .choices.table = "EXTSTS_GIRALDO", .estimate = true}},
    {"drop-in",
     "the inner stepper, attached to an MRIStep with Giraldo's table",
     {FAMILY_DROP_IN, .choices.table = "EXTSTS_GIRALDO"}},
    {"built-in", "SUNDIALS' own ExtSTS", {FAMILY_BUILT_IN, .choices = {PAPER}}},
    {"rkc",
     "LSRKStep's RKC on the unsplit problem",
     {FAMILY_RKC, .reaction = PLACE_IN_FD, .advection = PLACE_IN_FD}},
    {"cvode4", "CVODE without order 5, at which it can stall", {FAMILY_CVODE, .order = 4}},
    {"cvode", "BDF on the unsplit problem", {.family = FAMILY_CVODE}},
    {"ark", "ImEx ARKStep with the paper's table", {.family = FAMILY_ARK}},
    {"ark3", "ImEx ARKStep of order 3", {FAMILY_ARK, .order = 3}},
    {"ark4", "ImEx ARKStep of order 4", {FAMILY_ARK, .order = 4}},
    {"predict", "ark3 or ark4 with the predictor of highest order", {.predict = true}},
    {"strang",
     "RKL2 half steps around the paper's ARK",
     {FAMILY_STRANG, .choices.solver = REACT_BAND}},
    {"fi", "the reaction in fI", {.reaction = PLACE_IN_FI}},
    {"fe", "the reaction in fE", {.reaction = PLACE_IN_FE}},
    {"fd", "the reaction in fD", {.reaction = PLACE_IN_FD}},
    {"advection_fd", "the advection in fD", {.advection = PLACE_IN_FD}},
    {"summed", "a moved term has a loop of its own, and is added", {.summed = true}},
    {"range", "the range callback", {.choices.callback = CALLBACK_RANGE}},
    {"grid",
     "an ExtSTSGrid for fD, with the reaction if it is fI",
     {.choices.callback = CALLBACK_GRID}},
    {"stage-rows", "the stage callback by rows", {.choices.callback = CALLBACK_STAGE_ROWS}},
    {"stage", "the stage callback", {.choices.callback = CALLBACK_STAGE}},
    {"radius",
     "the spectral radius is given, as it is with a table or method",
     {.choices.give_radius = true}},
    {"estimate", "the spectral radius is estimated", {.estimate = true}},
    {"jacobian", "blocks with their exact Jacobian", {.choices.solver = REACT_BLOCKS_JACOBIAN}},
    {"undeclared", "the block size is not given", {.choices.solver = REACT_UNDECLARED}},
    {"band", "a band solver", {.choices.solver = REACT_BAND}},
    {"klu", "a sparse direct solver", {.choices.solver = REACT_KLU}},
    {"gmres", "GMRES", {.choices.solver = REACT_GMRES}},
    {"jacobi",
     "GMRES with each point's block",
     {.choices.solver = REACT_GMRES, .block_jacobi = true}},
    {"multigrid",
     "GMRES with a geometric V-cycle",
     {.choices.solver = REACT_GMRES, .multigrid = MULTIGRID_GEOMETRIC}},
    {"hypre",
     "GMRES with a V-cycle of hypre's PFMG",
     {.choices.solver = REACT_GMRES, .multigrid = MULTIGRID_HYPRE}},
};
enum { WORDS = sizeof words / sizeof *words };

void solverPrintWords(FILE* out) {
  for (int i = 0; i < WORDS; ++i) fprintf(out, "  %-13s %s\n", words[i].word, words[i].meaning);
  fprintf(out, "  and any table or STS method in lower case, such as erk43, ars222 or rock2\n");
}

static void add(Solver* solver, const Solver* more) {
#define TAKE(field) solver->field = more->field ? more->field : solver->field
  TAKE(family), TAKE(other_build), TAKE(reaction), TAKE(advection), TAKE(estimate), TAKE(order),
      TAKE(predict), TAKE(summed);
  TAKE(multigrid), TAKE(block_jacobi), TAKE(choices.table), TAKE(choices.method);
  TAKE(choices.kernel), TAKE(choices.solver), TAKE(choices.callback), TAKE(choices.give_radius);
  TAKE(choices.paper_estimate);
#undef TAKE
}

void wordFor(const char* library_name, char word[NAME_SIZE]) {
  static const char* const prefixes[] = {"EXTSTS_", "ARKODE_", "IMEX_", "MRI_", "GARK_"};
  for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; ++i) {
    const size_t length = strlen(prefixes[i]);
    if (strncmp(library_name, prefixes[i], length) == 0) library_name += length;
  }
  snprintf(word, NAME_SIZE, "%s", library_name);
  for (; *word; ++word) *word = (char)tolower(*word);
}

static bool skipWord(const char** name, const char* word) {
  const size_t length = strlen(word);
  if (strncmp(*name, word, length) != 0 || ((*name)[length] && (*name)[length] != '-'))
    return false;
  *name += length + ((*name)[length] == '-' && (*name)[length + 1]);
  return true;
}

static bool skipLibraryName(const char** name, const char* library_name, const char** chosen) {
  char word[NAME_SIZE];
  wordFor(library_name, word);
  if (!skipWord(name, word)) return false;
  *chosen = library_name;
  return true;
}

static bool readWord(const char** name, Solver* solver) {
  for (int i = 0; i < WORDS; ++i) {
    if (!skipWord(name, words[i].word)) continue;
    add(solver, &words[i].adds);
    return true;
  }
  for (int i = 0; ExtSTSStepper_MethodName(i); ++i) {
    if (skipLibraryName(name, ExtSTSStepper_MethodName(i), &solver->choices.method)) return true;
  }
  for (MRISTEP_METHOD_TYPE type = MRISTEP_EXPLICIT; type <= MRISTEP_IMEX; ++type) {
    for (int i = 0; ExtSTSCoupling_Name(i, type); ++i) {
      if (skipLibraryName(name, ExtSTSCoupling_Name(i, type), &solver->choices.table)) return true;
    }
  }
  return false;
}

bool solverParse(const char* name, Solver* solver) {
  *solver = (Solver){0};
  do {
    if (!readWord(&name, solver)) return false;
  } while (*name);
  Choices* choices = &solver->choices;
  choices->give_radius =
      !solver->estimate && (choices->give_radius || choices->table || choices->method);
  return true;
}

Problem solverProblem(const Solver* solver, Case* of) {
  Problem problem = caseProblem(of);
  problemPlace(&problem, TERM_REACTION, solver->reaction);
  problemPlace(&problem, TERM_ADVECTION, solver->advection);
  return problem;
}

MRISTEP_METHOD_TYPE couplingTypeOf(const Problem* problem) {
  if (!problem->fi) return MRISTEP_EXPLICIT;
  return problem->fe ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
}

static bool tableFits(const char* table, const Problem* problem) {
  const MRISTEP_METHOD_TYPE type = couplingTypeOf(problem);
  for (int i = 0; table && ExtSTSCoupling_Name(i, type); ++i) {
    if (strcmp(ExtSTSCoupling_Name(i, type), table) == 0) return true;
  }
  return !table;
}

/* For CVODE and ARKStep, whose matrices hold the diffusion. */
static bool linearSolverFits(const Solver* solver, const Problem* problem) {
  if (solver->multigrid == MULTIGRID_HYPRE && !have_hypre) return false;
  if (solver->multigrid == MULTIGRID_GEOMETRIC && !problem->laplacian.known) return false;
  switch (solver->choices.solver) {
    case REACT_GMRES: return !solver->multigrid || problem->dimensions > 1;
    case REACT_BAND: return problem->dimensions == 1;
    default: return solver->choices.solver == REACT_KLU && !problem->frozen_coefficients;
  }
}

bool solverFits(const char* name, Case of, bool fixed_steps) {
  Solver solver;
  if (!solverParse(name, &solver)) return false;
  const Problem problem = solverProblem(&solver, &of);
  const Choices* choices = &solver.choices;
#ifndef EXAMPLES_HAVE_KLU
  if (choices->solver == REACT_KLU) return false;
#endif
  if (of.needs_fi && !problem.fi) return false;
  switch (solver.family) {
    case FAMILY_OURS:
      return tableFits(choices->table, &problem) && callbackFits(choices->callback, &problem);
    case FAMILY_DROP_IN:
      return (problem.fe || problem.fi) && tableFits(choices->table, &problem) &&
             (fixed_steps || EXTSTS_SUNDIALS_AT_LEAST(7, 2));
    case FAMILY_POINTWISE: return fixed_steps && problem.fi && problemLegs(&problem) == 1;
    case FAMILY_BUILT_IN: return have_built_in && tableFits(choices->table, &problem);
    case FAMILY_RKC: return have_lsrk && (have_estimator || !solver.estimate);
    case FAMILY_STRANG: return fixed_steps && problem.radius > 0 && problemLegs(&problem) == 1;
    case FAMILY_CVODE: return have_cvode && !fixed_steps && linearSolverFits(&solver, &problem);
    default: return linearSolverFits(&solver, &problem);
  }
}

#include "benchmark/solvers.h"

#include <string.h>

#define OURS(table_name, method_name, range) \
  .choices = {.table = (table_name), .method = (method_name), .use_range = (range)}
#define ON_NVECTOR(paper) \
  .choices = {"EXTSTS_GIRALDO", "RKL2", "nvector", REACT_BAND, .paper_estimate = (paper)}

/* A row whose table or method the library lacks is skipped. */
static const Solver solvers[] = {
    {"stock", solveExtSTS, IN_1D | IN_2D | IN_QUICK, ON_NVECTOR(true)},
    {"nvector-band", solveExtSTS, 0, ON_NVECTOR(false)},

    {"giraldo-rkl2", solveExtSTS, IN_1D | IN_2D | IN_BLOCKS | IN_QUICK,
     OURS("EXTSTS_GIRALDO", "RKL2", false)},
    {"giraldo-rkc2", solveExtSTS, 0, OURS("EXTSTS_GIRALDO", "RKC2", false)},
    {"giraldo-rkg2", solveExtSTS, 0, OURS("EXTSTS_GIRALDO", "RKG2", false)},
    {"giraldo-rock2", solveExtSTS, 0, OURS("EXTSTS_GIRALDO", "ROCK2", false)},
    {"ssp32-rkl2", solveExtSTS, IN_1D, OURS("EXTSTS_SSP32", "RKL2", false)},
    {"midpoint-rkl2", solveExtSTS, IN_1D, OURS("EXTSTS_MIDPOINT", "RKL2", false)},
    {"erk43-rkl2", solveExtSTS, 0, OURS("EXTSTS_ERK43", "RKL2", false)},
    {"erk43-rock2", solveExtSTS, IN_1D, OURS("EXTSTS_ERK43", "ROCK2", false)},

    {"giraldo-rkl2-range", solveExtSTS, IN_2D | IN_TARGETS, OURS("EXTSTS_GIRALDO", "RKL2", true)},
    {"giraldo-rock2-range", solveExtSTS, 0, OURS("EXTSTS_GIRALDO", "ROCK2", true)},
    {"ssp32-rkl2-range", solveExtSTS, IN_2D, OURS("EXTSTS_SSP32", "RKL2", true)},
    {"midpoint-rkl2-range", solveExtSTS, IN_2D | IN_TARGETS, OURS("EXTSTS_MIDPOINT", "RKL2", true)},
    {"ars222-rkl2-range", solveExtSTS, IN_2D | IN_TARGETS,
     OURS("ARKODE_IMEX_MRI_GARK_ARS222", "RKL2", true)},
    {"ars222-rkc2-range", solveExtSTS, IN_TARGETS,
     OURS("ARKODE_IMEX_MRI_GARK_ARS222", "RKC2", true)},
    {"erk43-rock2-range", solveExtSTS, IN_2D | IN_TARGETS | IN_QUICK,
     OURS("EXTSTS_ERK43", "ROCK2", true)},

    {"built-in", solveBuiltIn, IN_1D | IN_2D | IN_QUICK, .linear = SOLVER_BAND},
    {"strang", solveStrang, IN_1D | IN_2D | IN_QUICK, .linear = SOLVER_BAND},
    {"ark-band", solveArk, IN_1D | IN_QUICK, .linear = SOLVER_BAND},
    {"ark-klu", solveArk, IN_1D | IN_2D, .linear = SOLVER_KLU},
    {"ark-gmres", solveArk, 0, .linear = SOLVER_GMRES},
    {"cvode-band", solveCvode, IN_1D | IN_QUICK, .linear = SOLVER_BAND},
    {"cvode-klu", solveCvode, IN_1D | IN_2D, .linear = SOLVER_KLU},
    {"cvode-gmres", solveCvode, IN_2D | IN_QUICK, .linear = SOLVER_GMRES},
};

enum { SOLVERS = sizeof solvers / sizeof *solvers };
_Static_assert((int)SOLVERS <= (int)MAX_SOLVERS, "raise MAX_SOLVERS");

const Solver* solverAt(int index) { return index < SOLVERS ? &solvers[index] : NULL; }

const Solver* solverNamed(const char* name) {
  for (int index = 0; index < SOLVERS; ++index) {
    if (strcmp(solvers[index].name, name) == 0) return &solvers[index];
  }
  return NULL;
}

MRISTEP_METHOD_TYPE couplingTypeOf(const Problem* problem) {
  if (!problem->fi) return MRISTEP_EXPLICIT;
  return problem->fe ? MRISTEP_IMEX : MRISTEP_IMPLICIT;
}

static bool libraryHas(const Choices* choices, MRISTEP_METHOD_TYPE type) {
  bool has_table = false, has_method = false;
  for (int i = 0; !has_table && ExtSTSCoupling_Name(i, type); ++i) {
    has_table = strcmp(ExtSTSCoupling_Name(i, type), choices->table) == 0;
  }
  for (int i = 0; !has_method && ExtSTSStepper_MethodName(i); ++i) {
    has_method = strcmp(ExtSTSStepper_MethodName(i), choices->method) == 0;
  }
  return has_table && has_method;
}

static bool linearSolverFits(SolverKind kind, const Problem* problem) {
#ifndef EXAMPLES_HAVE_KLU
  if (kind == SOLVER_KLU) return false;
#endif
  return kind != SOLVER_BAND || problem->dimensions == 1;
}

bool solverFits(const Solver* solver, const Problem* problem, bool fixed_steps) {
  if (solver->solve == solveExtSTS) {
    return libraryHas(&solver->choices, couplingTypeOf(problem)) &&
           (problem->fd_range || !solver->choices.use_range);
  }
  if (solver->solve == solveBuiltIn) return have_built_in;
  if (solver->solve == solveStrang) return fixed_steps;
  if (solver->solve == solveCvode && (fixed_steps || !have_cvode)) return false;
  return linearSolverFits(solver->linear, problem);
}

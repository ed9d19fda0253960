#include "sts_steppers/implicit/system.h"

#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_sparse.h>

void extstsDropSystem(System* system) {
  struct Made* made = &system->made;
  for (int i = 0; i < 2; i++) extstsDirectFree(made->directs[i]);
  extstsFreeColoured(&made->of_fd);
  extstsFreeColoured(&made->of_fi);
  extstsFreeColoured(&made->of_mass);
  if (made->jacobian) SUNMatDestroy(made->jacobian);
  if (made->mass_matrix) SUNMatDestroy(made->mass_matrix);
  *made = (struct Made){0};
}

static bool fitsMass(SUNMatrix matrix, const Mass* mass) {
  if (mass->matrix) return extstsIsHostMatrix(matrix);
  return mass->unfactored && SUNMatGetID(mass->unfactored) == SUNMatGetID(matrix);
}

int extstsCheckSystem(const System* system, Workspace* work) {
  const Couplings* given = &system->given;
  SUNMatrix matrix = given->attached.matrix;
  const char* fault = NULL;
  if (given->is_lost) {
    fault = "fD's pattern or linear solver was set for the old mesh; set it again";
  } else if (matrix && !given->jac &&
             !(extstsIsHostMatrix(matrix) && extstsIsOneHostArray(&work->space->survey) &&
               (given->pattern.start || given->has_band ||
                SUNMatGetID(matrix) != SUNMATRIX_SPARSE))) {
    fault =
        "this matrix for fD needs ExtSTSStepper_SetJacFn; a sparse one can do with "
        "ExtSTSStepper_SetSparsity";
  } else if (matrix && work->mass && !fitsMass(matrix, work->mass)) {
    fault = "the mass matrix must be of the same kind as the matrix for fD";
  }
  return fault ? extstsFail(work, ARK_ILL_INPUT, false, "%s", fault) : ARK_SUCCESS;
}

/* ---- The Jacobian. A function that returns bool returns false if memory runs out. ---- */

static bool makePattern(const Couplings* given, sunindextype n, Sparse* matrix) {
  if (matrix->start) return true;
  if (given->pattern.start) return extstsSparseUnion(matrix, 1, (const Sparse*[]){&given->pattern});
  if (given->has_band) return extstsSparseBand(matrix, n, given->widths);
  return extstsSparseOfMatrix(matrix, given->attached.matrix, n);
}

Direct* extstsDirectFor(System* system, const Workspace* work, TermSet terms) {
  const Couplings* given = &system->given;
  struct Made* made = &system->made;
  const bool with_fi = extstsHas(terms, IMPLICIT);
  if (made->directs[with_fi]) return made->directs[with_fi];
  const sunindextype n = work->space->survey.length;
  const Sparse* parts[] = {&made->of_fd.matrix, NULL};
  bool is_made = makePattern(given, n, &made->of_fd.matrix);
  if (with_fi) {
    parts[1] = &made->of_fi.matrix;
    is_made = is_made &&
              (parts[1]->start ||
               extstsSparseBlocks(&made->of_fi.matrix, n, given->block_size, given->in_fields));
  } else if (work->mass) {
    parts[1] = work->mass->matrix ? work->mass->matrix : &made->of_mass.matrix;
    is_made = is_made && (parts[1]->start || makePattern(given, n, &made->of_mass.matrix));
  }
  if (is_made) made->directs[with_fi] = extstsDirectCreate(parts[1] ? 2 : 1, parts);
  return made->directs[with_fi];
}

static bool makeJacobianMatrix(System* system, const Workspace* work) {
  const Couplings* given = &system->given;
  const sunindextype n = work->space->survey.length;
  SUNContext ctx = work->reporter.ctx;
  SUNMatrix* matrix = &system->made.jacobian;
  if (!*matrix && given->attached.matrix) *matrix = SUNMatClone(given->attached.matrix);
  if (*matrix || given->attached.matrix) return *matrix;
  *matrix = given->has_band
                ? SUNBandMatrix(n, given->widths.upper, given->widths.lower, ctx)
                : SUNSparseMatrix(n, n, extstsEntries(&given->pattern), given->pattern_format, ctx);
  return *matrix;
}

static int callJacobian(System* system, Workspace* work, const Site* site) {
  if (!extstsHoldsEverywhere(work->space, makeJacobianMatrix(system, work))) return DECLINED;
  SUNMatrix matrix = system->made.jacobian;
  Pool* pool = extstsPoolOf(work);
  N_Vector temp[] = {extstsTake(pool), extstsTake(pool), extstsTake(pool)};
  SUNMatZero(matrix);
  const int flag =
      system->given.jac(extstsTrueTime(&work->clock, site->t), site->y, site->slopes->f[DIFFUSION],
                        matrix, work->terms[DIFFUSION].user_data, temp[0], temp[1], temp[2]);
  for (int i = 0; i < 3; i++) extstsRelease(pool, &temp[i]);
  extstsNoteFlag(work, flag, "fD's Jacobian", site->t, NULL);
  TRY(extstsAgree(work, 0, NULL));
  if (extstsIsHostMatrix(matrix))
    TRY(extstsFailIf(work,
                     extstsCheckMatrix(matrix, work->space->survey.length, &work->failure.why)));
  if (!system->given.attached.solver) extstsReadMatrix(matrix, &system->made.of_fd.matrix);
  return ARK_SUCCESS;
}

static int differenceTerm(Coloured* jacobian, Workspace* work, const Site* site, int term,
                          N_Vector increments) {
  if (!extstsColour(jacobian)) return DECLINED;
  return extstsTakeDifferences(jacobian, work, term, site->t, site->y, site->slopes->f[term],
                               increments);
}

/* A mass that is known only by its products is taken to have fD's pattern. */
static int findMass(System* system, Workspace* work, const Site* site, N_Vector increments) {
  Coloured* mass = &system->made.of_mass;
  if (!mass->matrix.start || mass->columns) return ARK_SUCCESS;
  if (!extstsColour(mass)) return DECLINED;
  N_Vector zero = extstsTakeSum(work->space, &(VectorSum){0});
  const int code = extstsTakeDifferences(mass, work, MASS_PRODUCT, site->t, zero, zero, increments);
  extstsRelease(extstsPoolOf(work), &zero);
  return code;
}

int extstsLinearise(System* system, Workspace* work, const Site* site, TermSet terms,
                    N_Vector increments) {
  const Couplings* given = &system->given;
  struct Made* made = &system->made;
  made->is_setup_stale = true;
  if (extstsIsMatrixFree(system)) return ARK_SUCCESS;
  system->jacobians++;
  const bool has_parts = work->mass || extstsHas(site->terms, IMPLICIT);
  if (!given->attached.solver && has_parts && !extstsDirectFor(system, work, site->terms))
    return DECLINED;
  TRY(findMass(system, work, site, increments));
  if (extstsHas(terms, IMPLICIT))
    TRY(differenceTerm(&made->of_fi, work, site, IMPLICIT, increments));
  if (!extstsHas(terms, DIFFUSION)) return ARK_SUCCESS;
  if (!(given->jac && given->attached.solver) &&
      !makePattern(given, work->space->survey.length, &made->of_fd.matrix))
    return DECLINED;
  if (given->jac) return callJacobian(system, work, site);
  TRY(differenceTerm(&made->of_fd, work, site, DIFFUSION, increments));
  if (!given->attached.solver) return ARK_SUCCESS;
  return makeJacobianMatrix(system, work) && extstsWriteMatrix(&made->of_fd.matrix, made->jacobian)
             ? ARK_SUCCESS
             : DECLINED;
}

bool extstsJacobianTimes(System* system, Space* space, N_Vector x, N_Vector product) {
  const struct Made* made = &system->made;
  if (made->of_fd.matrix.start) {
    extstsSparseTimes(space, &made->of_fd.matrix, x, product);
    return true;
  }
  SUNMatrix matrix = made->jacobian;
  return matrix && matrix->ops->matvec &&
         (!matrix->ops->matvecsetup || SUNMatMatvecSetup(matrix) == 0) &&
         SUNMatMatvec(matrix, x, product) == 0;
}

/* ---- The callbacks of an iterative solver ---- */

static int timesJacobian(const System* system, N_Vector x, N_Vector product, N_Vector scratch,
                         VectorSum* result) {
  Workspace* work = system->work;
  const Site* site = system->site;
  N_Vector f = site->slopes->f[DIFFUSION];
  *result = *TIMES(1, product);
  if (system->given.times) {
    const int flag = system->given.times(x, product, extstsTrueTime(&work->clock, site->t), site->y,
                                         f, work->terms[DIFFUSION].user_data, scratch);
    return extstsNoteFlag(work, flag, "fD's Jacobian-vector product", site->t, product);
  }
  const sunrealtype size = extstsNorm(work->space, TIMES(1, x), site->weights);
  const sunrealtype nudge = size > 0 ? site->reach / size : 1;
  extstsCombine(work->space, &(VectorSum){2, {1, nudge}, {site->y, x}}, scratch);
  *result = (VectorSum){2, {1 / nudge, -1 / nudge}, {product, f}};
  return extstsCallTerm(work, DIFFUSION, site->t, scratch, product);
}

static int timesSystem(void* self, N_Vector x, N_Vector product) {
  const System* system = self;
  Workspace* work = system->work;
  N_Vector scratch = extstsTake(extstsPoolOf(work));
  VectorSum of_jacobian;
  if (timesJacobian(system, x, product, scratch, &of_jacobian) == ARK_SUCCESS &&
      (!work->mass || extstsMassTimes(work, x, scratch) == ARK_SUCCESS)) {
    VectorSum sum = *TIMES(1, work->mass ? scratch : x);
    extstsAddSums(&sum, -system->gamma, &of_jacobian);
    extstsCombine(work->space, &sum, product);
  }
  extstsRelease(extstsPoolOf(work), &scratch);
  return work->failure.code ? -1 : 0;
}

static int callPreconditioner(void* self, N_Vector r, N_Vector z, sunrealtype delta, int side) {
  const System* system = self;
  Workspace* work = system->work;
  const Site* site = system->site;
  const int flag = system->given.precondition(extstsTrueTime(&work->clock, site->t), site->y,
                                              site->slopes->f[DIFFUSION], r, z, system->gamma,
                                              delta, side, work->terms[DIFFUSION].user_data);
  return extstsPassFlag(work, flag, "fD's preconditioner", site->t, z);
}

/* ---- Factors and solves ---- */

static bool formMatrix(System* system, const Mass* mass, SUNMatrix matrix) {
  struct Made* made = &system->made;
  if (SUNMatCopy(made->jacobian, matrix) != 0) return false;
  if (!mass) return SUNMatScaleAddI(-system->gamma, matrix) == 0;
  if (!mass->matrix) return SUNMatScaleAdd(-system->gamma, matrix, mass->unfactored) == 0;
  if (!made->mass_matrix) made->mass_matrix = SUNMatClone(matrix);
  return made->mass_matrix && extstsWriteMatrix(mass->matrix, made->mass_matrix) &&
         SUNMatScaleAdd(-system->gamma, matrix, made->mass_matrix) == 0;
}

static int setUpAttached(System* system, Workspace* work, const Site* site) {
  const Couplings* given = &system->given;
  struct Made* made = &system->made;
  if (given->precondition_setup) {
    sunbooleantype is_current = SUNFALSE;
    const int flag = given->precondition_setup(
        extstsTrueTime(&work->clock, site->t), site->y, site->slopes->f[DIFFUSION],
        !made->is_setup_stale, &is_current, system->gamma, work->terms[DIFFUSION].user_data);
    extstsNoteFlag(work, flag, "fD's preconditioner setup", site->t, NULL);
    TRY(extstsAgree(work, 0, NULL));
  }
  made->is_setup_stale = false;
  made->is_connected =
      made->is_connected || extstsConnect(given->attached, system, timesSystem,
                                          given->precondition ? callPreconditioner : NULL);
  SUNMatrix matrix = given->attached.matrix;
  const bool is_ready = made->is_connected && (!matrix || formMatrix(system, work->mass, matrix)) &&
                        SUNLinSolSetup(given->attached.solver, matrix) == 0;
  return extstsHoldsEverywhere(work->space, is_ready) ? ARK_SUCCESS : DECLINED;
}

int extstsFactorSystem(System* system, Workspace* work, const Site* site, int slot,
                       sunrealtype gamma) {
  system->factorisations++;
  system->gamma = gamma;
  if (system->given.attached.solver) return setUpAttached(system, work, site);
  Direct* direct = extstsDirectFor(system, work, site->terms);
  const sunrealtype weights[] = {-gamma, work->mass ? 1 : -gamma};
  return direct && extstsFactor(direct, slot, work->mass ? 0 : 1, weights) == FACTORED ? ARK_SUCCESS
                                                                                       : DECLINED;
}

/* A step's true error is a few hundredths of the tolerance, and the solves must stay below that. */
static int solveAttached(System* system, Workspace* work, const Site* site, N_Vector* x) {
  enum { MOST_ITERATIONS = 200 };
  const sunrealtype share = SUN_RCONST(0.003);
  const Couplings* given = &system->given;
  system->work = work;
  system->site = site;
  if (given->times_setup) {
    const int flag =
        given->times_setup(extstsTrueTime(&work->clock, site->t), site->y,
                           site->slopes->f[DIFFUSION], work->terms[DIFFUSION].user_data);
    TRY(extstsNoteFlag(work, flag, "fD's Jacobian-vector setup", site->t, NULL));
  }
  const Accuracy accuracy = {site->weights, share * (work->mass ? work->mass->size : 1),
                             MOST_ITERATIONS};
  return extstsSolveAttached(given->attached, work, accuracy, x, &system->iterations);
}

int extstsSolveSystem(System* system, Workspace* work, const Site* site, int slot, N_Vector* x) {
  system->solves++;
  if (extstsSolvesByLevels(system))
    return extstsApplyResolvent(system->given.grid, system->gamma, system->leeway, *x) ? ARK_SUCCESS
                                                                                       : DECLINED;
  if (system->given.attached.solver) return solveAttached(system, work, site, x);
  extstsSubstituteVector(system->made.directs[extstsHas(site->terms, IMPLICIT)], slot, work->space,
                         *x);
  return ARK_SUCCESS;
}

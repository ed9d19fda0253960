#include "sts_steppers/implicit/upkeep.h"

#include <sunmatrix/sunmatrix_band.h>
#include <tgmath.h>

#include "sts_steppers/radius/power_iteration.h"
#include "support/log.h"
#include "support/vectors/loans.h"

/* The factors' gamma over the method's. It is A-stable and of third order from 0.7 to 2.6, but its
 * error grows fivefold over that range. */
static const sunrealtype LEAST_RATIO = SUN_RCONST(0.75), MOST_RATIO = SUN_RCONST(2.5);
static const sunrealtype CLOSE_RATIO = SUN_RCONST(1.3), RATIO_FOR_GROWTH = SUN_RCONST(2.2);

/* The share of a vector that a solve may get wrong through J, which keeps to that range. */
static const sunrealtype MOST_DEFECT = SUN_RCONST(0.15);

void extstsDropUpkeep(Upkeep* upkeep) {
  extstsDropSystem(&upkeep->system);
  extstsFreeStiffRows(upkeep->kept.rows);
  upkeep->kept = (struct Upkept){0};
}

/* ---- Costs. No clock is read, so these are rough figures for one core. ---- */

/* In nanoseconds. A stencil's entries are a fifth as dear as those of an unstructured mesh. */
static double stageCost(const System* system, const Workspace* work) {
  const Couplings* given = &system->given;
  const double n = (double)work->space->survey.length;
  double cost = 1.3 * n;
  if (given->pattern.start)
    cost = 0.6 * n + (given->is_stencil ? 0.14 : 0.6) * extstsEntries(&given->pattern);
  if (!work->mass) return cost;
  return work->mass->direct ? cost + extstsDirectCosts(work->mass->direct).solve : 50 * cost;
}

/* But for a band, it is taken for a sparse LU of a 2D mesh, or Krylov's with a V-cycle. */
static DirectCosts attachedCosts(const Upkeep* upkeep, sunindextype n) {
  const Couplings* given = &upkeep->system.given;
  SUNMatrix matrix = given->attached.matrix;
  if (matrix && SUNMatGetID(matrix) == SUNMATRIX_BAND)
    return extstsBandCosts(n, (Widths){SM_UBAND_B(matrix), SM_LBAND_B(matrix)});
  const double iterations = upkeep->kept.iterations > 0 ? (double)upkeep->kept.iterations : 2;
  const double solve =
      extstsIsIterative(given->attached) ? (iterations + 1) * (given->precondition ? 10 : 4) : 15;
  return (DirectCosts){1.3 * (double)n * (matrix ? 300 : 10), 1.3 * (double)n * solve};
}

/* In stages; infinite if they are not known. */
static DirectCosts costsOf(const Upkeep* upkeep, const Workspace* work, TermSet terms) {
  const Couplings* given = &upkeep->system.given;
  const sunindextype n = work->space->survey.length;
  const bool with_fi = extstsHas(terms, IMPLICIT);
  const Direct* direct = upkeep->system.made.directs[with_fi];
  DirectCosts costs = {INFINITY, INFINITY};
  if (with_fi && (given->block_size == 0 || given->attached.solver || work->mass)) return costs;
  if (extstsSolvesByLevels(&upkeep->system))
    return with_fi ? costs : (DirectCosts){0, upkeep->system.cost};
  if (given->attached.solver) {
    costs = attachedCosts(upkeep, n);
  } else if (direct) {
    costs = extstsDirectCosts(direct);
  } else if (given->has_band && !(with_fi && given->in_fields)) {
    const sunindextype least = with_fi ? given->block_size - 1 : 0;
    costs = extstsBandCosts(n, (Widths){given->widths.upper > least ? given->widths.upper : least,
                                        given->widths.lower > least ? given->widths.lower : least});
  }
  const double stage = stageCost(&upkeep->system, work);
  return (DirectCosts){costs.factor / stage, costs.solve / stage};
}

/* Of a new Jacobian of fD: a call and two passes for each colour, of which there are about as many
 * as a row has entries, or twice that. */
static double jacobianCost(const Upkeep* upkeep, const Workspace* work) {
  const Couplings* given = &upkeep->system.given;
  const int colours = upkeep->system.made.of_fd.colours;
  if (given->jac || colours > 0) return given->jac ? 10 : 2.0 * colours;
  if (given->has_band) return 2.0 * (double)(given->widths.upper + given->widths.lower + 1);
  return 4.0 * extstsEntries(&given->pattern) / (double)work->space->survey.length;
}

static bool isRenewalCheap(const Upkeep* upkeep, const Workspace* work, DirectCosts costs) {
  enum { PASSES_IN_A_STEP = 15 };
  return costs.factor + jacobianCost(upkeep, work) < 4 * costs.solve + PASSES_IN_A_STEP;
}

sunrealtype extstsSolveWork(const Upkeep* upkeep, const Workspace* work, TermSet terms) {
  enum { STEPS_FOR_FACTORS = 8, STEPS_FOR_A_JACOBIAN = 3, PASSES = 8 };
  if (!extstsCanSolve(&upkeep->system)) return INFINITY;
  const DirectCosts costs = costsOf(upkeep, work, terms);
  const double passes =
      PASSES * 1.3 * (double)work->space->survey.length / stageCost(&upkeep->system, work);
  double total = 4 * costs.solve + passes;
  if (extstsHas(terms, IMPLICIT)) {
    total += costs.factor + 2.0 * upkeep->system.given.block_size;
  } else {
    total += costs.factor / (upkeep->kept.varies ? STEPS_FOR_A_JACOBIAN : STEPS_FOR_FACTORS);
  }
  if (upkeep->kept.varies && !extstsIsMatrixFree(&upkeep->system))
    total += costs.solve + passes + jacobianCost(upkeep, work) / STEPS_FOR_A_JACOBIAN;
  return fmax((sunrealtype)total, upkeep->kept.least_work);
}

void extstsNoteSolvedStep(Upkeep* upkeep, const Workspace* work, TermSet terms, long iterations) {
  struct Upkept* kept = &upkeep->kept;
  kept->iterations +=
      ((sunrealtype)iterations / 4 - kept->iterations) / (kept->iterations > 0 ? 2 : 1);
  kept->least_work = 0;
  kept->steps++;
  upkeep->steps++;
  upkeep->work += extstsSolveWork(upkeep, work, terms);
}

void extstsNoteDeclinedStep(Upkeep* upkeep, sunrealtype stages) {
  upkeep->kept.least_work = 2 * stages;
  upkeep->kept.has_jacobian = false;
  upkeep->declined++;
}

void extstsNoteStagedStep(Upkeep* upkeep) { upkeep->kept.least_work *= SUN_RCONST(0.99); }

/* ---- The Jacobian ---- */

/* Each is the same share of its tolerance, and is above 0. Large ones leave less rounding in the
 * Jacobian of a linear term, whose slowest modes a long step must still see. */
static N_Vector takeIncrements(const Workspace* work, const Site* site, bool is_linear) {
  Space* space = work->space;
  const sunrealtype share = is_linear ? SUN_RCONST(0.01) : cbrt(extstsRoundoff(work)) / 5;
  const sunrealtype size = share * extstsNorm(space, TIMES(1, site->y), site->weights);
  N_Vector increments = extstsTake(&space->pool);
  extstsPass(space, 1,
             &(Formula){TIMES(1 / fmax(size, SUN_RCONST(0.01)), site->weights),
                        .map = MAP_RECIPROCAL, .out = increments});
  return increments;
}

/* An unknown at a kink is moved the way that it is going, or J would hold it there; but not through
 * zero. */
static void turnIncrements(Space* space, const Need* need, N_Vector increments) {
  N_Vector slopes = extstsTakeSum(space, &need->slope);
  Loans loans;
  extstsOpenLoans(&loans, space, 0);
  sunrealtype* delta = extstsBorrow(&loans, increments, ACCESS_READ_WRITE);
  const sunrealtype* y = extstsBorrow(&loans, need->site.y, ACCESS_READ);
  const sunrealtype* slope = extstsBorrow(&loans, slopes, ACCESS_READ);
  for (sunindextype i = 0; !loans.failed && i < loans.piece->length; i++) {
    const bool is_down = fabs(y[i]) > 2 * delta[i] ? need->gamma * slope[i] < 0 : y[i] < 0;
    delta[i] = is_down ? -delta[i] : delta[i];
  }
  extstsCloseLoans(&loans);
  extstsRelease(&space->pool, &slopes);
}

/* v - W^-1 (M v - gamma (f(y + v) - f(y))) is 0 for the true Jacobian. v is noise of one sign in
 * each unknown, so it holds the smoothest modes as well as the roughest. */
static int measureDefect(System* system, Workspace* work, const Need* need, N_Vector increments,
                         sunrealtype* defect) {
  Space* space = work->space;
  Pool* pool = &space->pool;
  const Site* site = &need->site;
  N_Vector v = extstsTake(pool), x = extstsTake(pool);
  Slopes moved = {{0}};
  sunrealtype size = 0;
  extstsMakeNoise(space, site, v);
  const Formula formulas[] = {{TIMES(1, v), .map = MAP_ABS, .factor = increments, .out = v,
                               .weights = site->weights, .largest = &size},
                              {&(VectorSum){2, {1, 1}, {site->y, v}}, .out = x}};
  extstsPass(space, 2, formulas);
  int code = extstsCallTerms(work, site->terms, site->t, x, &moved);
  if (code == ARK_SUCCESS && work->mass) code = extstsMassTimes(work, v, x);
  if (code == ARK_SUCCESS) {
    VectorSum residual = *TIMES(1, work->mass ? x : v);
    extstsAddSlopes(&residual, -need->factored_gamma, &moved, site->terms);
    extstsAddSlopes(&residual, need->factored_gamma, site->slopes, site->terms);
    extstsCombine(space, &residual, x);
  }
  extstsDropSlopes(work, EVERY_TERM, &moved);
  if (code == ARK_SUCCESS) code = extstsSolveSystem(system, work, site, need->slot, &x);
  if (code == ARK_SUCCESS) {
    sunrealtype squares = 0;
    extstsPass(space, 1,
               &(Formula){&(VectorSum){2, {1, -1}, {v, x}}, .weights = site->weights,
                          .mean_square = &squares, .largest = defect});
    code = extstsAgree(work, 1, &squares);
    *defect = isfinite(squares) ? *defect / size : INFINITY;
  }
  extstsRelease(pool, &x);
  extstsRelease(pool, &v);
  return code;
}

/* ---- The factors ---- */

static bool serves(const struct Factors* factors, sunrealtype gamma, DirectCosts costs) {
  const sunrealtype ratio = factors->gamma / gamma;
  const bool has_paid_off = 4 * costs.solve * (factors->uses + 1) > 3 * costs.factor;
  return ratio >= LEAST_RATIO && ratio <= (has_paid_off ? CLOSE_RATIO : MOST_RATIO);
}

/* One that serves; or else the first that the attempt has not needed for another interval. */
static int chooseSlot(const Upkeep* upkeep, const Need* need, DirectCosts costs) {
  const int slots = upkeep->system.given.attached.solver ? 1 : FACTOR_SLOTS;
  for (int slot = 0; slot < slots; slot++) {
    if (serves(&upkeep->kept.slots[slot], need->gamma, costs)) return slot;
  }
  int slot = 0;
  while (slot + 1 < slots && (*need->slots_used >> (unsigned)slot & 1U)) slot++;
  return slot;
}

static int factor(Upkeep* upkeep, Workspace* work, Need* need, DirectCosts costs) {
  need->slot = chooseSlot(upkeep, need, costs);
  *need->slots_used |= 1U << (unsigned)need->slot;
  struct Factors* factors = &upkeep->kept.slots[need->slot];
  const struct Factors before = *factors;
  const bool is_cheap = isRenewalCheap(upkeep, work, costs);
  if (!serves(factors, need->gamma, costs) ||
      (is_cheap && !factors->is_current && !factors->is_borrowed)) {
    const bool grows = factors->gamma / need->gamma < LEAST_RATIO;
    *factors =
        (struct Factors){need->gamma * (grows && !is_cheap ? RATIO_FOR_GROWTH : 1), .uses = 0};
  }
  need->factored_gamma = factors->gamma;
  const int code = factors->is_current ? ARK_SUCCESS
                                       : extstsFactorSystem(&upkeep->system, work, &need->site,
                                                            need->slot, factors->gamma);
  if (need->is_aside && !factors->is_current) {
    *factors = (struct Factors){
        before.gamma, .is_borrowed = before.is_current || before.is_borrowed, before.uses};
  } else if (!need->is_aside) {
    *factors = (struct Factors){factors->gamma, code == ARK_SUCCESS, .uses = factors->uses + 1};
  }
  return code;
}

/* Renews the Jacobians of these terms, which may be none, and factors. With is_checked it leaves
 * the defect. */
static int renew(Upkeep* upkeep, Workspace* work, Need* need, TermSet terms, sunrealtype* defect) {
  struct Upkept* kept = &upkeep->kept;
  const Site* site = &need->site;
  const bool is_linear = !kept->varies && site->terms == extstsOnly(DIFFUSION);
  N_Vector increments = NULL;
  if (terms || need->is_checked) increments = takeIncrements(work, site, is_linear);
  if (increments && extstsIsOneHostArray(&work->space->survey))
    turnIncrements(work->space, need, increments);
  int code = ARK_SUCCESS;
  if (terms) {
    for (int slot = 0; slot < FACTOR_SLOTS; slot++)
      kept->slots[slot].is_current = kept->slots[slot].is_borrowed = false;
    code = extstsLinearise(&upkeep->system, work, site, terms, increments);
    kept->has_jacobian = code == ARK_SUCCESS;
  }
  if (code == ARK_SUCCESS) code = factor(upkeep, work, need, costsOf(upkeep, work, site->terms));
  *defect = 0;
  if (code == ARK_SUCCESS && need->is_checked && !extstsIsMatrixFree(&upkeep->system))
    code = measureDefect(&upkeep->system, work, need, increments, defect);
  extstsRelease(extstsPoolOf(work), &increments);
  if (need->is_checked) kept->steps = 0;
  return code;
}

static int declineWrongJacobian(Upkeep* upkeep, const Workspace* work) {
  enum { TELLING = 3 };
  if (++upkeep->kept.wrong_jacobians == TELLING && upkeep->steps == 0) {
    extstsLogWarning(work->reporter.ctx,
                     "fD's pattern lacks a coupling, or its Jacobian is wrong; so stages are taken "
                     "in place of solves");
  }
  return DECLINED;
}

int extstsProvideFactors(Upkeep* upkeep, Workspace* work, Need* need) {
  enum { STEPS_BETWEEN_CHECKS = 20 };
  struct Upkept* kept = &upkeep->kept;
  const TermSet all = need->site.terms, fd = extstsOnly(DIFFUSION);
  sunrealtype defect = 0;
  if (extstsSolvesByLevels(&upkeep->system)) {
    need->factored_gamma = upkeep->system.gamma = need->gamma;
    return ARK_SUCCESS;
  }
  if (need->is_aside) {
    return kept->has_jacobian && kept->terms == all ? renew(upkeep, work, need, 0, &defect)
                                                    : DECLINED;
  }
  for (int slot = 0; kept->terms != all && slot < FACTOR_SLOTS; slot++)
    kept->slots[slot] = (struct Factors){0};
  kept->terms = all;
  const bool is_free = extstsIsMatrixFree(&upkeep->system);
  const bool is_old = kept->steps >= STEPS_BETWEEN_CHECKS && (is_free || all != fd);
  const bool is_new = !kept->has_jacobian || (is_free && is_old) ||
                      (kept->varies && isRenewalCheap(upkeep, work, costsOf(upkeep, work, all)));
  need->is_checked = is_new || is_old || kept->varies;
  TRY(renew(upkeep, work, need, is_new ? all : all & ~fd, &defect));
  if (defect > MOST_DEFECT && !(is_new && kept->varies)) {
    kept->varies = true;
    TRY(renew(upkeep, work, need, all, &defect));
  }
  return defect > MOST_DEFECT ? declineWrongJacobian(upkeep, work) : ARK_SUCCESS;
}

/* ---- What is made ahead of the steps ---- */

void extstsDoubtStiffRows(Upkeep* upkeep) {
  if (upkeep->kept.rows) upkeep->kept.rows_sought_at = 0;
}

sunrealtype extstsAveragingWork(const Upkeep* upkeep, const Workspace* work) {
  const StiffRows* rows = upkeep->kept.rows;
  return rows ? (sunrealtype)(extstsAveragingCost(rows) / stageCost(&upkeep->system, work)) : 0;
}

static int seekStiffRows(Upkeep* upkeep, Workspace* work, const Site* site) {
  struct Upkept* kept = &upkeep->kept;
  kept->rows_sought_at = work->terms[DIFFUSION].evals;
  kept->has_jacobian = false;
  const sunrealtype bound = kept->rows ? extstsAveragedRadius(kept->rows) / 2 : 0;
  extstsFreeStiffRows(kept->rows);
  kept->rows = NULL;
  N_Vector increments = takeIncrements(work, site, false);
  const int code = extstsLinearise(&upkeep->system, work, site, site->terms, increments);
  extstsRelease(extstsPoolOf(work), &increments);
  if (code == ARK_SUCCESS)
    kept->rows = extstsFindStiffRows(&upkeep->system.made.of_fd.matrix, bound);
  return code == DECLINED ? ARK_SUCCESS : code;
}

int extstsConsiderSolves(Upkeep* upkeep, Workspace* work, const Site* site, sunrealtype stages) {
  enum { ORDERING_NS = 60, PATIENCE = 20 };
  System* system = &upkeep->system;
  struct Upkept* kept = &upkeep->kept;
  const Couplings* given = &system->given;
  if (!extstsHasCouplings(system) || given->attached.solver) return ARK_SUCCESS;
  const TermSet fd = extstsOnly(DIFFUSION), both = fd | extstsOnly(IMPLICIT);
  const long evals = work->terms[DIFFUSION].evals;
  const double cost =
      ORDERING_NS * (double)extstsEntries(&given->pattern) / stageCost(system, work);
  const bool is_due = stages >= cost || (double)evals >= PATIENCE * cost;
  if (given->pattern.start && is_due && site->weights && !work->mass &&
      (kept->rows_sought_at == 0 || (!kept->rows && evals > PATIENCE * kept->rows_sought_at)))
    TRY(seekStiffRows(upkeep, work, site));
  if (kept->rows) stages = fmin(stages, sqrt(2 * fabs(site->h) * extstsAveragedRadius(kept->rows)));
  if (kept->is_too_large) return ARK_SUCCESS;
  if (given->pattern.start && (stages >= cost || (double)evals >= 2 * PATIENCE * cost))
    kept->is_too_large = !extstsDirectFor(system, work, fd);
  if (given->block_size > 0 && !work->mass && isinf(costsOf(upkeep, work, both).solve) &&
      2 * stages > extstsSolveWork(upkeep, work, fd))
    kept->is_too_large = !extstsDirectFor(system, work, both);
  return ARK_SUCCESS;
}

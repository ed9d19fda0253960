#include "sts_steppers/implicit/rosenbrock.h"

#include <tgmath.h>

/* In the form without products with J. With W = M - theta GAMMA h J, stage i is
 *
 *   Y_i = y + sum of A[i][j] u_j
 *   W u_i = GAMMA (h f(t + TIME[i] h, Y_i) + M sum of C[i][j] u_j + theta DRIFT[i] h^2 f_t)
 *
 * and the result is Y_4 + u_4. The weights for h^2 v'' hold for any J, and in stiff modes too. */
enum { STAGES = 4 };
static const double GAMMA = 0.435866521508459;
static const double TIME[STAGES] = {0, 0.871733043016918, 0.7315799577888524, 1};
static const double DRIFT[STAGES] = {0.435866521508459, -0.435866521508459, -0.4133333762338865, 0};
static const double A[STAGES + 1][STAGES] = {
    {0},
    {2},
    {1.4192173174557652, -0.25923221167296978},
    {4.1847604823191613, -0.28519201735549599, 2.2942803602790423},
    {4.1847604823191613, -0.28519201735549599, 2.2942803602790423, 1}};
static const double C[STAGES][STAGES] = {
    {0},
    {-4.5885607205580836},
    {-4.1847604823191613, 0.28519201735549599},
    {-6.3681792001283597, -6.7956209444668367, 2.8700986043310555}};
static const double EMBEDDED[STAGES] = {0.2777499476582923, -1.4032398951759995, 1.772630127667551,
                                        0.5};
static const double CURVATURE[STAGES] = {2.195121997607842, 25.133501055907338, -24.188880124517283,
                                         -1.3209187526173067};

/* For the caller of runStages: J has changed, and the step is to be taken again. */
enum { AGAIN = DECLINED + 1 };

/* A step under way. The slopes are the terms as the user gives them. */
typedef struct {
  Upkeep* upkeep;
  Workspace* work;
  const StsStep* step;
  Rosenbrock* method;
  Need need;
  Forcing forcing;
  Slopes start;
  Slopes later; /* those in J, at y and the second stage's time, for f_t */
} Step;

static void addIncrements(VectorSum* sum, sunrealtype c, const double* weights, N_Vector const* u) {
  for (int j = 0; j < STAGES; j++) extstsAddToSum(sum, c * (sunrealtype)weights[j], u[j]);
}

static sunrealtype timeOf(const Step* self, int stage) {
  return self->step->t + (sunrealtype)TIME[stage] * extstsTimeSpan(self->step);
}

static int solveStage(Step* self, int i, const Slopes* slopes) {
  Workspace* work = self->work;
  const StsStep* step = self->step;
  N_Vector* u = self->method->increments;
  const sunrealtype scale = (sunrealtype)GAMMA * step->h;
  const sunrealtype drift = self->need.factored_gamma * (sunrealtype)(DRIFT[i] / TIME[1]);
  const TermSet weak = extstsWeakTerms(work) & step->terms, in_jacobian = self->need.site.terms;
  StsStep forced = *step;
  forced.forcing = &self->forcing;
  VectorSum sum = {0};
  extstsAddSums(&sum, scale, &self->forcing.constant);
  extstsAddVariation(&sum, &forced, scale, (sunrealtype)TIME[i]);
  extstsAddVariation(&sum, &forced, drift, (sunrealtype)TIME[1]);
  extstsAddVariation(&sum, &forced, -drift, 0);
  addIncrements(&sum, (sunrealtype)GAMMA, C[i], u);
  extstsAddSlopes(&sum, scale, slopes, step->terms & ~weak);
  u[i] = extstsTake(extstsPoolOf(work));
  if (work->mass) {
    N_Vector nodal = extstsTakeSum(work->space, &sum);
    const int code = extstsMassTimes(work, nodal, u[i]);
    extstsRelease(extstsPoolOf(work), &nodal);
    TRY(code);
    sum = *TIMES(1, u[i]);
    extstsAddSlopes(&sum, scale, slopes, weak);
  }
  extstsAddSlopes(&sum, drift, &self->later, in_jacobian);
  extstsAddSlopes(&sum, -drift, &self->start, in_jacobian);
  extstsCombine(work->space, &sum, u[i]);
  return extstsSolveSystem(&self->upkeep->system, work, &self->need.site, self->need.slot, &u[i]);
}

/* Without an error test, only this shows a step that is too long for its linearisation. */
static int declineIfNonlinear(Step* self, const VectorSum* remainder) {
  Workspace* work = self->work;
  const Site* site = &self->need.site;
  N_Vector x = extstsTakeSum(work->space, remainder);
  int code = extstsSolveSystem(&self->upkeep->system, work, site, self->need.slot, &x);
  if (code == ARK_SUCCESS &&
      !(extstsNorm(work->space, TIMES(1, x), site->weights) <=
        extstsNorm(work->space, TIMES(SUN_RCONST(0.5), self->method->increments[0]),
                   site->weights)))
    code = DECLINED;
  extstsRelease(extstsPoolOf(work), &x);
  return code;
}

/* The second stage shows for nothing whether J still describes fD. */
static int checkLinearity(Step* self, const Slopes* second) {
  const sunrealtype negligible = SUN_RCONST(0.05); /* of a tolerance */
  Workspace* work = self->work;
  Upkeep* upkeep = self->upkeep;
  if (self->need.is_aside || extstsIsMatrixFree(&upkeep->system)) return ARK_SUCCESS;
  const sunrealtype gamma = self->need.factored_gamma;
  N_Vector product = extstsTake(extstsPoolOf(work));
  const VectorSum remainder = {3,
                               {gamma, -gamma, -gamma * (sunrealtype)A[1][0]},
                               {second->f[DIFFUSION], self->later.f[DIFFUSION], product}};
  sunrealtype largest = INFINITY;
  if (extstsJacobianTimes(&upkeep->system, work->space, self->method->increments[0], product))
    extstsPass(work->space, 1,
               &(Formula){&remainder, .weights = self->need.site.weights, .largest = &largest});
  const bool was_varying = upkeep->kept.varies;
  upkeep->kept.varies = largest > negligible * (work->mass ? work->mass->size : 1);
  int code = upkeep->kept.varies && !was_varying ? AGAIN : ARK_SUCCESS;
  if (code == ARK_SUCCESS && upkeep->kept.varies && isfinite(largest) &&
      !self->method->has_error_test)
    code = declineIfNonlinear(self, &remainder);
  extstsRelease(extstsPoolOf(work), &product);
  return code;
}

static int takeStage(Step* self, int i) {
  Workspace* work = self->work;
  VectorSum sum = *TIMES(1, self->step->y);
  addIncrements(&sum, 1, A[i], self->method->increments);
  N_Vector state = extstsTakeSum(work->space, &sum);
  Slopes slopes = {{0}};
  int code = extstsCallHook(work, &work->after_stage, timeOf(self, i), state);
  if (code == ARK_SUCCESS)
    code = extstsCallTerms(work, self->step->terms, timeOf(self, i), state, &slopes);
  extstsRelease(extstsPoolOf(work), &state);
  if (code == ARK_SUCCESS && i == 1) code = checkLinearity(self, &slopes);
  if (code == ARK_SUCCESS) code = solveStage(self, i, &slopes);
  extstsDropSlopes(work, EVERY_TERM, &slopes);
  return code;
}

static void releaseIncrements(Step* self) {
  for (int i = 0; i < STAGES; i++)
    extstsRelease(extstsPoolOf(self->work), &self->method->increments[i]);
}

static int runStages(Step* self) {
  releaseIncrements(self);
  TRY(extstsProvideFactors(self->upkeep, self->work, &self->need));
  TRY(solveStage(self, 0, &self->start));
  for (int i = 1; i < STAGES; i++) TRY(takeStage(self, i));
  return ARK_SUCCESS;
}

/* Where there is no tolerance, one of about the root of the precision. */
static N_Vector takeWeights(Space* space, const StsStep* step, const VectorSum* slope) {
  const sunrealtype size = fmax(extstsNorm(space, TIMES(1, step->y), NULL),
                                SUN_UNIT_ROUNDOFF * fabs(step->h) * extstsNorm(space, slope, NULL));
  N_Vector weights = extstsTake(&space->pool);
  extstsPass(space, 1,
             &(Formula){&(VectorSum){0}, isnormal(size) ? 1 / (sqrt(SUN_UNIT_ROUNDOFF) * size) : 1,
                        .out = weights});
  return weights;
}

static int evaluateAtStart(Step* self) {
  Workspace* work = self->work;
  const StsStep* step = self->step;
  Pool* pool = extstsPoolOf(work);
  for (int term = 0; term < TERMS; term++) {
    if (!extstsHas(extstsWeakTerms(work), term))
      self->start.f[term] = extstsShare(pool, step->slopes.f[term]);
  }
  N_Vector y = work->before_rhs.call ? extstsTakeSum(work->space, TIMES(1, step->y))
                                     : extstsShare(pool, step->y);
  int code = extstsCallTerms(work, step->terms, step->t, y, &self->start);
  const GridDiffusion* grid = self->upkeep->system.given.grid;
  if (grid && !grid->applied.built.walls_move)
    self->later.f[DIFFUSION] = extstsShare(pool, self->start.f[DIFFUSION]);
  if (code == ARK_SUCCESS)
    code = extstsCallTerms(work, self->need.site.terms, timeOf(self, 1), y, &self->later);
  extstsRelease(pool, &y);
  return code;
}

static int runFromStart(Step* self) {
  Space* space = self->work->space;
  Need* need = &self->need;
  TRY(evaluateAtStart(self));
  extstsAddSums(&need->slope, 1, &self->forcing.constant);
  extstsAddSlopes(&need->slope, 1, &self->start, self->step->terms);
  need->site.weights = self->method->weights ? extstsShare(&space->pool, self->method->weights)
                                             : takeWeights(space, self->step, &need->slope);
  need->site.reach = 1;
  const int code = runStages(self);
  return code == AGAIN ? runStages(self) : code;
}

int extstsRosenbrockStep(Upkeep* upkeep, Workspace* work, StsStep* step, Rosenbrock* method) {
  Pool* pool = extstsPoolOf(work);
  Step self = {upkeep, work, step, method, .forcing = *step->forcing};
  self.need = (Need){{method->in_jacobian, step->t, step->h, step->y, .slopes = &self.start},
                     .gamma = (sunrealtype)GAMMA * step->h,
                     method->slots_used,
                     method->is_aside};
  N_Vector constant =
      self.forcing.constant.count > 1 ? extstsTakeSum(work->space, &self.forcing.constant) : NULL;
  if (constant) self.forcing.constant = *TIMES(1, constant);
  const long iterations = upkeep->system.iterations;
  const int code = runFromStart(&self);
  extstsRelease(pool, &constant);
  extstsRelease(pool, &self.need.site.weights);
  extstsDropSlopes(work, EVERY_TERM, &self.later);
  extstsDropSlopes(work, EVERY_TERM, &self.start);
  if (code != ARK_SUCCESS) {
    releaseIncrements(&self);
    if (code < 0) extstsAbandonStep(work, step);
    return code;
  }
  VectorSum result = *TIMES(1, step->y);
  addIncrements(&result, 1, A[STAGES], method->increments);
  N_Vector y = extstsTakeSum(work->space, &result);
  extstsAbandonStep(work, step);
  step->y = y;
  method->curvature = method->embedded = (VectorSum){0};
  addIncrements(&method->curvature, SUN_RCONST(0.125), CURVATURE, method->increments);
  addIncrements(&method->embedded, 1, EMBEDDED, method->increments);
  if (!method->is_aside)
    extstsNoteSolvedStep(upkeep, work, method->in_jacobian, upkeep->system.iterations - iterations);
  return ARK_SUCCESS;
}

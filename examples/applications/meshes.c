/* Fisher's equation of examples/finite_elements.c, to t = 3. CVODE's Newton matrix is M + gamma K,
 * by CHOLMOD's Cholesky factors, which are kept while gamma stays within 30%. */
#include <math.h>
#include <stdlib.h>

#include "applications/contest.h"
#include "problems/l_mesh.h"

#ifdef APPLICATIONS_HAVE_CHOLMOD
#include <cholmod.h>

typedef struct {
  Model model;
  LMesh mesh;          /* whose stiffness is scaled by -0.01, and whose mass may be lumped */
  sunrealtype* lumped; /* 1 / M's diagonal; NULL for the consistent M */

  /* CVODE's */
  void* cvode;
  cholmod_common common;
  cholmod_sparse* matrix;
  cholmod_factor *of_mass, *of_newton;
  cholmod_dense *b, *x, *scratch[2];
  sunrealtype gamma;
} Fisher;

static int diffusion(sunrealtype t, N_Vector y, N_Vector slope, void* data) {
  (void)t;
  const Fisher* self = data;
  sunrealtype* f = N_VGetArrayPointer(slope);
  lMeshTimes(self->mesh.stiffness, N_VGetArrayPointer(y), f);
  for (int i = 0; self->lumped && i < self->mesh.nodes; i++) f[i] *= self->lumped[i];
  return 0;
}

static int growth(sunrealtype t, N_Vector y, N_Vector slope, void* data) {
  (void)t;
  const sunrealtype* u = N_VGetArrayPointer(y);
  sunrealtype* f = N_VGetArrayPointer(slope);
  for (int i = 0, n = ((Fisher*)data)->mesh.nodes; i < n; i++) f[i] = 4 * u[i] * (1 - u[i]);
  return 0;
}

/* ---- CVODE ---- */

static void factor(Fisher* self, cholmod_factor** factors, sunrealtype gamma) {
  double* values = self->matrix->x;
  for (size_t k = 0; k < self->matrix->nzmax; k++)
    values[k] =
        (double)(SM_DATA_S(self->mesh.mass)[k] - gamma * SM_DATA_S(self->mesh.stiffness)[k]);
  if (!*factors) *factors = cholmod_analyze(self->matrix, &self->common);
  cholmod_factorize(self->matrix, *factors, &self->common);
}

static void substitute(Fisher* self, cholmod_factor* factors, sunrealtype* x) {
  for (int i = 0; i < self->mesh.nodes; i++) ((double*)self->b->x)[i] = (double)x[i];
  cholmod_solve2(CHOLMOD_A, factors, self->b, NULL, &self->x, NULL, &self->scratch[0],
                 &self->scratch[1], &self->common);
  for (int i = 0; i < self->mesh.nodes; i++) x[i] = (sunrealtype)((double*)self->x->x)[i];
}

static int both(sunrealtype t, N_Vector y, N_Vector slope, void* data) {
  Fisher* self = data;
  const sunrealtype* u = N_VGetArrayPointer(y);
  sunrealtype* f = N_VGetArrayPointer(slope);
  diffusion(t, y, slope, data);
  if (self->of_mass) substitute(self, self->of_mass, f);
  for (int i = 0; i < self->mesh.nodes; i++) f[i] += 4 * u[i] * (1 - u[i]);
  return 0;
}

static SUNLinearSolver_Type hasItsOwnMatrix(SUNLinearSolver solver) {
  (void)solver;
  return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static int solveNewton(SUNLinearSolver solver, SUNMatrix none, N_Vector solution, N_Vector b,
                       sunrealtype tolerance) {
  (void)none, (void)tolerance;
  Fisher* self = solver->content;
  const sunrealtype gamma = gammaOfCvode(self->cvode), *r = N_VGetArrayPointer(b);
  sunrealtype* x = N_VGetArrayPointer(solution);
  if (!self->of_newton || fabs((double)(gamma / self->gamma) - 1) > 0.3)
    factor(self, &self->of_newton, self->gamma = gamma);
  if (!self->lumped) lMeshTimes(self->mesh.mass, r, x);
  for (int i = 0; self->lumped && i < self->mesh.nodes; i++) x[i] = r[i] / self->lumped[i];
  substitute(self, self->of_newton, x);
  return 0;
}

static bool solveWithCholesky(const Entrant* entrant, Task* task) {
  (void)entrant;
  Fisher* self = (Fisher*)task->model;
  SUNMatrix mass = self->mesh.mass;
  cholmod_common* common = &self->common;
  const size_t n = (size_t)self->mesh.nodes, entries = (size_t)SM_INDEXPTRS_S(mass)[n];
  cholmod_start(common);
  common->supernodal = CHOLMOD_SIMPLICIAL; /* the faster, on these meshes */
  self->matrix = cholmod_allocate_sparse(n, n, entries, false, true, 1, CHOLMOD_REAL, common);
  self->b = cholmod_zeros(n, 1, CHOLMOD_REAL, common);
  SUNLinearSolver solver = SUNLinSolNewEmpty(task->y->sunctx);
  bool solved = self->matrix && self->b && solver;
  if (solved) {
    for (size_t i = 0; i <= n; i++) ((int*)self->matrix->p)[i] = (int)SM_INDEXPTRS_S(mass)[i];
    for (size_t k = 0; k < entries; k++) ((int*)self->matrix->i)[k] = (int)SM_INDEXVALS_S(mass)[k];
    if (!self->lumped) factor(self, &self->of_mass, 0);
    solver->content = self;
    solver->ops->gettype = hasItsOwnMatrix;
    solver->ops->solve = solveNewton;
    solved = runCvode(task, solver, NULL, &self->cvode);
  }
  SUNLinSolFreeEmpty(solver);
  cholmod_dense** dense[] = {&self->b, &self->x, &self->scratch[0], &self->scratch[1]};
  for (int i = 0; i < 4; i++) cholmod_free_dense(dense[i], common);
  cholmod_free_factor(&self->of_mass, common);
  cholmod_free_factor(&self->of_newton, common);
  cholmod_free_sparse(&self->matrix, common);
  cholmod_finish(common);
  return solved;
}

/* ---- The contests ---- */

static void initialise(Model* model, N_Vector y, N_Vector scales) {
  const LMesh* mesh = &((Fisher*)model)->mesh;
  for (int i = 0; i < mesh->nodes; i++) {
    N_VGetArrayPointer(y)[i] = (sunrealtype)exp(
        -(pow(mesh->points[i][0] + 0.5, 2) + pow(mesh->points[i][1] - 0.3, 2)) / 0.02);
  }
  N_VConst(SUN_RCONST(1e-3), scales);
}

static void scaleAndLump(Fisher* self) {
  SUNMatrix mass = self->mesh.mass;
  for (int i = 0; i < self->mesh.nodes; i++) {
    const sunindextype first = SM_INDEXPTRS_S(mass)[i], end = SM_INDEXPTRS_S(mass)[i + 1];
    sunrealtype sum = 0;
    for (sunindextype k = first; k < end; k++) {
      SM_DATA_S(self->mesh.stiffness)[k] *= SUN_RCONST(-0.01);
      sum += SM_DATA_S(mass)[k];
    }
    if (!self->lumped) continue;
    self->lumped[i] = 1 / sum;
    for (sunindextype k = first; k < end; k++)
      SM_DATA_S(mass)[k] = SM_INDEXVALS_S(mass)[k] == i ? sum : 0;
  }
}

bool contestsOnMeshes(const Settings* settings) {
  static const struct {
    const char* name;
    int halvings;
    bool is_lumped;
  } cases[] = {{"mesh-lumped-0", 0, true},
               {"mesh-lumped-6", 6, true},
               {"mesh-lumped-10", 10, true},
               {"mesh-consistent-0", 0, false},
               {"mesh-consistent-10", 10, false}};
  bool is_done = true;
  for (size_t i = 0; i < sizeof cases / sizeof *cases && is_done; i++) {
    if (!isChosen(settings, cases[i].name)) continue;
    Fisher self = {.model = {.end_time = 3,
                             .fd = diffusion,
                             growth,
                             both,
                             .block_size = 1,
                             .initialise = initialise,
                             .error = largestError}};
    is_done =
        lMeshCreate(&self.mesh, (int)ceil(64 * settings->scale), cases[i].halvings, settings->ctx);
    if (cases[i].is_lumped) self.lumped = calloc((size_t)self.mesh.nodes, sizeof(sunrealtype));
    is_done = is_done && (self.lumped || !cases[i].is_lumped);
    if (is_done) scaleAndLump(&self);
    self.model.length = self.mesh.nodes;
    self.model.pattern = self.mesh.stiffness;
    self.model.mass = self.lumped ? NULL : self.mesh.mass;
    snprintf(self.model.name, sizeof self.model.name, "%s-%d", cases[i].name, self.mesh.nodes);
    const Contest contest = {
        &self.model,
        {"reference", solveWithCholesky, .loosest = 1e-10},
        {3e-4, 1e-5},
        {{"defaults", solveWithExtSTS, 3e-3, 2.5, .told = TELL_BLOCKS | TELL_COUPLINGS},
         {"CVODE", solveWithCholesky, 1e-3, .ratio = 2.5},
         {cases[i].halvings ? NULL : "no pattern", solveWithExtSTS, 3e-3, 2.5,
          .told = TELL_BLOCKS}}};
    is_done = is_done && holdContest(&contest, settings);
    free(self.lumped);
    lMeshFree(&self.mesh);
  }
  return is_done;
}

#else

bool contestsOnMeshes(const Settings* settings) {
  if (isChosen(settings, "mesh-lumped-0")) puts("The meshes need CHOLMOD, for CVODE.");
  return true;
}

#endif

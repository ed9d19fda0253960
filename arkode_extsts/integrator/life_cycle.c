#include <stdlib.h>

#include "arkode_extsts/integrator/integrator.h"

static void startFrom(ExtSTS mem, sunrealtype t, N_Vector y) {
  extstsHistoryRestart(&mem->history, kernelOf(mem), t, y);
  extstsRestartStepSizes(mem);
  extstsRadiusForget(&mem->stepper->radius);
  extstsEngineRestart(mem);
  mem->sizes.stops = false;
  mem->watch.last_size = 0;
  mem->roots.started = false;
  mem->t_returned = t;
}

/* The integrator's own vectors. */
typedef struct {
  History history;
  N_Vector weights, scratch;
} Vectors;

static void freeVectors(Vectors vectors) {
  extstsHistoryFree(&vectors.history);
  extstsDestroy(&vectors.weights);
  extstsDestroy(&vectors.scratch);
}

static bool createVectors(Vectors* vectors, N_Vector y) {
  vectors->weights = extstsClone(y);
  vectors->scratch = extstsClone(y);
  if (extstsHistoryCreate(&vectors->history, y) && vectors->weights && vectors->scratch)
    return true;
  freeVectors(*vectors);
  return false;
}

static void replaceVectors(ExtSTS mem, Vectors vectors) {
  extstsEngineDrop(mem);
  freeVectors((Vectors){mem->history, mem->weights, mem->scratch});
  mem->history = vectors.history;
  mem->weights = mem->stepper->weights = vectors.weights;
  mem->scratch = vectors.scratch;
}

ExtSTS ExtSTS_Create(ARKRhsFn fd, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                     SUNContext ctx) {
  ExtSTSStepper stepper = extstsStepperCreate(__func__, fd, t0, y0, ctx);
  if (!stepper) return NULL;
  stepper->owned = true;
  stepper->unforced = !fe && !fi;
  ExtSTS mem = calloc(1, sizeof *mem);
  Vectors vectors;
  if (mem) {
    mem->stepper = stepper;
    mem->fe = fe;
    mem->fi = fi;
    mem->tolerances = (Tolerances){.rtol = SUN_RCONST(1e-4), .atol = SUN_RCONST(1e-9)};
    ExtSTS_SetMaxNumSteps(mem, 0);
    if (!extstsTableLoad("EXTSTS_GIRALDO", tableType(mem), &mem->table, &stepper->failure.why) &&
        createVectors(&vectors, y0)) {
      replaceVectors(mem, vectors);
      startFrom(mem, t0, y0);
      return mem;
    }
  }
  extstsReport(&stepper->reporter, ARK_MEM_FAIL, __func__, "out of memory");
  if (!mem) extstsStepperFree(stepper);
  ExtSTS_Free(&mem);
  return NULL;
}

void ExtSTS_Free(ExtSTS* mem) {
  if (!mem || !*mem) return;
  ExtSTS self = *mem;
  replaceVectors(self, (Vectors){0});
  extstsDestroy(&self->tolerances.atol_vector);
  extstsRootsFree(&self->roots);
  if (self->table) extstsTableFree(self->table);
  extstsStepperFree(self->stepper);
  free(self);
  *mem = NULL;
}

int ExtSTS_Reset(ExtSTS mem, sunrealtype t, N_Vector y) {
  REQUIRE_OBJECT(mem);
  TRY(extstsCheckState(reporterOf(mem), __func__, t, y));
  REQUIRE(reporterOf(mem), extstsSameShape(y, mem->scratch),
          "y has another length or kind; call ExtSTS_Resize");
  startFrom(mem, t, y);
  return ARK_SUCCESS;
}

/* The user's objects for the old mesh may be freed now, and going on without them would be wrong.
 */
static void loseOldMesh(ExtSTS mem) {
  Tolerances* tolerances = &mem->tolerances;
  Solvers* solvers = &mem->solvers;
  if (tolerances->atol_vector) tolerances->lost = true;
  if (solvers->linear) solvers->lost_linear = true;
  if (solvers->nonlinear) solvers->lost_nonlinear = true;
  extstsDestroy(&tolerances->atol_vector);
  solvers->linear = NULL;
  solvers->matrix = NULL;
  solvers->nonlinear = NULL;
}

int ExtSTS_Resize(ExtSTS mem, sunrealtype t, N_Vector y) {
  REQUIRE_OBJECT(mem);
  TRY(extstsCheckState(reporterOf(mem), __func__, t, y));
  Vectors vectors;
  if (!createVectors(&vectors, y)) {
    return extstsReport(reporterOf(mem), ARK_MEM_FAIL, __func__, "out of memory");
  }
  const int code = extstsStepperResize(mem->stepper, y);
  if (code != ARK_SUCCESS) {
    freeVectors(vectors);
    return extstsReport(reporterOf(mem), code, __func__, "%s", mem->stepper->failure.why.text);
  }
  replaceVectors(mem, vectors);
  loseOldMesh(mem);
  startFrom(mem, t, y);
  return ARK_SUCCESS;
}

/* MRIStep, run one fixed step at a time. */
#include <string.h>

#include "arkode_extsts/blocks/newton.h"
#include "arkode_extsts/integrator/integrator.h"

static int captureEmbedding(sunrealtype t, N_Vector y, void* data) {
  (void)t;
  ExtSTS mem = data;
  Engine* engine = &mem->engine;
  if (++engine->stage == engine->embedded_stage) extstsCopy(kernelOf(mem), y, engine->embedded);
  return 0;
}

/* MRIStep needs weights only for its implicit solves. */
static int shareWeights(N_Vector y, N_Vector weights, void* data) {
  (void)y;
  ExtSTS mem = data;
  if (mem->fi) {
    extstsCopy(kernelOf(mem), mem->weights, weights);
  } else if (!mem->engine.weights_unused) {
    N_VConst(0, weights);
    mem->engine.weights_unused = true;
  }
  return 0;
}

static int attachTable(ExtSTS mem) {
  Engine* engine = &mem->engine;
  engine->has_embedding = isAdaptive(mem) && (mem->fe || mem->fi);
  if (engine->has_embedding && extstsTableEmbeddingOrder(mem->table) == 0) {
    return extstsExplain(&engine->mri.first_error, ARK_ILL_INPUT,
                         "the table has no embedding, so it takes only fixed steps; call "
                         "ExtSTS_SetFixedStep, or choose another table");
  }
  SteppingForm form;
  TRY(extstsTableSteppingForm(mem->table, engine->has_embedding, &form));
  const int code = MRIStepSetCoupling(engine->mri.mem, form.coupling);
  MRIStepCoupling_Free(form.coupling);
  engine->embedded_stage = form.embedded_stage;
  if (code != ARK_SUCCESS || !engine->has_embedding) return code;
  if (engine->embedded_stage == 0) return extstsRequestEmbedding(engine->mri.mem);
  return ARKODE_CALL(SetPostprocessStageFn)(engine->mri.mem, captureEmbedding);
}

/* A cause, if it is not lack of memory, goes to mri.first_error. */
static int assemble(ExtSTS mem) {
  Engine* engine = &mem->engine;
  N_Vector y = mem->history.y[END];
  engine->kernel_request = mem->stepper->kernel_request;
  engine->inner = extstsInnerCreate(mem->stepper);
  engine->y = extstsClone(y);
  engine->embedded = extstsClone(y);
  if (!engine->inner || !engine->y || !engine->embedded) return ARK_MEM_FAIL;
  if (strcmp(engine->kernel_request, "nvector") != 0) extstsAccelerate(engine->y);
  extstsSkipZeroTerms(engine->y);
  extstsCopy(kernelOf(mem), y, engine->y);

  TRY(extstsQuietCreate(&engine->mri, mem->fe || !mem->fi ? extstsCallFe : NULL,
                        mem->fi ? extstsCallFi : NULL, mem->history.t[END], engine->y,
                        engine->inner, reporterOf(mem)->ctx));
  TRY(ARKODE_CALL(SetUserData)(engine->mri.mem, mem));
  TRY(ARKODE_CALL(WFtolerances)(engine->mri.mem, shareWeights));
  TRY(attachTable(mem));
  return mem->fi ? extstsAttachSolvers(mem) : ARK_SUCCESS;
}

int extstsEngineBuild(ExtSTS mem) {
  Engine* engine = &mem->engine;
  if (engine->mri.mem && engine->kernel_request == mem->stepper->kernel_request) return ARK_SUCCESS;
  extstsEngineDrop(mem);
  const int code = assemble(mem);
  if (code == ARK_SUCCESS) return code;
  extstsFail(mem->stepper, code < 0 ? code : ARK_ILL_INPUT, false, "%s",
             code == ARK_MEM_FAIL ? "out of memory" : engine->mri.first_error.text);
  extstsEngineDrop(mem);
  return mem->stepper->failure.code;
}

void extstsEngineDrop(ExtSTS mem) {
  Engine* engine = &mem->engine;
  extstsQuietFree(&engine->mri);
  extstsInnerFree(&engine->inner);
  if (engine->gmres) SUNLinSolFree(engine->gmres);
  if (engine->blocks) SUNNonlinSolFree(engine->blocks);
  extstsDestroy(&engine->y);
  extstsDestroy(&engine->embedded);
  *engine = (Engine){0};
}

void extstsEngineRestart(ExtSTS mem) {
  mem->engine.in_step = false;
  if (mem->engine.blocks) SUNNonlinSolInitialize(mem->engine.blocks);
}

/* Adds the solvers' own counts, times sign. */
static void countSolverWork(ExtSTS mem, long sign) {
  if (!mem->fi) return;
  const Engine* engine = &mem->engine;
  long iterations = 0;
  long setups = 0;
  ARKODE_CALL(GetNumNonlinSolvIters)(engine->mri.mem, &iterations);
  ARKODE_CALL(GetNumLinSolvSetups)(engine->mri.mem, &setups);
  mem->counters.iterations += sign * iterations;
  mem->counters.setups +=
      sign * (engine->blocks ? extstsBlockSolverSetups(engine->blocks) : setups);
}

static int explainFailure(ExtSTS mem, int code) {
  ExtSTSStepper stepper = mem->stepper;
  const Engine* engine = &mem->engine;
  if (extstsCheckFaults(stepper) || stepper->failure.code) return stepper->failure.code;
  if (code != ARK_CONV_FAILURE) {
    return extstsFail(stepper, code, false, "MRIStep failed: %s", engine->mri.first_error.text);
  }
  extstsFail(stepper, code, true, "the implicit solve for fI did not converge");
  if (!engine->blocks) {
    extstsAppend(&stepper->failure.why, ", or one of its callbacks gave NaN or infinity");
    return code;
  }
  sunindextype point = -1;
  ExtSTSBlockSolver_GetFailedPoint(engine->blocks, &point);
  if (point < 0) {
    extstsAppend(&stepper->failure.why, " on another process");
  } else {
    extstsAppend(&stepper->failure.why,
                 " at point %lld, whose block is singular, diverges, or has NaN or infinity in fI",
                 (long long)point);
  }
  return code;
}

int extstsEngineStep(ExtSTS mem, sunrealtype t, N_Vector y, sunrealtype h) {
  Engine* engine = &mem->engine;
  void* mri = engine->mri.mem;
  engine->mri.first_error.text[0] = '\0';
  int code = ARK_SUCCESS;
  if (!engine->in_step) {
    extstsCopy(kernelOf(mem), y, engine->y);
    code = ARKODE_CALL(Reset)(mri, t, engine->y);
  }
  engine->in_step = false; /* until the step is accepted */
  engine->stage = 0;
  if (code == ARK_SUCCESS) code = ARKODE_CALL(SetFixedStep)(mri, h);
  if (code == ARK_SUCCESS) {
    sunrealtype t_reached = t;
    countSolverWork(mem, -1);
    code = ARKODE_CALL(Evolve)(mri, t + h, engine->y, &t_reached, ARK_ONE_STEP);
    countSolverWork(mem, 1);
  }
  if (code == ARK_SUCCESS && engine->has_embedding && engine->embedded_stage == 0) {
    code = extstsGetEmbeddingError(mri, engine->embedded);
  }
  return code == ARK_SUCCESS ? code : explainFailure(mem, code);
}

#include <sunlinsol/sunlinsol_band.h>

#include "applications/model.h"

#ifdef APPLICATIONS_HAVE_CVODE
#include <cvode/cvode.h>
#else
#include <cvodes/cvodes.h>
#endif

static bool describe(ExtSTS mem, const Entrant* entrant, const Model* model) {
  const int told = entrant->told;
  ExtSTSStepper stepper = NULL;
  if (ExtSTS_GetStepper(mem, &stepper) ||
      (model->mass &&
       (ExtSTS_SetMassMatrix(mem, model->mass) || ExtSTS_SetNodalTerms(mem, SUNFALSE, SUNTRUE))))
    return false;
  if ((told & TELL_COUPLINGS) &&
      (model->pattern ? ExtSTSStepper_SetSparsity(stepper, model->pattern)
                      : ExtSTSStepper_SetBandwidth(stepper, model->bandwidth, model->bandwidth)))
    return false;
  return !((told & TELL_BLOCKS) && (ExtSTS_SetBlockSize(mem, model->block_size) ||
                                    ExtSTS_SetBlockLayout(mem, model->layout))) &&
         !((told & TELL_COSTS) && ExtSTS_SetTermCosts(mem, 1, 0, model->cost_of_fi)) &&
         !(entrant->table && ExtSTS_SetTableName(mem, entrant->table));
}

static bool evolve(ExtSTS mem, Task* task, sunrealtype end) {
  Model* model = task->model;
  sunrealtype t = 0;
  int flag = ExtSTS_SetStopTime(mem, end);
  while (flag == ARK_SUCCESS) {
    flag = ExtSTS_Evolve(mem, end, task->y, &t, model->watch ? ARK_ONE_STEP : ARK_NORMAL);
    if (flag >= 0 && model->watch) model->watch(model, t, N_VGetArrayPointer(task->y));
  }
  return flag == ARK_TSTOP_RETURN;
}

bool solveWithExtSTS(const Entrant* entrant, Task* task) {
  Model* model = task->model;
  const bool unsplit = entrant->told & ALL_IN_FD;
  ExtSTS mem = ExtSTS_Create(unsplit ? model->all : model->fd, NULL, unsplit ? NULL : model->fi, 0,
                             task->y, task->y->sunctx);
  const bool solved = mem && !ExtSTS_SetUserData(mem, model) && describe(mem, entrant, model) &&
                      !ExtSTS_SetVectorTolerances(mem, (sunrealtype)task->knob, task->atol) &&
                      !ExtSTS_SetMaxNumSteps(mem, -1) &&
                      (model->break_time == 0 || evolve(mem, task, model->break_time)) &&
                      evolve(mem, task, model->end_time) &&
                      !ExtSTS_GetNumSteps(mem, &task->counts.steps) &&
                      !ExtSTS_GetNumErrTestFails(mem, &task->counts.rejections) &&
                      !ExtSTS_GetNumRhsEvals(mem, &task->counts.fd, NULL, &task->counts.fi);
  if (solved && task->prints_statistics) ExtSTS_PrintAllStats(mem, stdout, SUN_OUTPUTFORMAT_TABLE);
  ExtSTS_Free(&mem);
  return solved;
}

bool runCvode(Task* task, SUNLinearSolver solver, SUNMatrix matrix, void** memory) {
  Model* model = task->model;
  void* cvode = *memory = CVodeCreate(CV_BDF, task->y->sunctx);
  sunrealtype t = 0;
  long for_jacobians = 0;
  const bool solved =
      solver && !CVodeInit(cvode, model->all, 0, task->y) && !CVodeSetUserData(cvode, model) &&
      !CVodeSVtolerances(cvode, (sunrealtype)task->knob, task->atol) &&
      !CVodeSetLinearSolver(cvode, solver, matrix) && !CVodeSetMaxNumSteps(cvode, 20000) &&
      !CVodeSetStopTime(cvode, model->end_time) &&
      CVode(cvode, model->end_time, task->y, &t, CV_NORMAL) >= 0 &&
      !CVodeGetNumSteps(cvode, &task->counts.steps) &&
      !CVodeGetNumErrTestFails(cvode, &task->counts.rejections) &&
      !CVodeGetNumRhsEvals(cvode, &task->counts.fd) &&
      !CVodeGetNumLinRhsEvals(cvode, &for_jacobians);
  task->counts.fi = task->counts.fd += for_jacobians;
  CVodeFree(&cvode);
  return solved;
}

sunrealtype gammaOfCvode(void* cvode) {
  sunrealtype gamma = 0;
  CVodeGetCurrentGamma(cvode, &gamma);
  return gamma;
}

bool solveWithCvode(const Entrant* entrant, Task* task) {
  (void)entrant;
  const Model* model = task->model;
  SUNContext ctx = task->y->sunctx;
  SUNMatrix matrix = SUNBandMatrix(model->length, model->bandwidth, model->bandwidth, ctx);
  SUNLinearSolver solver = matrix ? SUNLinSol_Band(task->y, matrix, ctx) : NULL;
  const bool solved = runCvode(task, solver, matrix, &(void*){NULL});
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  return solved;
}

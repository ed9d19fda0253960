#include "support/workspace.h"

#include <tgmath.h>

/* MRIStep's times may be rounded at a coarser scale than the step's. */
static bool isAtEnd(const Clock* clock, sunrealtype t) {
  if (clock->span == 0) return false;
  const sunrealtype past_end = t / clock->span - 1;
  return past_end >= -sqrt(SUN_UNIT_ROUNDOFF) / 100 && past_end <= SUN_RCONST(1e-3);
}

sunrealtype extstsTrueTime(const Clock* clock, sunrealtype t) {
  const sunrealtype time = clock->origin + t;
  if (clock->span == 0) return t == 0 ? clock->first : time;
  if (isAtEnd(clock, t)) return clock->last;
  if (fabs(t) > fabs(clock->span)) return time; /* an abscissa above 1 */
  if (clock->span > 0) return fmin(fmax(time, clock->first), clock->last);
  return fmax(fmin(time, clock->first), clock->last);
}

void extstsClearFailure(Workspace* work) {
  work->failure.code = ARK_SUCCESS;
  work->fault.flag = 0;
}

int extstsFail(Workspace* work, int code, bool smaller_step_may_help, const char* format, ...) {
  Failure* failure = &work->failure;
  failure->code = code;
  failure->smaller_step_may_help = smaller_step_may_help;
  failure->why.text[0] = '\0';
  va_list values;
  va_start(values, format);
  extstsAppendValues(&failure->why, format, values);
  va_end(values);
  return code;
}

int extstsFailForMemory(Workspace* work) {
  return extstsFail(work, ARK_MEM_FAIL, false, "out of memory");
}

int extstsFailIf(Workspace* work, int code) {
  work->failure.code = code;
  work->failure.smaller_step_may_help = false;
  return code;
}

int extstsReportFailure(Workspace* work, const char* function) {
  const int code = work->failure.code;
  extstsClearFailure(work);
  return extstsReport(&work->reporter, code, function, "%s", work->failure.why.text);
}

static int failForFault(Workspace* work, Fault fault) {
  const bool recoverable = fault.flag > 0;
  const int code = recoverable ? ARK_UNREC_RHSFUNC_ERR : ARK_RHSFUNC_FAIL;
  const long double t = fault.t;
  if (!fault.callback) {
    return extstsFail(work, code, recoverable, "a callback failed on another process");
  }
  if (fault.flag == FLAG_NOT_FINITE) {
    return extstsFail(work, code, true, "%s gave NaN or infinity at t = %Lg", fault.callback, t);
  }
  return extstsFail(work, code, recoverable, "%s returned %d at t = %Lg", fault.callback,
                    fault.flag, t);
}

static void keepWorse(Fault* kept, Fault fault) {
  if (kept->flag == 0 || (kept->flag > 0 && fault.flag < 0)) *kept = fault;
}

int extstsNoteFlag(Workspace* work, int flag, const char* callback, sunrealtype t,
                   N_Vector output) {
  if (flag == 0) return ARK_SUCCESS;
  keepWorse(&work->fault, (Fault){flag, callback, extstsTrueTime(&work->clock, t)});
  if (!extstsIsDistributed(work->space)) return failForFault(work, work->fault);
  if (!output) return ARK_SUCCESS;
  extstsCombine(work->space, &(VectorSum){0}, output);
  /* No norm may stay cached on this process alone. */
  if (!work->space->survey.has_empty_gpu_part) N_VAbs(output, output);
  return ARK_SUCCESS;
}

/* It voids whatever else has happened. */
static int failForTrouble(Workspace* work) {
  Space* space = work->space;
  extstsFailIf(work, extstsExplainTrouble(space, &work->failure.why));
  if (space->pool.ran_out) extstsFailForMemory(work);
  space->pool.ran_out = false;
  work->fault.flag = 0;
  return work->failure.code;
}

int extstsAgree(Workspace* work, int count, sunrealtype* sums) {
  enum { TROUBLE, FATAL, RECOVERABLE, OWN };
  Space* space = work->space;
  Fault* fault = &work->fault;
  sunrealtype all[OWN + MAX_AGREED] = {[TROUBLE] = space->trouble || space->pool.ran_out ? 1 : 0,
                                       [FATAL] = fault->flag < 0 ? 1 : 0,
                                       [RECOVERABLE] = fault->flag > 0 ? 1 : 0};
  for (int i = 0; i < count; i++) all[OWN + i] = sums[i];
  extstsSumOverProcesses(space, OWN + count, all);
  for (int i = 0; i < count; i++) sums[i] = all[OWN + i];

  if (all[TROUBLE] > 0) return failForTrouble(work);
  if (all[FATAL] > 0) keepWorse(fault, (Fault){.flag = -1});
  if (all[RECOVERABLE] > 0) keepWorse(fault, (Fault){.flag = 1});
  return fault->flag ? failForFault(work, *fault) : work->failure.code;
}

int extstsBlameDevice(Workspace* work) {
  Space* space = work->space;
  const bool has_gpu = space->survey.has_gpu_parts || space->survey.on_device;
  if (!has_gpu || work->failure.code == ARK_VECTOROP_ERR) return work->failure.code;
  extstsCheckDevice(space);
  return extstsHoldsEverywhere(space, !space->trouble) ? work->failure.code : failForTrouble(work);
}

int extstsGiveUp(Workspace* work, const char* function) {
  extstsBlameDevice(work);
  return extstsReportFailure(work, function);
}

int extstsCallHook(Workspace* work, const Hook* hook, sunrealtype t, N_Vector y) {
  if (!hook->call) return ARK_SUCCESS;
  const Clock* clock = &work->clock;
  const sunrealtype time = isAtEnd(clock, t) ? clock->end : clock->origin + t;
  return extstsNoteFlag(work, hook->call(time, y, work->user_data), hook->name, t, NULL);
}

int extstsAnnounceRhs(Workspace* work, sunrealtype t, N_Vector y) {
  const Hook* hook = &work->before_rhs;
  if (!hook->call) return ARK_SUCCESS;
  const int flag = hook->call(extstsTrueTime(&work->clock, t), y, work->user_data);
  return extstsNoteFlag(work, flag, hook->name, t, NULL);
}

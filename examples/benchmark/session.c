#include "benchmark/session.h"

#include <fnmatch.h>
#include <math.h>
#include <string.h>

#include "common/progress.h"

const char session_log_header[] =
    "case,unknowns,solver,threads,rtol,step,outcome,seconds,error,steps,fd_evaluations";

bool passesFilter(const char* filter, const char* name, bool by_default) {
  if (!filter) return by_default;
  while (*filter) {
    char pattern[128];
    const size_t length = strcspn(filter, ",");
    snprintf(pattern, sizeof pattern, "%.*s", (int)length, filter);
    if (fnmatch(pattern, name, 0) == 0) return true;
    filter += length + (filter[length] == ',');
  }
  return false;
}

bool sessionWants(const Session* session, const Solver* solver, int groups, const Case* of,
                  bool fixed_steps) {
  const Problem problem = caseProblem(of);
  return passesFilter(session->solver_filter, solver->name, (solver->groups & groups) == groups) &&
         solverFits(solver, &problem, fixed_steps);
}

Result sessionMeasure(Session* session, const Run* run, double time_limit) {
  static const char* const outcomes[] = {
      [RUN_FINISHED] = "finished", [RUN_FAILED] = "failed", [RUN_CUT_OFF] = "cut off"};
  progressShow("Run %ld: %s, %s, %s %.2g", ++session->runs, run->of.name, run->solver->name,
               run->step > 0 ? "step" : "rtol", run->step > 0 ? run->step : run->rtol);
  const Result result = measure(run, time_limit, session->ctx);
  progressClear();
  const Problem problem = caseProblem(&run->of);
  csvRow(&session->log, "%s,%ld,%s,%d,%.6g,%.6g,%s,%.6g,%.6g,%ld,%ld", run->of.name,
         (long)problemLength(&problem), run->solver->name,
         run->of.plane.threads > 1 ? run->of.plane.threads : 1, run->rtol, run->step,
         outcomes[result.outcome], result.seconds, result.error, result.steps,
         result.diffusion_calls);
  return result;
}

const char* verdict(double figure, double at_least) {
  if (isnan(figure)) return "no figure";
  return figure >= at_least ? "met" : "missed";
}

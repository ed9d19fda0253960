#include "benchmark/cases.h"

Case case1d(int index) {
  Case made = {.dimensions = 1, .line = brusselator_1d_setups[index].model};
  made.end_time = (double)brusselator1dProblem(&made.line).end_time;
  snprintf(made.name, sizeof made.name, "%s", brusselator_1d_setups[index].name);
  return made;
}

Case case2d(int index, int grid) {
  Case made = {.dimensions = 2, .plane = brusselator2dSetup(index, grid)};
  made.end_time = (double)brusselator2dProblem(&made.plane).end_time;
  brusselator2dName(&made.plane, made.name, sizeof made.name);
  return made;
}

Problem caseProblem(const Case* of) {
  Problem problem =
      of->dimensions == 1 ? brusselator1dProblem(&of->line) : brusselator2dProblem(&of->plane);
  problem.end_time = (sunrealtype)of->end_time;
  return problem;
}

void caseKey(const Case* of, char* key, size_t size) {
  const Brusselator1D* line = &of->line;
  const Brusselator2D* plane = &of->plane;
  if (of->dimensions == 1) {
    snprintf(key, size, "1D n=%d periodic=%d c=%a d=%a r=%a eps=%a t=%a", line->nodes,
             line->periodic, line->c, line->d, line->r, line->eps, of->end_time);
  } else {
    snprintf(key, size, "2D n=%d periodic=%d d=%a B=%a t=%a", plane->n, plane->periodic, plane->d,
             plane->b, of->end_time);
  }
}

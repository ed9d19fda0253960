// The integrator on one of the paper's 1D problems.
#pragma once

#include <map>
#include <tuple>

#include "problems/brusselator_1d.h"
#include "problems/reference.h"
#include "test/support/fixtures.hpp"

namespace support {

struct BrusselatorRun {
  Context ctx;
  Brusselator1D model;
  Problem problem;
  Vector y;
  Integrator mem;
  ExtSTSStepper stepper = nullptr;

  explicit BrusselatorRun(const Brusselator1D& coefficients)
      : model(coefficients),
        problem(brusselator1dProblem(&model)),
        y(problemNewState(&problem, ctx)),
        mem(ExtSTS_Create(problem.fd, problem.fe, problem.fi, 0, y, ctx)) {
    EXPECT_OK(ExtSTS_SetUserData(mem, &problem));
    EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
  }

  void useBlocks() const {
    if (problem.fi) {
      EXPECT_OK(ExtSTS_SetBlockSize(mem, problem.species));
    }
  }

  Values solve() const {
    Real t = 0;
    EXPECT_OK(ExtSTS_SetStopTime(mem, problem.end_time));
    EXPECT_EQ(ExtSTS_Evolve(mem, problem.end_time, y, &t, ARK_NORMAL), ARK_TSTOP_RETURN);
    return valuesOf(y);
  }

  Values solveWithin(Real rtol) const {
    EXPECT_OK(ExtSTS_SetTolerances(mem, rtol, Real(1e-11)));
    return solve();
  }
};

// From ARKStep at fourth order; computed once for each model.
inline const Values& referenceFor(const Brusselator1D& model) {
  static std::map<std::tuple<int, bool, double, double, double, double>, Values> known;
  Values& values = known[{model.nodes, model.periodic, model.c, model.d, model.r, model.eps}];
  if (values.empty()) {
    const Context ctx;
    Problem problem = brusselator1dProblem(&model);
    values = valuesOf(Vector(problemReference(&problem, ctx)));
  }
  return values;
}

}  // namespace support

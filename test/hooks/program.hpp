// A problem whose hooks, step limit and eigenvalue are lambdas, and the integrator on it.
#pragma once

#include "test/support/line.hpp"

namespace hooks {

using namespace support;

// What a hook is shown. Only the pre-step and post-step hooks get the numbers.
struct Call {
  Real t;
  N_Vector y;
  long step = -1;
  int attempt = -1;

  Real& operator[](int i) const { return N_VGetArrayPointer(y)[i]; }
};
using Hook = std::function<int(const Call&)>;

// The user data of every callback.
struct Program : Terms {
  Hook pre_rhs, stage, step, pre_step, post_step;
  Real radius = 0;  // for eigenvalue()
  long eigenvalue_calls = 0;

  explicit Program(Terms terms) : Terms(std::move(terms)) {}
  void* data() { return static_cast<Terms*>(this); }
  static Program& of(void* data) { return *static_cast<Program*>(static_cast<Terms*>(data)); }

  template <Hook Program::*hook, class... Numbers>
  static int call(Real t, N_Vector y, Numbers... numbers, void* data) {
    return (of(data).*hook)({t, y, numbers...});
  }
  template <Hook Program::*hook, class... Numbers>
  auto hookFn() const -> int (*)(Real, N_Vector, Numbers..., void*) {
    if (this->*hook) return call<hook, Numbers...>;
    return nullptr;
  }

  static int eigenvalue(Real /*t*/, N_Vector /*y*/, N_Vector /*f*/, Real* real, Real* imaginary,
                        void* data, N_Vector /*temp1*/, N_Vector /*temp2*/, N_Vector /*temp3*/) {
    of(data).eigenvalue_calls++;
    *real = -of(data).radius;
    *imaginary = 0;
    return 0;
  }
};

constexpr std::pair<Hook Program::*, const char*> kEveryHook[] = {
    {&Program::pre_rhs, "pre-RHS"},
    {&Program::stage, "stage"},
    {&Program::step, "step"},
    {&Program::pre_step, "pre-step"},
    {&Program::post_step, "post-step"}};

// The data of a stability function.
struct Limit {
  std::function<Real(Real t, Real first_unknown)> h;
  int flag = 0;

  static int call(N_Vector y, Real t, Real* h, void* data) {
    const auto* limit = static_cast<Limit*>(data);
    *h = limit->h(t, N_VGetArrayPointer(y)[0]);
    return limit->flag;
  }
};

// Fixed steps, or adaptive ones if h is 0.
struct HookedRun : Simulation {
  Program program;

  HookedRun(const Program& given, const Values& y0, Real h = 0)
      : Simulation(given, y0), program(given) {
    EXPECT_OK(ExtSTS_SetUserData(mem, program.data()));
    EXPECT_OK(ExtSTS_SetFixedStep(mem, h));
    setHooks();
  }

  void setHooks() const {
    EXPECT_OK(ExtSTS_SetPreRhsFn(mem, program.hookFn<&Program::pre_rhs>()));
    EXPECT_OK(ExtSTS_SetPostprocessStageFn(mem, program.hookFn<&Program::stage>()));
    EXPECT_OK(ExtSTS_SetPostprocessStepFn(mem, program.hookFn<&Program::step>()));
    EXPECT_OK(ExtSTS_SetPreStepFn(mem, program.hookFn<&Program::pre_step, long, int>()));
    EXPECT_OK(ExtSTS_SetPostStepFn(mem, program.hookFn<&Program::post_step, long>()));
  }
};

// Its solution from sine() is that of the heat equation.
inline Terms balanced() { return {heat::diffusion, linear(0.5), linear(-0.5)}; }

inline Values denseOutput(const Simulation& sim, Real t) {
  const Vector y = N_VClone(sim.y);
  EXPECT_OK(ExtSTS_GetDky(sim.mem, t, 0, y));
  return valuesOf(y);
}

struct Counts {
  long fd = 0, fe = 0, fi = 0;
  explicit Counts(ExtSTS mem) { EXPECT_OK(ExtSTS_GetNumRhsEvals(mem, &fd, &fe, &fi)); }
};

}  // namespace hooks

// Terms on a line of points in (0, 1), and answers from ERKStep to hold runs against.
#pragma once

#include <arkode/arkode_erkstep.h>

#include "test/support/fixtures.hpp"

namespace support {

// The fixture of suites whose tolerances and reference answers need double precision.
class NeedsDouble : public testing::Test {
  void SetUp() override { SKIP_IN_SINGLE_PRECISION(); }
};

constexpr int kLinePoints = 48;
constexpr Real kDefaultRtol = 1e-4, kDefaultAtol = 1e-9;
constexpr Term Terms::*kEveryTerm[] = {&Terms::fd, &Terms::fe, &Terms::fi};

inline const char* nameOf(Term Terms::*term) {
  return term == &Terms::fd ? "fD" : term == &Terms::fe ? "fE" : "fI";
}

inline Values sampled(const std::function<Real(Real x)>& profile, int n = kLinePoints) {
  Values u(n);
  for (int i = 0; i < n; i++) u[i] = profile(Real(i + 1) / Real(n + 1));
  return u;
}

inline Values sine(Real height = 1, int n = kLinePoints) {
  return sampled([height](Real x) { return height * std::sin(kPi * x); }, n);
}

// The rate at which heat::diffusion damps sine().
inline Real sineDecay(int n = kLinePoints) {
  return heat::radius(n) * std::pow(std::sin(kPi / Real(2 * (n + 1))), Real(2));
}

inline Real highest(const Values& y) { return *std::max_element(y.begin(), y.end()); }
inline Real lowest(const Values& y) { return *std::min_element(y.begin(), y.end()); }

// The value beyond an end of the line, unless it is insulated.
constexpr Real kInsulated = INFINITY;

// d (u^power)_xx, which is NaN at a negative u unless the power is whole.
inline Term diffusion(Real d, Real left = 0, Real right = 0, Real power = 1) {
  return [=](Real /*t*/, const Real* y, Real* f, sunindextype n) {
    const auto raised = [power](Real u) { return power == 1 ? u : std::pow(u, power); };
    Real before = raised(left == kInsulated ? y[0] : left);
    Real here = raised(y[0]);
    for (sunindextype i = 0; i < n; i++) {
      const Real after = raised(i + 1 < n ? y[i + 1] : right == kInsulated ? y[i] : right);
      f[i] = d * Real(n + 1) * Real(n + 1) * ((before - here) + (after - here));
      before = here;
      here = after;
    }
    return 0;
  };
}

inline Term source(const Values& rates) {
  return [rates](Real /*t*/, const Real* /*y*/, Real* f, sunindextype /*n*/) {
    std::copy(rates.begin(), rates.end(), f);
    return 0;
  };
}

inline Term scaled(const std::function<Real(Real t)>& factor, const Term& term) {
  return [=](Real t, const Real* y, Real* f, sunindextype n) {
    const int flag = term(t, y, f, n);
    const Real by = factor(t);
    for (sunindextype i = 0; i < n; i++) f[i] *= by;
    return flag;
  };
}

// Either may be empty.
inline Term sum(const Term& first, const Term& second) {
  if (!first || !second) return first ? first : second;
  return [=, part = Values()](Real t, const Real* y, Real* f, sunindextype n) mutable {
    part.resize(n);
    const int flags[] = {first(t, y, f, n), second(t, y, part.data(), n)};
    for (sunindextype i = 0; i < n; i++) f[i] += part[i];
    return flags[0] ? flags[0] : flags[1];
  };
}

inline Terms adding(Terms terms, Term Terms::*where, const Term& extra) {
  terms.*where = sum(terms.*where, extra);
  return terms;
}

#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
#define ERK(name) ARKode##name
#else
#define ERK(name) ERKStep##name
#endif

// The solution at the last of the rising times, from y at the first. ERKStep starts anew at each,
// and sees the terms only from inside each interval, so they may jump at these times.
inline Values reference(const Terms& terms, Values y, const Values& times, Real tolerance = 1e-10) {
  const Context ctx;
  const Term all = sum(terms.fd, sum(terms.fe, terms.fi));
  for (size_t piece = 1; piece < times.size(); piece++) {
    const Real from = times[piece - 1], to = times[piece];
    Terms inside = {[&](Real elapsed, const Real* u, Real* f, sunindextype n) {
      const Real t = std::max(from + elapsed, std::nextafter(from, to));
      return all(std::min(t, std::nextafter(to, from)), u, f, n);
    }};
    const Vector state = serial(y, ctx);
    const Owned<void*, ERK(Free)> erk = ERKStepCreate(Terms::call<&Terms::fd>, 0, state, ctx);
    Real t = 0;
    EXPECT_FALSE(ERK(SetUserData)(erk, &inside) || ERK(SStolerances)(erk, tolerance, tolerance) ||
                 ERK(SetMaxNumSteps)(erk, -1) || ERK(SetMaxErrTestFails)(erk, 50) ||
                 ERK(SetMaxStep)(erk, (to - from) / 50) || ERK(SetStopTime)(erk, to - from));
    EXPECT_GE(ERK(Evolve)(erk, to - from, state, &t, ARK_NORMAL), 0);
    y = valuesOf(state);
  }
  return y;
}

// The weighted RMS norm of the error, as the integrator measures it.
inline Real tolerancesOff(const Values& y, const Values& exact, Real rtol = kDefaultRtol,
                          Real atol = kDefaultAtol) {
  Real squares = 0;
  for (size_t i = 0; i < y.size(); i++) {
    squares += std::pow((y[i] - exact.at(i)) / (rtol * std::abs(exact[i]) + atol), Real(2));
  }
  return std::isnan(squares) ? INFINITY : std::sqrt(squares / Real(y.size()));
}

}  // namespace support

// A split problem with a known solution, and what a run of it may end in.
#pragma once

#include "test/support/fixtures.hpp"

namespace trust {

using namespace support;

constexpr Real kRtol = byPrecision(1e-5, 1e-3);

// Diffusion, advection and a cubic reaction on (0, 1) with zero ends. Each term G enters as
// G(u) - G(u*) plus a share of u*', so u* solves the system whichever terms are present.
struct Problem {
  int n = 12;
  double diffusivity = 0.5, speed = 0.5, rate = 5, frequency = 2;
  bool has_fe = true, has_fi = true;
  std::function<double(double time, double u)> stiffening = [](double, double) { return 1.0; };
  double y_unit = 1, t_unit = 1, t0 = 0;  // t = t0 + t_unit * time, and y = y_unit * u

  Real at(double time) const { return Real(t0 + t_unit * time); }
  Real radius() const {
    return Real(4 * coupling() / t_unit * std::pow(std::cos(angle(0) / 2), 2));
  }

  Values exact(Real t) const {
    const Grid u = solution(timeOf(t), 0);
    Values y(n);
    for (int i = 0; i < n; i++) y[i] = Real(y_unit * u[i + 1]);
    return y;
  }

  // The largest error, in units of y, which is about 1 in size.
  Real error(Real t, const Values& y) const { return maxDifference(y, exact(t)) / Real(y_unit); }

  Terms terms() const {
    return {term(&Problem::diffusion), has_fe ? term(&Problem::advection) : Term(),
            has_fi ? term(&Problem::reaction) : Term()};
  }

 private:
  using Grid = std::vector<double>;  // with the two ends
  using Operator = double (Problem::*)(double time, const double* u) const;

  double timeOf(Real t) const { return double((t - t0) / t_unit); }
  double coupling() const { return diffusivity * (n + 1) * (n + 1); }
  double angle(int i) const { return double(kPi) * (i + 1) / (n + 1); }

  Grid solution(double time, int derivative) const {
    const double phase = frequency * time + derivative * std::acos(0.0);
    const double first = (1 - derivative) + 0.5 * std::pow(frequency, derivative) * std::sin(phase);
    const double second = 0.3 * std::pow(frequency, derivative) * std::cos(phase);
    Grid u(n + 2);
    for (int i = 0; i < n; i++) {
      const double x = (i + 1.0) / (n + 1);
      u[i + 1] = 4 * x * (1 - x) * (first + second * (1 - 2 * x));
    }
    return u;
  }

  double diffusion(double time, const double* u) const {
    return coupling() * stiffening(time, *u) * (u[-1] - 2 * u[0] + u[1]);
  }
  double advection(double, const double* u) const { return speed * (n + 1) * (u[-1] - u[1]) / 2; }
  double reaction(double, const double* u) const { return -rate * *u * (1 + *u * *u); }

  Term term(Operator g) const {
    return [p = *this, g](Real t, const Real* y, Real* f, sunindextype) {
      const double time = p.timeOf(t);
      const Grid star = p.solution(time, 0);
      const Grid slope = p.solution(time, 1);
      Grid u(p.n + 2);
      for (int i = 0; i < p.n; i++) u[i + 1] = double(y[i] / p.y_unit);
      for (int i = 1; i <= p.n; i++) {
        const double share = slope[i] / (1 + p.has_fe + p.has_fi);
        const double sum = (p.*g)(time, &u[i]) - (p.*g)(time, &star[i]) + share;
        f[i - 1] = Real(sum * p.y_unit / p.t_unit);
      }
      return 0;
    };
  }
};

// The integrator on a Problem. step is in the problem's own time, and 0 for adaptive steps.
struct Run : Simulation {
  Problem problem;

  explicit Run(const Problem& p = {}, double step = 0)
      : Simulation(p.terms(), p.exact(p.at(0)), p.at(0)), problem(p) {
    EXPECT_OK(ExtSTS_SetTolerances(mem, kRtol, Real(kRtol * p.y_unit / 100)));
    EXPECT_OK(ExtSTS_SetFixedStep(mem, Real(step * p.t_unit)));
  }
  Real error() const { return problem.error(t, values()); }

  // Goes on from the solution on another mesh.
  int resize(const Problem& next) {
    problem = next;
    terms = problem.terms();
    y = serial(problem.exact(t), ctx);
    return ExtSTS_Resize(mem, t, y);
  }

  testing::AssertionResult reaches(double time, Real bound) {
    const int code = evolve(problem.at(time));
    if (code == ARK_SUCCESS && t == problem.at(time) && error() <= bound) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "code " << code << " at t = " << t << " with error "
                                       << error() << " against " << bound << ". " << message();
  }
};

// Keeps expected messages out of the test's output.
struct Muted {
  Muted() { testing::internal::CaptureStderr(); }
  ~Muted() { testing::internal::GetCapturedStderr(); }
};

// The stated accuracy of adaptive steps.
constexpr Real kAdaptiveBound = 10 * kRtol;

// Second order, with a constant of about 1 for the default Problem.
constexpr double kStep = 0.02;
constexpr Real kFixedBound = 5 * kStep * kStep;

inline Real boundFor(double step) { return step == 0 ? kAdaptiveBound : kFixedBound; }

}  // namespace trust

// Owning handles, and an integrator whose callbacks are lambdas.
#pragma once

#include <arkode_extsts/arkode_extsts.h>
#include <gtest/gtest.h>
#include <nvector/nvector_serial.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
#define ARK(name) ARKode##name
#else
#define ARK(name) MRIStep##name
#endif

#define ASSERT_OK(call) ASSERT_EQ(call, ARK_SUCCESS)
#define EXPECT_OK(call) EXPECT_EQ(call, ARK_SUCCESS)
#define SKIP_IN_SINGLE_PRECISION() \
  if (support::kSingle) GTEST_SKIP() << "needs more digits than single precision has"

namespace support {

using Real = sunrealtype;
using Values = std::vector<Real>;

constexpr bool kSingle = sizeof(Real) == sizeof(float);
constexpr Real kEps = SUN_UNIT_ROUNDOFF;
constexpr Real kPi = 3.14159265358979323846264338327950288L;

// A figure for double and extended precision, and one for single.
constexpr Real byPrecision(double wide, double single) { return kSingle ? single : wide; }

class Context {
 public:
  Context() {
#if EXTSTS_SUNDIALS_AT_LEAST(7, 0)
    SUNContext_Create(SUN_COMM_NULL, &ctx_);
#else
    SUNContext_Create(nullptr, &ctx_);
#endif
  }
  ~Context() { SUNContext_Free(&ctx_); }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  operator SUNContext() const { return ctx_; }

 private:
  SUNContext ctx_ = nullptr;
};

// Owns a SUNDIALS object, and converts to it.
template <class Handle, auto Free>
class Owned {
 public:
  Owned(Handle handle = nullptr) : handle_(handle) {}
  operator Handle() const { return handle_.get(); }
  Handle operator->() const { return handle_.get(); }

 private:
  struct Deleter {
    void operator()(Handle handle) const {
      if constexpr (std::is_invocable_v<decltype(Free), Handle*>) {
        Free(&handle);
      } else {
        Free(handle);
      }
    }
  };
  std::unique_ptr<std::remove_pointer_t<Handle>, Deleter> handle_;
};

using Vector = Owned<N_Vector, N_VDestroy>;
using Matrix = Owned<SUNMatrix, SUNMatDestroy>;
using LinearSolver = Owned<SUNLinearSolver, SUNLinSolFree>;
using NonlinearSolver = Owned<SUNNonlinearSolver, SUNNonlinSolFree>;
using Coupling = Owned<MRIStepCoupling, MRIStepCoupling_Free>;
using Integrator = Owned<ExtSTS, ExtSTS_Free>;
using Stepper = Owned<ExtSTSStepper, ExtSTSStepper_Free>;

inline Vector serial(const Values& values, SUNContext ctx) {
  Vector v = N_VNew_Serial(static_cast<sunindextype>(values.size()), ctx);
  std::copy(values.begin(), values.end(), N_VGetArrayPointer(v));
  return v;
}

// With an MRI-SR table, and on 7.2 with MERK43 and MERK54, MRIStep multiplies a vector that it
// never set by zero.
inline void cloneAsZeros(N_Vector serial_vector) {
  serial_vector->ops->nvclone = [](N_Vector w) {
    N_Vector clone = N_VClone_Serial(w);
    N_VConst(0, clone);
    return clone;
  };
}

inline Values valuesOf(N_Vector v) {
  const Real* data = N_VGetArrayPointer(v);
  return {data, data + N_VGetLength(v)};
}

// Infinite if either holds a NaN.
inline Real maxDifference(const Values& a, const Values& b) {
  Real most = 0;
  for (size_t i = 0; i < a.size(); i++) {
    const Real difference = std::abs(a[i] - b.at(i));
    most = std::isnan(difference) ? INFINITY : std::max(most, difference);
  }
  return most;
}

inline Real relativeRms(const Values& y, const Values& exact) {
  long double error = 0;
  long double size = 0;
  for (size_t i = 0; i < y.size(); i++) {
    error += std::pow(static_cast<long double>(y[i]) - exact.at(i), 2);
    size += std::pow(static_cast<long double>(exact[i]), 2);
  }
  return static_cast<Real>(std::sqrt(error / size));
}

// What a call writes to stderr, where the library's messages go by default.
template <class Call>
std::string stderrOf(Call call) {
  testing::internal::CaptureStderr();
  call();
  return testing::internal::GetCapturedStderr();
}

inline testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << '"' << text << "\" does not mention \"" << part << '"';
}

inline std::vector<std::string> methodNames() {
  std::vector<std::string> names;
  for (int i = 0; ExtSTSStepper_MethodName(i); i++) names.emplace_back(ExtSTSStepper_MethodName(i));
  return names;
}

inline bool isOrthogonal(const std::string& method) { return method.rfind("ROCK", 0) == 0; }
inline int orderOf(const std::string& method) { return method.back() == '3' ? 3 : 2; }

// Its stage cap is 10, since its rounding errors grow so fast.
inline bool hasLowCap(const std::string& method) { return kSingle && isOrthogonal(method); }

// One term on serial arrays of length n. It returns the callback's flag.
using Term = std::function<int(Real t, const Real* y, Real* f, sunindextype n)>;

// A term that acts on each unknown alone.
inline Term pointwise(const std::function<Real(Real t, Real y)>& rate) {
  return [rate](Real t, const Real* y, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++) f[i] = rate(t, y[i]);
    return 0;
  };
}

inline Term linear(Real lambda) {
  return pointwise([lambda](Real /*t*/, Real y) { return lambda * y; });
}

// fe and fi may be empty. The user data of the callbacks is the Terms.
struct Terms {
  Term fd, fe = {}, fi = {};

  template <Term Terms::*term>
  static int call(Real t, N_Vector y, N_Vector f, void* terms) {
    return (static_cast<Terms*>(terms)->*term)(t, N_VGetArrayPointer(y), N_VGetArrayPointer(f),
                                               N_VGetLength(y));
  }
  template <Term Terms::*term>
  ARKRhsFn callback() const {
    return this->*term ? call<term> : nullptr;
  }
};

// The integrator on a serial vector.
struct Simulation {
  Context ctx;
  Terms terms;
  Vector y;
  Real t;
  Integrator mem;
  ExtSTSStepper stepper = nullptr;

  Simulation(Terms problem, const Values& y0, Real t0 = 0)
      : terms(std::move(problem)),
        y(serial(y0, ctx)),
        t(t0),
        mem(ExtSTS_Create(terms.callback<&Terms::fd>(), terms.callback<&Terms::fe>(),
                          terms.callback<&Terms::fi>(), t0, y, ctx)) {
    EXPECT_OK(ExtSTS_SetUserData(mem, &terms));
    EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
  }

  int evolve(Real tout, int task = ARK_NORMAL) { return ExtSTS_Evolve(mem, tout, y, &t, task); }
  int evolveToStop(Real stop) {
    EXPECT_OK(ExtSTS_SetStopTime(mem, stop));
    return evolve(stop);
  }
  Values values() const { return valuesOf(y); }
  Real first() const { return N_VGetArrayPointer(y)[0]; }
  std::string message() const {
    const char* text = "";
    EXPECT_OK(ExtSTS_GetErrorMessage(mem, &text));
    return text;
  }
  template <class Value>
  Value get(int (*getter)(ExtSTS, Value*)) const {
    Value value{};
    EXPECT_OK(getter(mem, &value));
    return value;
  }
  template <class Value>
  Value get(int (*getter)(ExtSTSStepper, Value*)) const {
    Value value{};
    EXPECT_OK(getter(stepper, &value));
    return value;
  }
};

// u_t = 0.1 u_xx on (0, 1) with zero ends, from sin(pi x), which is a mode of the differences.
namespace heat {

constexpr int kPoints = 200;

inline Real coupling(sunindextype n) { return Real(0.1L) * Real(n + 1) * Real(n + 1); }
inline Real radius(sunindextype n = kPoints) { return 4 * coupling(n); }

inline int diffusion(Real /*t*/, const Real* y, Real* f, sunindextype n) {
  for (sunindextype i = 0; i < n; i++) {
    f[i] = coupling(n) * (((i > 0 ? y[i - 1] : 0) - y[i]) + ((i + 1 < n ? y[i + 1] : 0) - y[i]));
  }
  return 0;
}

inline Values exact(Real t, int n = kPoints) {
  const Real rate = radius(n) * std::pow(std::sin(kPi / Real(2 * (n + 1))), Real(2));
  Values u(n);
  for (int i = 0; i < n; i++)
    u[i] = std::exp(-rate * t) * std::sin(kPi * Real(i + 1) / Real(n + 1));
  return u;
}

}  // namespace heat
}  // namespace support

// What the suites for tables share: the list of tables, and split problems in two unknowns.
#pragma once

#include <array>

#include "test/support/fixtures.hpp"

extern "C" {
#include "coupling_tables/table.h"
#include "support/compat.h"
}

namespace tables {

using namespace support;

using OwnedTable = Owned<Table*, extstsTableFree>;

// The problems and the stability function are evaluated in double, whatever sunrealtype is.
constexpr double kRounding = kSingle ? kEps : 0x1p-52;
constexpr double kSolveTolerance = byPrecision(1e-11, 1e-4);

struct Case {
  std::string name;
  MRISTEP_METHOD_TYPE type;

  bool hasE() const { return type != MRISTEP_IMPLICIT; }
  bool hasI() const { return type != MRISTEP_EXPLICIT; }
  Coupling coupling() const { return ExtSTSCoupling_LoadByName(name.c_str(), type); }

  OwnedTable table() const {
    Table* table = nullptr;
    Message why;
    EXPECT_OK(extstsTableLoad(name.c_str(), type, &table, &why)) << why.text;
    return table;
  }
};

inline std::string caseName(const testing::TestParamInfo<Case>& info) {
  return info.param.name + "_" + (info.param.hasE() ? "E" : "") + (info.param.hasI() ? "I" : "");
}

inline void PrintTo(const Case& c, std::ostream* out) { *out << c.name; }

inline std::vector<Case> everyTable() {
  std::vector<Case> cases;
  for (auto type : {MRISTEP_EXPLICIT, MRISTEP_IMPLICIT, MRISTEP_IMEX}) {
    for (int i = 0; const char* name = ExtSTSCoupling_Name(i, type); i++)
      cases.push_back({name, type});
  }
  return cases;
}

using State = std::array<double, 2>;
enum Process { kDiffusion, kExplicit, kImplicit };
using Split = std::function<State(Process, double t, const State& y)>;

inline State stateOf(const Real* y) {
  return {static_cast<double>(y[0]), static_cast<double>(y[1])};
}
inline State stateOf(N_Vector y) { return stateOf(N_VGetArrayPointer(y)); }
inline Values valuesOf(const State& y) {
  return {static_cast<Real>(y[0]), static_cast<Real>(y[1])};
}
inline double distance(const State& a, const State& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1]);
}

// The terms of the split that the case has callbacks for.
inline Terms termsOf(const Case& c, const Split& split) {
  const auto term = [&](Process process) -> Term {
    return [=](Real t, const Real* y, Real* f, sunindextype n) {
      std::copy_n(split(process, static_cast<double>(t), stateOf(y)).begin(), n, f);
      return 0;
    };
  };
  return {term(kDiffusion), c.hasE() ? term(kExplicit) : Term(),
          c.hasI() ? term(kImplicit) : Term()};
}

inline void configure(ExtSTSStepper stepper, const std::string& method, double radius) {
  EXPECT_OK(ExtSTSStepper_SetMethodName(stepper, method.c_str()));
  EXPECT_OK(ExtSTSStepper_SetSpectralRadius(stepper, radius));
  EXPECT_OK(ExtSTSStepper_SetSafetyFactor(stepper, 1));
}

// Goes to t = 1 with the case's table; h = 0 is adaptive. NaN if it fails.
inline State solve(Simulation& run, const Case& c, double h, double tolerance = kSolveTolerance) {
  EXPECT_OK(ExtSTS_SetTableName(run.mem, c.name.c_str()));
  EXPECT_OK(ExtSTS_SetTolerances(run.mem, tolerance, tolerance));
  EXPECT_OK(ExtSTS_SetFixedStep(run.mem, h));
  return run.evolveToStop(1) < 0 ? State{NAN, NAN} : stateOf(run.y);
}

}  // namespace tables

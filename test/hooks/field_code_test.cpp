// A program in the manner of kinetic and mesh-refinement codes, against a plain run of its problem.
#include <nvector/nvector_manyvector.h>

#include "test/hooks/field.hpp"
#include "test/support/line.hpp"

namespace hooks {
namespace {

using FieldCode = NeedsDouble;

// Two species drift and spread on a ring, each from 1 + sin(2 pi x) / 2.
constexpr int kCells = 64, kAdvances = 16;
constexpr Real kSpeed = 1, kCfl = 0.4, kEnd = 0.5, kDiffusivity[] = {0.1, 0.3};
constexpr Real kRadius = 4 * kDiffusivity[1] * kCells * kCells;

Field& species(N_Vector y, int index) { return Field::of(N_VGetSubvector_ManyVector(y, index)); }

Values exact(int index, Real t) {
  const Real angle = 2 * kPi / kCells;
  const Real decay = 2 * kDiffusivity[index] * kCells * kCells * (1 - std::cos(angle));
  Values u(kCells);
  for (int i = 0; i < kCells; i++) {
    u[i] =
        1 + std::exp(-decay * t) * std::sin(angle * i - kSpeed * kCells * std::sin(angle) * t) / 2;
  }
  return u;
}

int fillGhosts(Real /*t*/, N_Vector y, void* /*data*/) {
  for (const int index : {0, 1}) {
    Field& field = species(y, index);
    field.left = field.cells.back();
    field.right = field.cells.front();
  }
  return 0;
}

// The user data says whether hooks are set. If not, the terms fill the ghosts themselves.
template <bool spreads>
int transport(Real t, N_Vector y, N_Vector f, void* hooked) {
  if (!*static_cast<bool*>(hooked)) fillGhosts(t, y, nullptr);
  for (const int index : {0, 1}) {
    const Field& u = species(y, index);
    Field& rate = species(f, index);
    rate.left = rate.right = NAN;
    for (int i = 0; i < kCells; i++) {
      const Real left = i > 0 ? u.cells[i - 1] : u.left;
      const Real right = i + 1 < kCells ? u.cells[i + 1] : u.right;
      rate.cells[i] = spreads
                          ? kDiffusivity[index] * kCells * kCells * (left - 2 * u.cells[i] + right)
                          : kSpeed * kCells * (left - right) / 2;
    }
  }
  return 0;
}

int keepPositive(Real /*t*/, N_Vector y, void* /*data*/) {
  for (const int index : {0, 1}) {
    Field& field = species(y, index);
    for (Real& cell : field.cells) cell = std::max(cell, Real(0));
    field.left = field.right = NAN;
  }
  return 0;
}

int cellCrossing(N_Vector /*y*/, Real /*t*/, Real* h, void* /*data*/) {
  *h = 1 / (kSpeed * kCells);
  return 0;
}

struct Cost {
  long fd = 0, fe = 0, fi = 0, operations = 0, steps = 0, limited = 0;
};

Cost advance(bool hooked, bool radius_given) {
  Cost cost;
  const Context ctx;
  const Vector first = Field::create(exact(0, 0), &cost.operations, ctx);
  const Vector second = Field::create(exact(1, 0), &cost.operations, ctx);
  N_Vector parts[] = {first, second};
  const Vector y = N_VNew_ManyVector(2, parts, ctx);
  const Integrator mem = ExtSTS_Create(transport<true>, transport<false>, nullptr, 0, y, ctx);
  ExtSTSStepper stepper = nullptr;
  EXPECT_FALSE(ExtSTS_SetUserData(mem, &hooked) || ExtSTS_GetStepper(mem, &stepper) ||
               ExtSTS_SetTolerances(mem, 1e-3, 1e-6));
  EXPECT_FALSE(radius_given && ExtSTSStepper_SetSpectralRadius(stepper, kRadius));
  EXPECT_FALSE(hooked ? ExtSTS_SetPreRhsFn(mem, fillGhosts) ||
                            ExtSTS_SetPostprocessStageFn(mem, keepPositive) ||
                            ExtSTS_SetPostprocessStepFn(mem, keepPositive) ||
                            ExtSTS_SetStabilityFn(mem, cellCrossing, nullptr) ||
                            ExtSTS_SetCFLFraction(mem, kCfl)
                      : ExtSTS_SetMaxStep(mem, kCfl / (kSpeed * kCells)));
  Real t = 0;
  for (int i = 1; i <= kAdvances; i++) {
    EXPECT_FALSE(hooked && ExtSTS_Reset(mem, t, y));
    EXPECT_OK(ExtSTS_SetStopTime(mem, kEnd * i / kAdvances));
    EXPECT_EQ(ExtSTS_Evolve(mem, kEnd, y, &t, ARK_NORMAL), ARK_TSTOP_RETURN);
  }
  for (const int index : {0, 1}) {
    EXPECT_LE(tolerancesOff(species(y, index).cells, exact(index, kEnd), 1e-3, 1e-6), 1);
  }
  EXPECT_FALSE(ExtSTS_GetNumRhsEvals(mem, &cost.fd, &cost.fe, &cost.fi) ||
               ExtSTS_GetNumSteps(mem, &cost.steps) || ExtSTS_GetNumExpSteps(mem, &cost.limited));
  return cost;
}

TEST_F(FieldCode, RunsAtTheCostOfAPlainRun) {
  for (const bool radius_given : {true, false}) {
    SCOPED_TRACE(radius_given ? "radius given" : "radius estimated");
    const Cost plain = advance(false, radius_given), hooked = advance(true, radius_given);
    EXPECT_GT(2 * hooked.limited, hooked.steps);
    EXPECT_LE(hooked.steps, plain.steps + 2);
    // After each reset, one advance in five steps, the terms and the radius are found anew.
    EXPECT_LE(hooked.fd, 1.1 * plain.fd);
    EXPECT_LE(hooked.fe, 1.1 * plain.fe);
    EXPECT_LE(hooked.operations, 1.15 * plain.operations);
  }
}

}  // namespace
}  // namespace hooks

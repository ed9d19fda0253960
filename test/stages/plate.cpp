#include "test/stages/plate.hpp"

namespace stages {
namespace {

// The slope of the potential is below 2, so the radius is below kRadius.
Real potential(Real u) { return u + u / (1 + std::abs(u)); }

Real diffusion(const Plate& plate, Stencil stencil, Real t, const Real* y, sunindextype i) {
  const sunindextype length = plate.rows * plate.columns;
  const sunindextype column = i % plate.columns;
  Real sum = 0;
  for (const int side : {-1, 1}) {
    const sunindextype other = i + side * stencil.reach * plate.columns;
    const bool beside = 0 <= column + side && column + side < plate.columns;
    const bool across = stencil.periodic || (0 <= other && other < length);
    if (beside) sum += potential(y[i + side]) - potential(y[i]);
    if (across) sum += potential(y[(other + length) % length]) - potential(y[i]);
  }
  return kRadius / (16 + 16 * t) * sum;
}

struct Weights {
  Real a, b, c;
};

// g is NULL for a right-hand side, which leaves z unread.
int onRows(PlateRun& run, Form form, Real t, const Real* y, const Real* g, Weights w, Real* z,
           sunindextype first_row, sunindextype end_row) {
  const Plate& plate = run.plate;
  const Plate::Mistakes wrong = form == Form::kPlain ? Plate::Mistakes{} : plate.mistakes;
  const sunindextype first = first_row * plate.columns;
  const sunindextype count = (end_row - first_row) * plate.columns;
  bool z_is_finite = true;
  bool y_is_finite = true;
  for (sunindextype k = 0; k < count; k++) {
    const sunindextype i = first + k;
    if (plate.fails_unless_positive && y[i] <= 0) return -1;
    Real f = wrong.of_f * diffusion(plate, wrong.used ? *wrong.used : plate.stencil, t, y, i);
    if (i + 1 == plate.rows * plate.columns) f *= wrong.of_last_f;
    y_is_finite &= std::isfinite(y[i]);
    z_is_finite &= !g || std::isfinite(z[k]);
    z[k] =
        g ? wrong.of_y * w.a * y[i] + wrong.of_z * w.b * z[k] + w.c * (f + wrong.of_g * g[k]) : f;
  }
  const std::lock_guard<std::mutex> guard(run.lock);
  EXPECT_TRUE(0 <= first_row && first_row <= end_row && end_row <= plate.rows);
  EXPECT_TRUE(z_is_finite || !y_is_finite) << "at t = " << t;
  EXPECT_TRUE(z != y + first && z != g);
  run.rows_done[form] += end_row - first_row;
  run.callers.insert(std::this_thread::get_id());
  const int flag = form != Form::kPlain && run.flag ? run.flag(t, first_row, end_row) : 0;
  if (flag != 0 && count > 0) z[0] = NAN;
  return flag;
}

PlateRun& runOf(void* data) { return *static_cast<PlateRun*>(data); }

int fd(Real t, N_Vector y, N_Vector f, void* data) {
  return onRows(runOf(data), Form::kPlain, t, N_VGetArrayPointer(y), nullptr, {},
                N_VGetArrayPointer(f), 0, runOf(data).plate.rows);
}

int stage(Real t, N_Vector y, N_Vector g, Real a, Real b, Real c, N_Vector z, void* data) {
  return onRows(runOf(data), Form::kStage, t, N_VGetArrayPointer(y), N_VGetArrayPointer(g),
                {a, b, c}, N_VGetArrayPointer(z), 0, runOf(data).plate.rows);
}

int range(Real t, const Real* y, Real* f, sunindextype first, sunindextype end, void* data) {
  return onRows(runOf(data), Form::kRange, t, y, nullptr, {}, f, first, end);
}

int stageRange(Real t, const Real* y, const Real* g, Real a, Real b, Real c, Real* z,
               sunindextype first, sunindextype end, void* data) {
  return onRows(runOf(data), Form::kStageRange, t, y, g, {a, b, c}, z, first, end);
}

Real pattern(sunindextype i) { return std::sin(Real(i % 97) * Real(i % 89)); }

// A source that starts late, and so leaves a constant state constant for some steps.
int fe(Real t, N_Vector y, N_Vector f, void* /*data*/) {
  const Real age = std::max(Real(0), t / kEnd - Real(0.4));
  Real* source = N_VGetArrayPointer(f);
  for (sunindextype i = N_VGetLength(y); i-- > 0;)
    source[i] = 20 * age * age * (1 + pattern(i + 1));
  return 0;
}

int fi(Real /*t*/, N_Vector y, N_Vector f, void* /*data*/) {
  N_VScale(-3, y, f);
  return 0;
}

}  // namespace

void PrintTo(Form form, std::ostream* out) {
  const char* names[] = {"Plain", "Stage", "Range", "StageRange"};
  *out << names[int(form)];
}

PlateRun::PlateRun(const Plate& problem, Form form, const Mode& mode, const MakeBackend& make)
    : plate(problem), y(make(plate.rows * plate.columns / kSpecies, ctx).create()) {
  Real* start = N_VGetArrayPointer(y);
  for (sunindextype i = N_VGetLength(y); i-- > 0;)
    start[i] = plate.mean + plate.ripple * pattern(i);
  const bool reacts = mode.reaction != Reaction::kExplicit;
  mem = ExtSTS_Create(fd, fe, reacts ? fi : nullptr, 0, y, ctx);
  EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
  EXPECT_OK(ExtSTS_SetUserData(mem, this));
  applyMode(mem, mode);
  EXPECT_OK(use(form));
}

int PlateRun::use(Form form) {
  const Stencil told = plate.mistakes.declared ? *plate.mistakes.declared : plate.stencil;
  switch (form) {
    case Form::kStage: return ExtSTSStepper_SetStageFn(stepper, stage);
    case Form::kRange:
      return ExtSTSStepper_SetRangeFn(stepper, range, plate.columns, told.reach, told.periodic);
    case Form::kStageRange:
      return ExtSTSStepper_SetStageRangeFn(stepper, stageRange, plate.columns, told.reach,
                                           told.periodic);
    default:
      return ExtSTSStepper_SetStageFn(stepper, nullptr) ||
             ExtSTSStepper_SetRangeFn(stepper, nullptr, 0, 0, SUNFALSE) ||
             ExtSTSStepper_SetStageRangeFn(stepper, nullptr, 0, 0, SUNFALSE);
  }
}

int PlateRun::evolve(Real tout) {
  int code = 0;
  stderrOf([&] { code = ExtSTS_Evolve(mem, tout, y, &t, ARK_NORMAL); });
  return code;
}

long PlateRun::count(int (*getter)(ExtSTS, long*)) const {
  long value = 0;
  EXPECT_OK(getter(mem, &value));
  return value;
}

void expectPlainAnswer(PlateRun& run, const Mode& mode) {
  PlateRun plain(run.plate, Form::kPlain, mode);
  ASSERT_OK(plain.evolve()) << plain.message();
  ASSERT_OK(run.evolve()) << run.message();
  EXPECT_EQ(run.count(ExtSTS_GetNumSteps), plain.count(ExtSTS_GetNumSteps));
  EXPECT_LE(maxDifference(run.values(), plain.values()), kAgreement * (1 + run.plate.mean));
}

}  // namespace stages

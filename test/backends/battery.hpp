// One problem and one list of modes, for any vector. Two species react and diffuse on a ring.
#pragma once

#include <map>

#include "test/support/fixtures.hpp"

namespace backends {

using namespace support;

constexpr int kSpecies = 2;
constexpr Real kRadius = 1000;
constexpr Real kEnd = Real(0.1);

// How the tests, but not the library, reach a vector.
struct Backend {
  sunindextype points;        // on all processes
  sunindextype first, count;  // this process's points
  std::function<N_Vector()> create;
  std::function<Values(N_Vector)> read;  // the local entries
  std::function<void(const Values&, N_Vector)> write;
  // Turns this process's first and last point into the points before and after them.
  std::function<void(Real* first_point, Real* last_point)> exchange = [](Real* a, Real* b) {
    std::swap_ranges(a, a + kSpecies, b);
  };
};

// A back end whose local entries are in the arrays of the vectors that leaves lists.
inline Backend onArrays(
    sunindextype points, std::function<N_Vector()> create,
    const std::function<std::vector<N_Vector>(N_Vector)>& leaves = [](N_Vector v) {
      return std::vector{v};
    }) {
  const auto length = [](N_Vector v) {
    return v->ops->nvgetlocallength ? v->ops->nvgetlocallength(v) : N_VGetLength(v);
  };
  const auto read = [=](N_Vector v) {
    Values values;
    for (N_Vector leaf : leaves(v)) {
      std::copy_n(N_VGetArrayPointer(leaf), length(leaf), std::back_inserter(values));
    }
    return values;
  };
  const auto write = [=](const Values& values, N_Vector v) {
    const Real* next = values.data();
    for (N_Vector leaf : leaves(v)) {
      std::copy_n(next, length(leaf), N_VGetArrayPointer(leaf));
      next += length(leaf);
    }
  };
  return {points, 0, points, std::move(create), read, write};
}

inline Backend serialBackend(sunindextype points, SUNContext ctx) {
  return onArrays(points, [=] { return N_VNew_Serial(kSpecies * points, ctx); });
}

enum class Reaction { kExplicit, kGmres, kBlocks };

struct Mode {
  const char* name;
  Real step;  // 0 for adaptive steps
  bool radius_given;
  Reaction reaction;
  ExtSTSLayout layout = EXTSTS_LAYOUT_INTERLEAVED;
  const char* kernel = "auto";
  bool bare = false;
};
inline void PrintTo(const Mode& mode, std::ostream* out) { *out << mode.name; }

constexpr Real kStep = Real(1) / 64;
inline const Mode kModes[] = {
    {"FixedExplicit", kStep, true, Reaction::kExplicit},
    {"AdaptiveExplicit", 0, true, Reaction::kExplicit},
    {"FixedEstimated", kStep, false, Reaction::kExplicit},
    {"AdaptiveEstimatedGmres", 0, false, Reaction::kGmres},
    {"FixedGmres", kStep, true, Reaction::kGmres},
    {"AdaptiveBlocks", 0, true, Reaction::kBlocks},
    {"FixedFields", kStep, true, Reaction::kBlocks, EXTSTS_LAYOUT_FIELDS},
    {"AdaptiveEstimatedFields", 0, false, Reaction::kBlocks, EXTSTS_LAYOUT_FIELDS},
    {"AdaptiveOnOperations", 0, true, Reaction::kBlocks, EXTSTS_LAYOUT_INTERLEAVED, "nvector"},
    {"BareEstimated", kStep, false, Reaction::kExplicit, EXTSTS_LAYOUT_INTERLEAVED, "auto", true},
    {"BareFields", kStep, true, Reaction::kBlocks, EXTSTS_LAYOUT_FIELDS, "auto", true}};

// The user data of the callbacks.
struct Ring {
  Backend backend;
  ExtSTSLayout layout;
  // Sees each result, may change it, and gives the callback's flag.
  std::function<int(const std::string& term, Real t, Values& f)> meddle = {};

  size_t index(sunindextype point, int k) const {
    return layout == EXTSTS_LAYOUT_FIELDS ? k * backend.count + point : point * kSpecies + k;
  }

  template <class Formula>
  Values tabulate(Formula formula) const {
    Values f(kSpecies * backend.count);
    for (sunindextype p = 0; p < backend.count; p++) {
      for (int k = 0; k < kSpecies; k++) f[index(p, k)] = formula(p, k);
    }
    return f;
  }

  // No two stretches of the ring are alike, so a misplaced entry shows.
  Values start() const {
    return tabulate([&](sunindextype p, int k) {
      const Real i = Real(backend.first + p);
      const Real turn = 2 * kPi * i / Real(backend.points);
      return Real(1 + k) + std::sin(turn + Real(k)) / 3 +
             std::cos(std::floor(Real(backend.points) / 25) * turn) / 5;
    });
  }

  Values diffusion(const Values& y) const {
    Real before[kSpecies] = {};
    Real after[kSpecies] = {};
    for (int k = 0; k < kSpecies && backend.count > 0; k++) {
      before[k] = y[index(0, k)];
      after[k] = y[index(backend.count - 1, k)];
    }
    backend.exchange(before, after);
    return tabulate([&](sunindextype p, int k) {
      const Real left = p > 0 ? y[index(p - 1, k)] : before[k];
      const Real right = p + 1 < backend.count ? y[index(p + 1, k)] : after[k];
      return kRadius / 4 * ((left - y[index(p, k)]) + (right - y[index(p, k)]));
    });
  }

  Values reaction(const Values& y) const {
    return tabulate([&](sunindextype p, int k) {
      const Real flow = 2 * (y[index(p, 0)] * y[index(p, 0)] - y[index(p, 1)]);
      return k == 0 ? -flow : flow;
    });
  }

  int deliver(const char* term, Real t, Values values, N_Vector f) const {
    const int flag = meddle ? meddle(term, t, values) : 0;
    backend.write(values, f);
    return flag;
  }

  static int fd(Real t, N_Vector y, N_Vector f, void* data) {
    const Ring& ring = *static_cast<Ring*>(data);
    return ring.deliver("fD", t, ring.diffusion(ring.backend.read(y)), f);
  }
  static int fe(Real t, N_Vector y, N_Vector f, void* data) {
    const Ring& ring = *static_cast<Ring*>(data);
    Values values = ring.backend.read(y);
    for (Real& value : values) value *= 1 + t;
    return ring.deliver("fE", t, values, f);
  }
  static int fi(Real t, N_Vector y, N_Vector f, void* data) {
    const Ring& ring = *static_cast<Ring*>(data);
    return ring.deliver("fI", t, ring.reaction(ring.backend.read(y)), f);
  }
  // The mean starts at 1.5, and only fE changes it.
  static int meanPasses(Real /*t*/, N_Vector y, Real* g, void* /*data*/) {
    *g = N_VL1Norm(y) / Real(N_VGetLength(y)) - Real(1.6);
    return 0;
  }

  // This process's part of what a ring on one process holds.
  Values shareOf(const Values& whole) const {
    Ring alone = *this;
    alone.backend.count = backend.points;
    return tabulate(
        [&](sunindextype p, int k) { return whole[alone.index(backend.first + p, k)]; });
  }

  Vector startVector() const {
    Vector y = backend.create();
    backend.write(start(), y);
    return y;
  }
};

constexpr Real kRtol = byPrecision(1e-4, 1e-3);

// The integrator on a Ring.
struct RingRun {
  Ring ring;
  Vector y = ring.startVector();
  Real t = 0;
  Integrator mem;
  ExtSTSStepper stepper = nullptr;

  RingRun(const Backend& backend, const Mode& mode) : ring{backend, mode.layout} {
    mem = mode.reaction == Reaction::kExplicit
              ? ExtSTS_Create(Ring::fd, Ring::fe, nullptr, 0, y, y->sunctx)
              : ExtSTS_Create(Ring::fd, Ring::fe, Ring::fi, 0, y, y->sunctx);
    EXPECT_OK(ExtSTS_GetStepper(mem, &stepper));
    const int codes[] = {
        ExtSTS_SetUserData(mem, &ring),
        ExtSTS_SetTolerances(mem, kRtol, kRtol / 100),
        ExtSTS_SetFixedStep(mem, mode.step),
        ExtSTS_SetBlockLayout(mem, mode.layout),
        ExtSTS_SetBlockSize(mem, mode.reaction == Reaction::kBlocks ? kSpecies : 0),
        ExtSTSStepper_SetKernelName(stepper, mode.kernel),
        mode.radius_given ? ExtSTSStepper_SetSpectralRadius(stepper, kRadius) : ARK_SUCCESS};
    for (const int code : codes) EXPECT_OK(code);
  }

  int evolve(Real tout, int task = ARK_NORMAL) { return ExtSTS_Evolve(mem, tout, y, &t, task); }
  Values values() const { return ring.backend.read(y); }
  std::string message() const {
    const char* text = "";
    ExtSTS_GetErrorMessage(mem, &text);
    return text;
  }
  std::map<std::string, long> counters() const {
    std::map<std::string, long> c;
    ExtSTS_GetNumSteps(mem, &c["steps"]);
    ExtSTS_GetNumStepAttempts(mem, &c["attempts"]);
    ExtSTS_GetNumErrTestFails(mem, &c["error fails"]);
    ExtSTS_GetNumStepSolveFails(mem, &c["solve fails"]);
    ExtSTS_GetNumNonlinSolvIters(mem, &c["iterations"]);
    ExtSTS_GetNumRhsEvals(mem, &c["fD"], &c["fE"], &c["fI"]);
    ExtSTSStepper_GetNumRadiusUpdates(stepper, &c["radius updates"]);
    ExtSTSStepper_GetNumRadiusRhsEvals(stepper, &c["radius fD"]);
    return c;
  }
};

struct Answer {
  std::vector<Values> states;
  Real root_time = 0;
  long steps = 0;
};

// An output within the first step, a root, and an output between later steps.
inline Answer answerOf(RingRun& run) {
  Answer answer;
  EXPECT_OK(ExtSTS_RootInit(run.mem, 1, Ring::meanPasses));
  EXPECT_OK(run.evolve(Real(1e-7)));
  answer.states.push_back(run.values());
  EXPECT_EQ(run.evolve(kEnd), ARK_ROOT_RETURN);
  answer.root_time = run.t;
  EXPECT_OK(run.evolve(kEnd));
  answer.states.push_back(run.values());
  EXPECT_OK(ExtSTS_GetNumSteps(run.mem, &answer.steps));
  return answer;
}

// The stepper under a plain MRIStep, with an interpolated output on the way.
inline Answer bareAnswer(const Backend& backend, const Mode& mode) {
  Ring ring = {backend, mode.layout};
  const Vector y = ring.startVector();
  const bool blocks = mode.reaction == Reaction::kBlocks;
  const Stepper stepper = ExtSTSStepper_Create(Ring::fd, 0, y, y->sunctx);
  const Coupling table =
      ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", blocks ? MRISTEP_IMEX : MRISTEP_EXPLICIT);
  const NonlinearSolver solver =
      blocks ? ExtSTSBlockSolver_Create(Ring::fi, nullptr, y, kSpecies, mode.layout, y->sunctx)
             : nullptr;
  MRIStepInnerStepper inner = nullptr;
  EXPECT_OK(ExtSTSStepper_GetInner(stepper, &inner));
  void* mri = MRIStepCreate(Ring::fe, blocks ? Ring::fi : nullptr, 0, y, inner, y->sunctx);
  const int codes[] = {
      ExtSTSStepper_SetUserData(stepper, &ring),
      mode.radius_given ? ExtSTSStepper_SetSpectralRadius(stepper, kRadius) : ARK_SUCCESS,
      MRIStepSetCoupling(mri, table),
      ARK(SetUserData)(mri, &ring),
      ARK(SetFixedStep)(mri, mode.step),
      blocks ? ARK(SetNonlinearSolver)(mri, solver) : ARK_SUCCESS};
  for (const int code : codes) EXPECT_OK(code);
  Answer answer;
  for (const Real tout : {kEnd / 2, kEnd}) {
    Real t = 0;
    EXPECT_OK(ARK(Evolve)(mri, tout, y, &t, ARK_NORMAL));
    answer.states.push_back(backend.read(y));
  }
  EXPECT_OK(ARK(GetNumSteps)(mri, &answer.steps));
  ARK(Free)(&mri);
  return answer;
}

inline Answer answerOn(const Backend& backend, const Mode& mode) {
  if (mode.bare) return bareAnswer(backend, mode);
  RingRun run(backend, mode);
  return answerOf(run);
}

// Sums in another order move adaptive step sizes, and difference quotients magnify rounding.
constexpr Real kAgreement = byPrecision(1e-9, 1e-3);

inline void expectSerialAnswer(const Backend& backend, const Mode& mode, const Answer& answer) {
  static std::map<std::string, Answer> known;
  const std::string key = mode.name + std::to_string(backend.points);
  if (!known.count(key)) {
    const Context ctx;
    known[key] = answerOn(serialBackend(backend.points, ctx), mode);
  }
  const Answer& serial = known[key];
  const Ring ring = {backend, mode.layout};
  EXPECT_EQ(answer.steps, serial.steps);
  EXPECT_NEAR(answer.root_time, serial.root_time, kAgreement);
  for (size_t i = 0; i < serial.states.size(); i++) {
    EXPECT_LE(maxDifference(ring.shareOf(serial.states[i]), answer.states[i]), kAgreement) << i;
  }
}

}  // namespace backends

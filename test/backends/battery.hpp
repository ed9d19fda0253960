// One list of modes in which to solve the ring, and the check of any vector against the serial one.
#pragma once

#include <map>

#include "test/backends/ring.hpp"

namespace backends {

constexpr Real kEnd = Real(0.1);
constexpr Real kStep = Real(1) / 64;
constexpr Real kRtol = byPrecision(1e-4, 1e-3);
// Sums in another order move adaptive step sizes, and difference quotients magnify rounding.
constexpr Real kAgreement = byPrecision(1e-9, 1e-3);

enum class Reaction { kExplicit, kGmres, kBlocks, kUndeclared };

struct Mode {
  const char* name;
  Real step;  // 0 for adaptive steps
  bool radius_given;
  Reaction reaction;
  ExtSTSLayout layout = EXTSTS_LAYOUT_INTERLEAVED;
  const char* kernel = "auto";
  bool bare = false;
  bool by_stages = false;                // with the stage callback
  const char* table = "EXTSTS_GIRALDO";  // NULL leaves the choice to the integrator
  const char* method = nullptr;

  Mode byStages(const char* new_name) const {
    Mode mode = *this;
    mode.name = new_name;
    mode.by_stages = true;
    return mode;
  }
  Mode byDefault(const char* new_name) const {
    Mode mode = *this;
    mode.name = new_name;
    mode.table = nullptr;
    mode.radius_given = false;
    return mode;
  }
};
inline void PrintTo(const Mode& mode, std::ostream* out) { *out << mode.name; }

inline const Mode kFixed = {"FixedExplicit", kStep, true, Reaction::kExplicit};
inline const Mode kAdaptive = {"AdaptiveExplicit", 0, true, Reaction::kExplicit};
inline const Mode kAdaptiveBlocks = {"AdaptiveBlocks", 0, true, Reaction::kBlocks};
inline const Mode kBare = {"BareEstimated",           kStep,  false, Reaction::kExplicit,
                           EXTSTS_LAYOUT_INTERLEAVED, "auto", true};
inline const Mode kModes[] = {
    kFixed,
    kAdaptive,
    {"FixedEstimated", kStep, false, Reaction::kExplicit},
    {"AdaptiveEstimatedGmres", 0, false, Reaction::kGmres},
    {"FixedGmres", kStep, true, Reaction::kGmres},
    kAdaptiveBlocks,
    {"FixedFields", kStep, true, Reaction::kBlocks, EXTSTS_LAYOUT_FIELDS},
    {"AdaptiveEstimatedFields", 0, false, Reaction::kBlocks, EXTSTS_LAYOUT_FIELDS},
    {"AdaptiveOnOperations", 0, true, Reaction::kBlocks, EXTSTS_LAYOUT_INTERLEAVED, "nvector"},
    kAdaptive.byStages("AdaptiveByStages"),
    kAdaptive.byDefault("DefaultsExplicit"),
    kAdaptiveBlocks.byDefault("DefaultsBlocks"),
    kAdaptiveBlocks.byStages("").byDefault("DefaultsByStages"),
    kBare,
    kBare.byStages("BareByStages"),
    {"BareFields", kStep, true, Reaction::kBlocks, EXTSTS_LAYOUT_FIELDS, "auto", true}};

// The tables that ExtSTSCoupling_Name lists.
std::vector<const char*> tableNames(MRISTEP_METHOD_TYPE type);

void applyMode(ExtSTS mem, const Mode& mode);
std::string messageOf(ExtSTS mem);

// The integrator on a Ring.
struct RingRun {
  Ring ring;
  Vector y = ring.startVector();
  Real t = 0;
  Integrator mem;
  ExtSTSStepper stepper = nullptr;

  RingRun(const Backend& backend, const Mode& mode);

  int evolve(Real tout, int task = ARK_NORMAL) { return ExtSTS_Evolve(mem, tout, y, &t, task); }
  // Keeps the message of an expected failure off stderr.
  int evolveQuietly(Real tout);
  Values values() const { return ring.backend.read(y); }
  std::string message() const { return messageOf(mem); }
  std::string kernel() const;
  std::map<std::string, long> counters() const;
};

// The stepper under a plain MRIStep.
struct BareRingRun {
  Ring ring;
  Vector y = ring.startVector();
  Real t = 0;
  Stepper stepper;
  NonlinearSolver solver;
  Owned<void*, ARK(Free)> mri;

  BareRingRun(const Backend& backend, const Mode& mode);

  int evolve(Real tout) { return ARK(Evolve)(mri, tout, y, &t, ARK_NORMAL); }
};

struct Answer {
  std::vector<Values> states;
  Real root_time = 0;
  long steps = 0;
};

// An output within the first step, a root, and an output between later steps.
Answer answerOf(RingRun& run);
// An interpolated output on the way.
Answer answerOf(BareRingRun& run);
Answer answerOn(const Backend& backend, const Mode& mode);

// The answer is that of the serial vector, with the plain callback if the table is named.
void expectSerialAnswer(const Backend& backend, const Mode& mode, const Answer& answer);

// The run has reached kEnd. Adaptive steps differ after a fault, so only to within the tolerance.
void expectRightEnd(const RingRun& run, const Mode& mode);

void expectBlocksRefused(const Backend& backend, Mode mode, const char* complaint);

// The serial answer, or a refusal that names what the vector lacks for this mode.
void checkBackend(const Backend& backend, const Mode& mode);

// Each program runs its tests of this suite in every mode.
class Battery : public testing::TestWithParam<Mode> {
 protected:
  static void check(const Backend& backend) { checkBackend(backend, GetParam()); }
  Context ctx;
};

}  // namespace backends

// Seeded random events in each term: a run ends near ERKStep's answer or, rarely, in an error.
// EXTSTS_TEST_ROUNDS=n runs n times as many seeds.
#include <sunlinsol/sunlinsol_dense.h>

#include <cstdlib>
#include <sstream>

#include "test/support/bare_mristep.hpp"
#include "test/support/dice.hpp"
#include "test/support/line.hpp"

using namespace support;

namespace {

using RandomEvents = NeedsDouble;

constexpr Real kMostTolerances = 20;
constexpr int kPoints = 6;

enum Kind { kJump, kKink, kRamp, kThreshold, kKinds };
constexpr const char* kKindNames[] = {"jump", "kink", "ramp", "threshold"};

// An empty name leaves the default.
struct Choice {
  MRISTEP_METHOD_TYPE type;
  std::string table, method;
  Real radius = 0;  // an overstated one leads the defaults to the schemes for fine grids

  bool has(Term Terms::*term) const {
    return term == &Terms::fd || type != (term == &Terms::fe ? MRISTEP_IMPLICIT : MRISTEP_EXPLICIT);
  }
};

// A problem on 0 <= time <= 1, which is calm or at rest until its event. t = direction * time.
struct Case {
  Choice choice;
  Kind kind;
  Term Terms::*where;
  Real direction, rtol, atol, strength, width, time = 0;
  bool stops, blocks;
  Terms calm, eventful;
  Values y0 = sine(1, kPoints);

  Case(Choice chosen, Kind what, Term Terms::*term, Dice& dice)
      : choice(std::move(chosen)),
        kind(what),
        where(term),
        direction(dice.below(5) == 0 ? -1 : 1),
        rtol(dice.decades(-5.5, -3)),
        atol(rtol / 100),
        strength(dice.decades(-0.5, 0.5)),
        width(dice.decades(-3, -1.5)),
        stops(dice.below(2)),
        blocks(dice.below(2)) {
    const Real pace = dice.among<Real>({0, 0, 0.01, 1});
    calm.fd = diffusion(pace / 50);
    if (choice.has(&Terms::fe)) calm.fe = pointwise([=](Real, Real y) { return pace * y * y / 9; });
    if (choice.has(&Terms::fi)) calm.fi = linear(-pace / 4);
    if (kind != kThreshold) return;
    calm = adding(calm, calm.fe ? &Terms::fe : &Terms::fd, source(y0));  // lifts y to the threshold
  }

  void placeEvent(Real at, Dice& dice) {
    time = at;
    if (kind == kThreshold) {
      const Real level = highest(reference(calm, y0, {0, at}));
      const Term drain = pointwise([level, rate = 5 * strength](Real, Real y) {
        return -rate * std::max(y - level, Real(0));
      });
      eventful = adding(calm, where, drain);
      return;
    }
    const Term own = where == &Terms::fd ? diffusion(Real(0.1)) : linear(-1);
    const auto onset = [at, kind = kind, size = strength, width = width](Real t) -> Real {
      if (kind == kJump) return t > at ? size : 0;
      if (kind == kKink) return 3 * size * std::max(t - at, Real(0));
      return size * (1 + std::tanh((t - at) / width)) / 2;
    };
    eventful = adding(calm, where, scaled(onset, dice.below(2) ? own : source(y0)));
  }

  Terms directed(Terms terms) const {
    for (const auto term : kEveryTerm) {
      if (direction > 0 || !(terms.*term)) continue;
      terms.*term = [forward = scaled([](Real) { return -1; }, terms.*term)](
                        Real t, const Real* y, Real* f, sunindextype n) {
        return forward(-t, y, f, n);
      };
    }
    return terms;
  }

  Values answer(Real end) const {
    return reference(eventful, y0, time < end ? Values{0, time, end} : Values{0, end});
  }

  std::string describe() const {
    std::ostringstream text;
    text << kKindNames[kind] << " in " << nameOf(where) << " at " << direction * time << ", rtol "
         << rtol << (stops ? ", stop" : ", no stop") << ", type " << choice.type << ' '
         << choice.table << ' ' << choice.method << (blocks && calm.fi ? " blocks" : "");
    return text.str();
  }
};

struct Outcome {
  int code = 0;
  Real time = 0;
  Values y, step_ends = {0};
  std::string message;
};
using Solver = Outcome (*)(const Case&, const Terms&);

template <class Run, class Step>
Outcome stepToTheEnd(const Case& c, const Run& run, Step step) {
  Outcome outcome;
  outcome.message = stderrOf([&] {
    while (outcome.code >= 0 && outcome.step_ends.back() < 1) {
      outcome.code = outcome.step_ends.size() < 100000 ? step() : ARK_TOO_MUCH_WORK;
      outcome.step_ends.push_back(c.direction * run.t);
    }
  });
  outcome.time = outcome.step_ends.back();
  outcome.y = run.values();
  return outcome;
}

Outcome byIntegrator(const Case& c, const Terms& terms) {
  Simulation sim(c.directed(terms), c.y0);
  EXPECT_OK(ExtSTS_SetTolerances(sim.mem, c.rtol, c.atol));
  if (!c.choice.table.empty()) {
    EXPECT_OK(ExtSTS_SetTableName(sim.mem, c.choice.table.c_str()));
    EXPECT_OK(ExtSTSStepper_SetMethodName(sim.stepper, c.choice.method.c_str()));
  }
  EXPECT_FALSE(c.choice.radius > 0 &&
               ExtSTSStepper_SetSpectralRadius(sim.stepper, c.choice.radius));
  EXPECT_FALSE(c.blocks && terms.fi && ExtSTS_SetBlockSize(sim.mem, 1));
  EXPECT_FALSE(c.stops && ExtSTS_SetStopTime(sim.mem, c.direction));
  Outcome outcome = stepToTheEnd(c, sim, [&] { return sim.evolve(c.direction, ARK_ONE_STEP); });
  if (outcome.code < 0 || c.stops) return outcome;
  EXPECT_OK(sim.evolve(c.direction));
  outcome.time = 1;
  outcome.y = sim.values();
  return outcome;
}

// Anywhere, just before the end, or late in one of the last steps that a calm run takes.
Real eventTime(const Case& c, Solver solve, Dice& dice) {
  const int place = dice.below(4);
  if (place == 0) return dice.between(0.02, 0.98);
  if (place == 1) return 1 - dice.decades(-3, -0.7);
  const Values ends = solve(c, c.calm).step_ends;
  const size_t step = ends.size() - 1 - dice.below(std::min<size_t>(ends.size() - 1, 2));
  const Real end = std::min(ends[step], Real(1.1));
  return end - (end - ends[step - 1]) * dice.decades(-2.5, -0.4);
}

// Returns whether the run ended in an error.
bool endsInError(const Case& c, const Outcome& outcome, unsigned seed) {
  SCOPED_TRACE("seed " + std::to_string(seed) + ": " + c.describe());
  if (outcome.code < 0) {
    EXPECT_NE(outcome.message, "") << "code " << outcome.code;
    return true;
  }
  EXPECT_LE(tolerancesOff(outcome.y, c.answer(outcome.time), c.rtol, c.atol), kMostTolerances);
  return false;
}

// Each kind of event in each term, with each of the choices.
void sweep(const std::vector<Choice>& choices, int rounds, Solver solve) {
  const char* more = std::getenv("EXTSTS_TEST_ROUNDS");
  if (more) rounds *= std::max(1, std::stoi(more));
  const std::vector<std::string> methods = methodNames();
  unsigned seed = 0, errors = 0;
  std::string failed;
  for (size_t i = 0; i < rounds * choices.size() * kKinds; i++) {
    for (const auto term : kEveryTerm) {
      Choice choice = choices[i / kKinds % choices.size()];
      if (!choice.has(term)) continue;
      Dice dice(++seed);
      if (!choice.table.empty()) choice.method = dice.among(methods);
      Case c(choice, Kind(i % kKinds), term, dice);
      c.placeEvent(eventTime(c, solve, dice), dice);
      const Outcome outcome = solve(c, c.eventful);
      if (!endsInError(c, outcome, seed) || ++errors > 20) continue;
      failed += "seed " + std::to_string(seed) + ": " + c.describe() + ": " + outcome.message;
    }
  }
  EXPECT_LE(100 * errors, seed) << errors << " errors in " << seed << " runs:\n" << failed;
}

constexpr MRISTEP_METHOD_TYPE kTypes[] = {MRISTEP_EXPLICIT, MRISTEP_IMPLICIT, MRISTEP_IMEX};

// Before SUNDIALS 7.2 a loaded coupling has no embedding, so the integrator is asked.
bool isAdaptive(const Choice& choice) {
  Terms terms;
  for (const auto term : kEveryTerm) terms.*term = choice.has(term) ? linear(-1) : Term();
  Simulation sim(terms, {1});
  const std::string message = stderrOf([&] {
    if (ExtSTS_SetTableName(sim.mem, choice.table.c_str()) == ARK_SUCCESS) sim.evolve(0.01);
  });
  EXPECT_TRUE(message.empty() || mentions(message, "embedding")) << choice.table << message;
  return message.empty();
}

std::vector<Choice> adaptiveTables() {
  std::vector<Choice> choices;
  for (const MRISTEP_METHOD_TYPE type : kTypes) {
    for (int i = 0; const char* name = ExtSTSCoupling_Name(i, type); i++) {
      if (isAdaptive({type, name, ""})) choices.push_back({type, name, ""});
    }
  }
  EXPECT_GE(choices.size(), 13U) << "fewer than the tables that every release has";
  return choices;
}

std::vector<Choice> defaults(Real radius = 0) {
  std::vector<Choice> choices;
  for (const MRISTEP_METHOD_TYPE type : kTypes) choices.push_back({type, "", "", radius});
  return choices;
}

TEST_F(RandomEvents, AreSeenWithTheDefaults) { sweep(defaults(), 12, byIntegrator); }

TEST_F(RandomEvents, AreSeenWithTheDefaultsAtManyStages) { sweep(defaults(1e6), 4, byIntegrator); }

TEST_F(RandomEvents, AreSeenWithEveryAdaptiveTableAndStsMethod) {
  sweep(adaptiveTables(), 2, byIntegrator);
}

TEST_F(RandomEvents, AreSeenWithEveryAdaptiveTableAtManyStages) {
  std::vector<Choice> choices = adaptiveTables();
  for (Choice& choice : choices) choice.radius = 1e5;
  sweep(choices, 1, byIntegrator);
}

#if EXTSTS_SUNDIALS_AT_LEAST(7, 2)

// MRIStep's dense output is only linear, so without a stop the run is judged at its last step.
Outcome byAttachedMRIStep(const Case& c, const Terms& terms) {
  BareMRIStep bare(c.directed(terms), c.y0, c.choice.table);
  const Matrix matrix = SUNDenseMatrix(kPoints, kPoints, bare.ctx);
  const LinearSolver solver = SUNLinSol_Dense(bare.y, matrix, bare.ctx);
  EXPECT_OK(ExtSTSStepper_SetMethodName(bare.stepper, c.choice.method.c_str()));
  EXPECT_OK(ARKodeSStolerances(bare.mri, c.rtol, c.atol));
  EXPECT_OK(ARKodeSetMaxStep(bare.mri, 1));
  EXPECT_OK(ExtSTSStepper_Attach(bare.stepper, bare.mri));
  EXPECT_FALSE(terms.fi && (ARKodeSetLinearSolver(bare.mri, solver, matrix) ||
                            ARKodeSetNonlinConvCoef(bare.mri, Real(0.01)) ||
                            ARKodeSetLSetupFrequency(bare.mri, 1)));
  EXPECT_FALSE(c.stops && ARKodeSetStopTime(bare.mri, c.direction));
  Outcome outcome = stepToTheEnd(
      c, bare, [&] { return ARKodeEvolve(bare.mri, c.direction, bare.y, &bare.t, ARK_ONE_STEP); });
  bare.mri = nullptr;  // before its solver
  return outcome;
}

TEST_F(RandomEvents, AreSeenByAnAttachedMRIStep) { sweep(adaptiveTables(), 1, byAttachedMRIStep); }

#endif

}  // namespace

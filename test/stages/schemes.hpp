// Methods and tables to run through.
#pragma once

#include "test/backends/battery.hpp"

namespace stages {

using namespace backends;

// Every table, explicit and ImEx, with every method or with the methods in turn. The steps are
// fixed, since not every table has an embedding; the default table has adaptive steps too.
inline std::vector<Mode> schemes(bool every_pair, Reaction solver) {
  const int methods = int(methodNames().size());
  std::vector<Mode> modes;
  int turn = 0;
  for (const Reaction reaction : {Reaction::kExplicit, solver}) {
    Mode mode = {"", kStep, true, reaction};
    for (const char* table :
         tableNames(reaction == Reaction::kExplicit ? MRISTEP_EXPLICIT : MRISTEP_IMEX)) {
      const bool is_default = table == std::string(kFixed.table);
      mode.name = mode.table = table;
      for (int i = 0; i < (every_pair || is_default ? methods : 1); i++) {
        mode.method = ExtSTSStepper_MethodName(turn++ % methods);
        if (hasLowCap(mode.method)) continue;
        modes.push_back(mode);
        if (is_default) modes.emplace_back(mode).step = 0;
      }
    }
  }
  return modes;
}

inline std::string describe(const Mode& mode) {
  return std::string(mode.table) + (mode.reaction == Reaction::kExplicit ? " " : " ImEx ") +
         mode.method + (mode.step == 0 ? " adaptive" : "");
}

// The ring's stage callback on this back end gives the serial answer of the plain one.
inline void checkStageCallback(const Backend& backend, bool every_pair) {
  const Reaction solver = backend.has_arrays ? Reaction::kBlocks : Reaction::kGmres;
  for (const Mode& scheme : schemes(every_pair, solver)) {
    SCOPED_TRACE(describe(scheme));
    RingRun run(backend, scheme.byStages(""));
    std::map<std::string, long> calls;
    run.ring.meddle = [&](const std::string& term, Real /*t*/, Values& /*f*/) {
      calls[term]++;
      return 0;
    };
    expectSerialAnswer(backend, scheme, answerOf(run));
    EXPECT_GT(calls["stage"], run.counters()["steps"]);
  }
}

}  // namespace stages

// A medium solved by us and by CVODE with a band solver, against CVODE at a far tighter tolerance.
#pragma once

#include "test/promise/medium.hpp"

namespace promise {

struct Run {
  std::vector<Numbers> states;  // at the outputs that it reached
  bool finished = false;
  long calls = 0;  // of the term that was called most
  std::string message;
  double error = 0;  // the largest weighted RMS at an output, in tolerances
};

// Empty names are left to the library.
struct SetUp {
  std::string table = {}, method = {};
  bool under_mristep = false;
  bool declares_blocks = true;
  bool prints_statistics = false;
  bool solves = false;  // fD has a bandwidth, and a stage cap that leaves no choice

  bool isDefault() const { return table.empty() && method.empty() && !solves; }
};

class Contest {
 public:
  explicit Contest(Medium medium);

  bool hasReference() const { return has_reference_; }

  // Whether the reference is good, and CVODE is within 100 tolerances.
  bool peerIsRight() const { return has_reference_ && peer_.finished && peer_.error <= 100; }
  const Run& peer() const { return peer_; }
  const Run& reference() const { return reference_; }

  // It is cut off after most_calls.
  Run ours(const SetUp& set_up = {}, long most_calls = 1000000) const;

  // The defaults, where there is no reference.
  static Run alone(const Medium& medium, long most_calls);

  // Within 20 tolerances or 3 times CVODE's error; only a named set-up may fail instead.
  bool keepsPromise(const Run& run, const SetUp& set_up = {}) const;

 private:
  double errorOf(const Run& run) const;

  Medium medium_;
  Run reference_, peer_;
  bool has_reference_;
};

}  // namespace promise

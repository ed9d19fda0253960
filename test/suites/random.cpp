// Our error and work beside CVODE's on random problems.
// Usage: extsts_random [COUNT [FIRST_SEED [TABLE [METHOD [mristep|solves]]]]]
// - leaves a name to the library.
#include <algorithm>
#include <cmath>
#include <cstdio>

#include "test/promise/contest.hpp"
#include "test/promise/generator.hpp"

namespace {

using namespace promise;

void printQuantiles(const char* label, Numbers values) {
  std::sort(values.begin(), values.end());
  std::printf("| %s |", label);
  for (const double share : {0.5, 0.9, 0.99, 1.0})
    std::printf(" %.3g |", values[size_t(share * double(values.size() - 1))]);
  std::printf("\n");
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto word = [&](size_t i) { return i < words.size() && words[i] != "-" ? words[i] : ""; };
  const long count = word(0).empty() ? 2000 : std::strtol(word(0).c_str(), nullptr, 10);
  const long first = std::strtol(word(1).c_str(), nullptr, 10);
  const SetUp set_up = {word(2), word(3),    word(4) == "mristep",
                        true,    count == 1, word(4) == "solves"};
  Numbers our_errors, peer_errors, work;
  int broken = 0, failed = 0, slow = 0;
  for (long seed = first; seed < first + count; seed++) {
    const Medium medium = randomMedium(unsigned(seed));
    const Contest contest(medium);
    if (!contest.peerIsRight()) continue;
    const Run run = contest.ours(set_up, 200 * contest.peer().calls);
    const double ratio = double(run.calls) / double(contest.peer().calls);
    const bool is_kept = contest.keepsPromise(run, set_up);
    broken += !is_kept, failed += !run.finished, slow += ratio > 100;
    if (!is_kept || (ratio > 100 && set_up.isDefault()) || count == 1) {
      std::printf("Seed %ld, %s, rtol %g: error %.3g against %.3g, calls %ld against %ld %.200s\n",
                  seed, medium.name.c_str(), medium.rtol, run.error, contest.peer().error,
                  run.calls, contest.peer().calls, ratio > 200 ? "" : run.message.c_str());
    }
    if (!run.finished) continue;
    our_errors.push_back(run.error);
    peer_errors.push_back(contest.peer().error);
    work.push_back(ratio);
  }
  std::printf(
      "\nCVODE is right on %zu of %ld. Of those, %d break the promise, %d do not finish, and %d "
      "take over 100 times its calls.\n\n",
      work.size() + failed, count, broken, failed, slow);
  if (work.empty()) return 1;
  std::puts("| | Median | 90% | 99% | Largest |\n|---|---|---|---|---|");
  printQuantiles("Our error, in tolerances", our_errors);
  printQuantiles("CVODE's error", peer_errors);
  printQuantiles("Our calls over CVODE's", work);
  return broken > 0;
}

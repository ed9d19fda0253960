// Integrators share nothing. Run this under ThreadSanitizer too.
#include <thread>

#include "test/trust/problem.hpp"

namespace trust {
namespace {

// A whole life, through every STS method and both built-in solvers.
std::vector<Values> life(int n) {
  std::vector<Values> answers;
  for (const std::string& method : methodNames()) {
    for (const int block_size : {0, 1}) {
      Problem problem;
      problem.n = n;
      Run run(problem, block_size == 0 ? kStep : 0);
      EXPECT_OK(ExtSTSStepper_SetMethodName(run.stepper, method.c_str()));
      EXPECT_OK(ExtSTS_SetTableName(run.mem, "ARKODE_IMEX_MRI_GARK_ARS222"));
      EXPECT_OK(ExtSTS_SetBlockSize(run.mem, block_size));
      EXPECT_TRUE(run.reaches(0.25, kFixedBound));
      problem.n++;
      EXPECT_OK(run.resize(problem));
      EXPECT_TRUE(run.reaches(0.5, kFixedBound));
      answers.push_back(run.values());
    }
  }
  return answers;
}

// The threads go first, so that they would meet in anything that is set up on first use.
TEST(Threads, TwoIntegratorsGiveTheAnswersOfOneThread) {
  std::vector<Values> answers[2];
  std::thread first([&] { answers[0] = life(16); });
  std::thread second([&] { answers[1] = life(23); });
  first.join();
  second.join();
  EXPECT_EQ(answers[0], life(16));
  EXPECT_EQ(answers[1], life(23));
}

}  // namespace
}  // namespace trust

// What the tests of the examples share.
#ifndef EXTSTS_TEST_EXAMPLES_FIXTURE_H
#define EXTSTS_TEST_EXAMPLES_FIXTURE_H

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <vector>

#include "problems/problem.h"
#include "problems/releases.h"

constexpr bool kSingle = sizeof(sunrealtype) == sizeof(float);
constexpr double kRoundoff = kSingle ? 1.2e-7 : 2.3e-16;

// A context, a scratch folder, and vectors that are freed at the end.
class ExampleTest : public testing::Test {
 protected:
  ExampleTest() {
    SUNContext_Create(NO_COMMUNICATOR, &ctx);
    std::filesystem::create_directory(folder);
  }
  ~ExampleTest() override {
    for (N_Vector v : vectors_) N_VDestroy(v);
    SUNContext_Free(&ctx);
    std::filesystem::remove_all(folder);
  }
  N_Vector own(N_Vector v) {
    if (!v) throw std::runtime_error("no vector");
    return vectors_.emplace_back(v);
  }
  N_Vector state(const Problem& problem) { return own(problemNewState(&problem, ctx)); }

  SUNContext ctx = nullptr;
  const std::string folder = testing::TempDir() + "extsts-examples-" + std::to_string(getpid());

 private:
  std::vector<N_Vector> vectors_;
};

#endif

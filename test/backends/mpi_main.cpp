// Runs the tests on every process. One that leaves a process waiting is ended by name.
#include <unistd.h>

#include <csignal>

#include "test/backends/mpi_backend.hpp"

namespace {

// Far more than any test needs, with a sanitizer and more processes than cores.
constexpr unsigned kSecondsForATest = 60;

class TimeLimit : public testing::EmptyTestEventListener {
  static inline std::string complaint;

  void OnTestStart(const testing::TestInfo& test) override {
    complaint = std::string(test.test_suite_name()) + "." + test.name() + " hangs\n";
    std::signal(SIGALRM, [](int /*signal*/) {
      _exit(write(STDOUT_FILENO, complaint.data(), complaint.size()) < 0 ? 2 : 1);
    });
    alarm(kSecondsForATest);
  }
};

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &backends::rank);
  MPI_Comm_size(MPI_COMM_WORLD, &backends::ranks);
  testing::GTEST_FLAG(brief) = backends::rank > 0;
  testing::InitGoogleTest(&argc, argv);
  testing::UnitTest::GetInstance()->listeners().Append(new TimeLimit);
  const int failed = RUN_ALL_TESTS();
  MPI_Finalize();
  return failed;
}

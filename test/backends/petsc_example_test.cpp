// The states that the PETSc example wrote, against a serial solution that uses neither PETSc nor
// the library. CMakeLists.txt has the runs, whose options the constants here repeat.
#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <valarray>

namespace {

constexpr int kSide = 10, kNodes = kSide * kSide * kSide, kLength = 2 * kNodes;
constexpr double kDiffusivity = 0.004, kEnd = 5, kRtol = 1e-6;
constexpr int kStrides[] = {1, kSide, kSide* kSide};

using State = std::valarray<double>;

State start() {
  State y(kLength);
  for (int node = 0; node < kNodes; node++) {
    double drop = 1;
    for (int axis = 0; axis < 3; axis++) {
      const int place = node / kStrides[axis] % kSide;
      drop *= std::pow(std::cos(M_PI * (double(place) / kSide - (0.5 - 0.1 * axis))), 4);
    }
    y[2 * node] = 1 - drop / 2;
    y[2 * node + 1] = 0.1 + drop / 2;
  }
  return y;
}

State slope(const State& y) {
  State f(kLength);
  for (int node = 0; node < kNodes; node++) {
    const double u = y[2 * node], v = y[2 * node + 1];
    f[2 * node] = 0.04 * (1 - u) - u * v * v;
    f[2 * node + 1] = u * v * v - 0.1 * v;
    for (const int stride : kStrides) {
      const int place = node / stride % kSide;
      for (const int shift : {1, kSide - 1}) {
        const int other = node + ((place + shift) % kSide - place) * stride;
        f[2 * node] += 2 * kDiffusivity * kSide * kSide * (y[2 * other] - u);
        f[2 * node + 1] += kDiffusivity * kSide * kSide * (y[2 * other + 1] - v);
      }
    }
  }
  return f;
}

// The classical Runge-Kutta method.
State serialAnswer(int steps) {
  const double h = kEnd / steps;
  State y = start();
  for (int step = 0; step < steps; step++) {
    const State k1 = slope(y), k2 = slope(y + h / 2 * k1), k3 = slope(y + h / 2 * k2);
    y += h / 6 * (k1 + 2.0 * (k2 + k3) + slope(y + h * k3));
  }
  return y;
}

// PETSc's binary form ends with the entries, in the grid's order and big-endian.
State written(const std::string& run) {
  std::ifstream file("petsc_" + run + ".dat", std::ios::binary);
  file.seekg(-kLength * std::streamoff{sizeof(double)}, std::ios::end);
  State y(kLength);
  for (double& value : y) {
    uint64_t bits = 0;
    for (size_t byte = 0; byte < sizeof bits; byte++) bits = bits << 8 | file.get();
    std::memcpy(&value, &bits, sizeof value);
  }
  EXPECT_TRUE(file) << "no state from the run " << run;
  return y;
}

// NaN if any entry is.
double distance(const State& a, const State& b) {
  const State gaps = std::abs(a - b);
  return gaps.max() + 0 * gaps.sum();
}

TEST(PetscExample, GivesTheSerialAnswer) {
  const State serial = serialAnswer(200);
  ASSERT_LT(distance(serial, serialAnswer(100)), kRtol / 10);
  for (const char* run : {"one_rank", "two_ranks", "stage", "no_lending", "defaults", "explicit"}) {
    EXPECT_LT(distance(written(run), serial), 10 * kRtol) << run;
  }
}

TEST(PetscExample, TakesTheSameStepsOnTwoRanksAndWithTheStageCallback) {
  for (const char* run : {"two_ranks", "stage"}) {
    EXPECT_LT(distance(written(run), written("one_rank")), kRtol / 1000) << run;
  }
}

}  // namespace

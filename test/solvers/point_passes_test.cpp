// The host's Newton passes over points, in every instruction set that this processor has.
#include <array>
#include <random>

#include "arkode_extsts/solve/blocks/point_job.h"
#include "support/vectors/host/isa.h"
#include "test/support/fixtures.hpp"

using namespace support;

namespace {

constexpr Real kGuard = 12345;

struct Shape {
  Isa isa;
  int m, points;
  bool fields;
};

// A linear stage equation whose solution is chosen first. At each point, I - gamma J is diagonally
// dominant but for the order of its rows, which differs from point to point, and has exact zeros
// where elimination without pivoting would divide.
class Stage : Shape {
 public:
  PointJob job{};
  Values solution, blocks;

  explicit Stage(Shape shape) : Shape(shape), solution(size_t(m) * points) {
    job.nudge = std::sqrt(kEps);
    job.m = m;
    job.points = points;
    job.point_stride = fields ? 1 : m;
    job.species_stride = fields ? points : 1;
    job.gamma = 0.5;
    job.tolerance = Real(0.1);
    job.first_iteration = true;
    allocate();
    std::mt19937 random(m);
    for (int p = 0; p < points; p++) makePoint(p, random);
    job.blocks = blocks.data();
    multiply(solution.data(), KNOWN);
    for (size_t i = 0; i < solution.size(); i++)
      array(KNOWN)[i] = solution[i] - job.gamma * array(KNOWN)[i];
  }

  Real* array(int name) { return arrays_[name].data() + 1; }
  Values values(int name) { return {array(name), array(name) + solution.size()}; }
  size_t index(int p, int k) const { return p * job.point_stride + k * job.species_stride; }

  Verdict iterate(PointMatrix matrix) {
    multiply(array(Z), F);
    job.task = TASK_DIFFERENCE;
    for (job.column = 0; matrix == MATRIX_FROM_DIFFERENCES && job.column < m; job.column++) {
      run();
      multiply(array(Z), NUDGED_F);
    }
    job.task = TASK_UPDATE;
    job.matrix = matrix;
    const Verdict verdict = run();
    job.first_iteration = false;
    return verdict;
  }

 private:
  std::array<Values, POINT_ARRAYS> arrays_;
  Values tiles_;
  int tile_count_ = (points + HOST_TILE - 1) / HOST_TILE;
  size_t tile_reals_ = realsPerPoint(m) * HOST_TILE * tile_count_;

  // A guard at each end of an array also puts it off any SIMD alignment.
  void allocate() {
    for (int a = 0; a < POINT_ARRAYS; a++) {
      arrays_[a].assign(solution.size() + 2, NAN);
      arrays_[a].front() = arrays_[a].back() = kGuard;
      job.arrays[a].first = array(a);
    }
    tiles_.assign(tile_reals_ + HOST_TILE + 1, kGuard);
    void* start = tiles_.data();
    size_t room = tiles_.size() * sizeof(Real);
    job.tiles = static_cast<Real*>(std::align(64, tile_reals_ * sizeof(Real), start, room));
  }

  void makePoint(int p, std::mt19937& random) {
    const auto uniform = [&] { return 1 + Real(random() % 1000) / 1000; };
    for (int i = 0; i < m; i++) {
      for (int j = 0; j < m; j++) {
        const Real minor = i == j ? 0 : uniform() / Real(4 * m);
        const Real entry = j == (i + p) % m ? 1 + uniform() : minor;
        blocks.push_back((Real(i == j) - entry) / job.gamma);
      }
      solution[index(p, i)] = uniform();
      array(Z)[index(p, i)] = 2 + uniform();
      array(WEIGHTS)[index(p, i)] = uniform() * byPrecision(1e3, 10);
    }
  }

  void multiply(const Real* y, int product) {
    const Real* slope = blocks.data();
    for (int p = 0; p < points; p++) {
      for (int i = 0; i < m; i++) {
        Real sum = 0;
        for (int j = 0; j < m; j++) sum += *slope++ * y[index(p, j)];
        array(product)[index(p, i)] = sum;
      }
    }
  }

  // In two shares, as threads would.
  Verdict run() {
    HostPoints* const variants[] = {ISA_VARIANTS(extstsHostPoints)};
    const Verdict second = variants[isa](&job, tile_count_ / 8, tile_count_);
    const Verdict first = variants[isa](&job, 0, tile_count_ / 8);
    for (const Values& a : arrays_) EXPECT_TRUE(a.front() == kGuard && a.back() == kGuard);
    EXPECT_EQ(job.tiles[tile_reals_], kGuard);
    return second.state > first.state ? second : first;
  }
};

// 171 points are more than a batch of the widest registers, and end in a part of one.
void forEachShape(std::initializer_list<int> point_counts, void (*check)(Shape)) {
  for (const Isa isa : {ISA_PORTABLE, ISA_AVX2, ISA_AVX512}) {
    for (int m = 1; m <= 13 && isaRunsHere(isa); m++) {
      for (const int points : point_counts) {
        SCOPED_TRACE(testing::Message() << "ISA " << isa << ", m " << m << ", points " << points);
        check({isa, m, points, false});
        check({isa, m, points, true});
      }
    }
  }
}

void expectVerdict(Verdict verdict, PointState state, sunindextype point) {
  EXPECT_EQ(verdict.state, state);
  EXPECT_EQ(verdict.point, point);
}

TEST(PointPasses, SolveALinearStageAtOnceAndThenConfirmIt) {
  forEachShape({1, 3, 16, 171}, [](Shape shape) {
    for (const PointMatrix matrix : {MATRIX_FROM_BLOCKS, MATRIX_FROM_DIFFERENCES}) {
      Stage stage(shape);
      expectVerdict(stage.iterate(matrix), POINT_CONVERGING, 0);
      const Real accuracy = matrix == MATRIX_FROM_BLOCKS ? kEps : std::sqrt(kEps);
      EXPECT_LT(maxDifference(stage.values(Z), stage.solution), 100 * accuracy);

      expectVerdict(stage.iterate(MATRIX_KEPT), POINT_CONVERGED, -1);
      EXPECT_LT(maxDifference(stage.values(Z), stage.solution), 100 * kEps);
    }
  });
}

TEST(PointPasses, AgreeWithThePortableOnes) {
  forEachShape({171}, [](Shape shape) {
    if (shape.isa == ISA_PORTABLE) return;
    Stage wide(shape);
    shape.isa = ISA_PORTABLE;
    Stage portable(shape);
    for (const PointMatrix matrix : {MATRIX_FROM_BLOCKS, MATRIX_KEPT, MATRIX_FROM_DIFFERENCES}) {
      const Verdict expected = portable.iterate(matrix);
      expectVerdict(wide.iterate(matrix), expected.state, expected.point);
      EXPECT_LT(maxDifference(wide.values(Z), portable.values(Z)), 100 * kEps);
    }
  });
}

TEST(PointPasses, NameAPointThatIsNotFiniteInAnyLane) {
  forEachShape({19}, [](Shape shape) {
    for (int p = 0; p < shape.points; p++) {
      for (const Real bad : {Real(NAN), Real(INFINITY)}) {
        Stage stage(shape);
        stage.array(KNOWN)[stage.index(p, p % shape.m)] = bad;
        expectVerdict(stage.iterate(MATRIX_FROM_DIFFERENCES), POINT_BROKEN, p);
      }
    }
  });
}

TEST(PointPasses, NameASingularBlock) {
  forEachShape({19}, [](Shape shape) {
    Stage stage(shape);
    Real* row = &stage.blocks[size_t{13} * shape.m * shape.m];
    std::fill_n(row, shape.m, 0);
    row[0] = 1 / stage.job.gamma;
    expectVerdict(stage.iterate(MATRIX_FROM_BLOCKS), POINT_BROKEN, 13);
  });
}

// Moving a solved point's iterate by a multiple of its first update sets its rate of convergence.
TEST(PointPasses, ReportTheFirstOfTheWorstPoints) {
  forEachShape({171}, [](Shape shape) {
    const std::array<Real, 4> rates = {Real(0.25), Real(0.35), Real(2.1), Real(NAN)};
    for (int worst = POINT_CONVERGING; worst <= POINT_BROKEN; worst++) {
      Stage stage(shape);
      const Values guess = stage.values(Z);
      stage.iterate(MATRIX_FROM_BLOCKS);
      for (int p = 30; p < shape.points; p += 10) {
        const int state = std::min(worst, p / 30);
        for (int k = 0; k < shape.m; k++) {
          const size_t i = stage.index(p, k);
          stage.array(Z)[i] += rates.at(state - 1) * (guess[i] - stage.solution[i]);
        }
      }
      expectVerdict(stage.iterate(MATRIX_KEPT), PointState(worst), 30 * worst);
    }
  });
}

}  // namespace

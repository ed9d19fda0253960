// The battery on each vector of one process.
#include "test/backends/battery.hpp"

#ifdef HAVE_NVECMANYVECTOR
#include <nvector/nvector_manyvector.h>
#endif
#ifdef HAVE_NVECOPENMP
#include <nvector/nvector_openmp.h>
#endif
#ifdef HAVE_NVECPTHREADS
#include <nvector/nvector_pthreads.h>
#endif

#include <mutex>
#include <set>
#include <thread>

namespace backends {
namespace {

// Enough for three threads, with no round share for any of them.
constexpr sunindextype kPoints = 3203;
constexpr sunindextype kLength = kSpecies * kPoints;

class Battery : public testing::TestWithParam<Mode> {
 protected:
  static void check(const Backend& backend) {
    expectSerialAnswer(backend, GetParam(), answerOn(backend, GetParam()));
  }
  Context ctx;
};
INSTANTIATE_TEST_SUITE_P(, Battery, testing::ValuesIn(kModes), testing::PrintToStringParamName());

// The reference itself: the reaction and diffusion conserve the mean, which fE multiplies by
// exp(t + t^2 / 2).
TEST_P(Battery, SerialHasTheKnownMean) {
  const Answer answer = answerOn(serialBackend(kPoints, ctx), GetParam());
  long double sum = 0;
  for (const Real value : answer.states.back()) sum += value;
  const Real interpolation = GetParam().bare ? kStep * kStep : 0;  // MRIStep's own is linear
  EXPECT_NEAR(Real(sum / kLength), Real(1.5) * std::exp(kEnd + kEnd * kEnd / 2),
              kRtol + interpolation);
  if (GetParam().bare) return;
  EXPECT_NEAR(answer.root_time, std::sqrt(1 + 2 * std::log(Real(16) / 15)) - 1, kRtol);
}

// Only the operations that ARKODE requires, and the 1-norm of the root function. Its identity and
// array are hidden, and it starts as NaN.
N_Vector newOpaque(sunindextype length, SUNContext ctx) {
  N_Vector v = N_VNew_Serial(length, ctx);
  N_VConst(NAN, v);
  const auto all = *v->ops;
  *v->ops = {};
  v->ops->nvclone = [](N_Vector w) { return newOpaque(NV_LENGTH_S(w), w->sunctx); };
  v->ops->nvprod = all.nvprod;
  v->ops->nvdiv = all.nvdiv;
  v->ops->nvdestroy = all.nvdestroy;
  v->ops->nvgetlength = all.nvgetlength;
  v->ops->nvlinearsum = all.nvlinearsum;
  v->ops->nvconst = all.nvconst;
  v->ops->nvscale = all.nvscale;
  v->ops->nvabs = all.nvabs;
  v->ops->nvinv = all.nvinv;
  v->ops->nvaddconst = all.nvaddconst;
  v->ops->nvdotprod = all.nvdotprod;
  v->ops->nvmaxnorm = all.nvmaxnorm;
  v->ops->nvwrmsnorm = all.nvwrmsnorm;
  v->ops->nvmin = all.nvmin;
  v->ops->nvl1norm = all.nvl1norm;
  return v;
}

Backend opaqueBackend(SUNContext ctx) {
  return {
      kPoints,
      0,
      kPoints,
      [ctx] { return newOpaque(kLength, ctx); },
      [](N_Vector v) { return Values(NV_DATA_S(v), NV_DATA_S(v) + kLength); },
      [](const Values& values, N_Vector v) { std::copy_n(values.data(), kLength, NV_DATA_S(v)); }};
}

TEST_P(Battery, AVectorWithNoArrayWhoseClonesStartAsNan) {
  const Backend backend = opaqueBackend(ctx);
  if (GetParam().reaction != Reaction::kBlocks) return check(backend);
  const Vector y = Ring{backend, GetParam().layout}.startVector();
  const Integrator mem = ExtSTS_Create(Ring::fd, nullptr, Ring::fi, 0, y, ctx);
  const auto refused = [&] {
    if (GetParam().bare) {
      EXPECT_EQ(ExtSTSBlockSolver_Create(Ring::fi, nullptr, y, kSpecies, GetParam().layout, ctx),
                nullptr);
    } else {
      EXPECT_EQ(ExtSTS_SetBlockSize(mem, kSpecies), ARK_ILL_INPUT);
    }
  };
  EXPECT_TRUE(mentions(stderrOf(refused), "array"));
}

// The fused kernel and the blocks must not read what they have not written either.
TEST_P(Battery, ASerialVectorWhoseClonesStartAsNan) {
  check(onArrays(kPoints, [&] {
    N_Vector v = N_VNew_Serial(kLength, ctx);
    v->ops->nvclone = [](N_Vector w) {
      N_Vector clone = N_VClone_Serial(w);
      N_VConst_Serial(NAN, clone);
      return clone;
    };
    return v;
  }));
}

std::mutex callers_lock;
std::set<std::thread::id> callers;

int diffusionOnRows(Real /*t*/, const Real* y, Real* f, sunindextype first, sunindextype end,
                    void* /*data*/) {
  for (sunindextype i = kSpecies * first; i < kSpecies * end; i++) {
    const Real left = y[(i + kLength - kSpecies) % kLength];
    *f++ = kRadius / 4 * ((left - y[i]) + (y[(i + kSpecies) % kLength] - y[i]));
  }
  const std::lock_guard<std::mutex> guard(callers_lock);
  callers.insert(std::this_thread::get_id());
  return 0;
}

void checkRangeCallback(const Backend& backend, size_t threads) {
  for (const Mode& mode : kModes) {
    const bool applies = mode.layout == EXTSTS_LAYOUT_INTERLEAVED && !mode.bare;
    if (!applies || mode.kernel != std::string("auto")) continue;
    SCOPED_TRACE(mode.name);
    RingRun run(backend, mode);
    ASSERT_OK(ExtSTSStepper_SetRangeFn(run.stepper, diffusionOnRows, kSpecies, 1, SUNTRUE));
    callers.clear();
    expectSerialAnswer(backend, mode, answerOf(run));
    EXPECT_EQ(callers.size(), threads);
  }
}

TEST(RangeCallback, Serial) {
  const Context ctx;
  checkRangeCallback(serialBackend(kPoints, ctx), 1);
}

#ifdef HAVE_NVECOPENMP

Backend openMpBackend(int threads, SUNContext ctx) {
  return onArrays(kPoints, [=] { return N_VNew_OpenMP(kLength, threads, ctx); });
}

TEST_P(Battery, OpenMp) { check(openMpBackend(3, ctx)); }

TEST(RangeCallback, OpenMp) {
  const Context ctx;
  checkRangeCallback(openMpBackend(3, ctx), 3);
}

TEST(RangeCallback, AFailureOnTheLastThreadIsRetried) {
  static bool failed;
  failed = false;
  const Context ctx;
  RingRun run(openMpBackend(3, ctx), kModes[1]);
  const ExtSTSRangeFn flaky = [](Real t, const Real* y, Real* f, sunindextype first,
                                 sunindextype end, void* data) {
    const bool mine = first <= kPoints - 200 && kPoints - 200 < end;
    if (mine && t > kEnd / 2 && !std::exchange(failed, true)) return 1;
    return diffusionOnRows(t, y, f, first, end, data);
  };
  ASSERT_OK(ExtSTSStepper_SetRangeFn(run.stepper, flaky, kSpecies, 1, SUNTRUE));
  ASSERT_OK(run.evolve(kEnd));
  EXPECT_EQ(run.counters()["solve fails"], 1);
  const Answer serial = answerOn(serialBackend(kPoints, ctx), kModes[1]);
  EXPECT_LE(maxDifference(run.values(), serial.states.back()), 10 * kRtol);
}

#endif
#ifdef HAVE_NVECPTHREADS

Backend pthreadsBackend(SUNContext ctx) {
  return onArrays(kPoints, [=] { return N_VNew_Pthreads(kLength, 2, ctx); });
}

TEST_P(Battery, Pthreads) { check(pthreadsBackend(ctx)); }

TEST(RangeCallback, Pthreads) {
  const Context ctx;
  checkRangeCallback(pthreadsBackend(ctx), 2);
}

#endif
#ifdef HAVE_NVECMANYVECTOR

N_Vector join(std::vector<N_Vector> parts) {
  N_Vector v = N_VNew_ManyVector(sunindextype(parts.size()), parts.data(), parts[0]->sunctx);
  static_cast<N_VectorContent_ManyVector>(v->content)->own_data = SUNTRUE;
  return v;
}

// NOLINTNEXTLINE(misc-no-recursion): containers nest
std::vector<N_Vector> leavesOf(N_Vector v) {
  if (N_VGetVectorID(v) != SUNDIALS_NVEC_MANYVECTOR) return {v};
  std::vector<N_Vector> leaves;
  for (sunindextype i = 0; i < N_VGetNumSubvectors_ManyVector(v); i++) {
    for (N_Vector leaf : leavesOf(N_VGetSubvector_ManyVector(v, i))) leaves.push_back(leaf);
  }
  return leaves;
}

// Each part holds whole points, or one field.
sunindextype firstPart(const Mode& mode) {
  return mode.layout == EXTSTS_LAYOUT_FIELDS ? kPoints : kSpecies * 701;
}

TEST_P(Battery, ManyVector) {
  const sunindextype first = firstPart(GetParam());
  const auto create = [&] {
    return join({N_VNew_Serial(first, ctx), N_VNew_Serial(kLength - first, ctx)});
  };
  check(onArrays(kPoints, create, leavesOf));
}

TEST_P(Battery, NestedManyVectorWithAnEmptyAndAThreadedPart) {
  const sunindextype first = firstPart(GetParam());
  const auto create = [&] {
#ifdef HAVE_NVECOPENMP
    N_Vector last = N_VNew_OpenMP(kLength - first, 3, ctx);
#else
    N_Vector last = N_VNew_Serial(kLength - first, ctx);
#endif
    std::vector<N_Vector> parts = {N_VNew_Serial(first, ctx)};
    // ManyVector's own weighted norm is NaN if a part is empty.
    if (GetParam().kernel == std::string("auto")) parts.push_back(N_VNew_Serial(0, ctx));
    N_Vector inner = join(parts);
    return join({inner, join({join({last})})});
  };
  check(onArrays(kPoints, create, leavesOf));
}

TEST(ManyVector, APartThatSplitsAPointIsRefused) {
  const Context ctx;
  const Vector y = join({N_VNew_Serial(3, ctx), N_VNew_Serial(5, ctx)});
  N_VConst(1, y);
  const Integrator mem = ExtSTS_Create(Ring::fd, nullptr, Ring::fi, 0, y, ctx);
  EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_EQ(ExtSTS_SetBlockSize(mem, 2), ARK_ILL_INPUT); }),
                       "whole points"));
}

#endif

}  // namespace
}  // namespace backends

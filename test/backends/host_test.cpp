// The battery on SUNDIALS' own vectors of one process.
#include "test/backends/battery.hpp"

#ifdef HAVE_NVECOPENMP
#include <nvector/nvector_openmp.h>
#endif

namespace backends {
namespace {

INSTANTIATE_TEST_SUITE_P(, Battery, testing::ValuesIn(kModes), testing::PrintToStringParamName());

// The reference itself: the reaction and diffusion conserve the mean, which fE multiplies by
// exp(t + t^2 / 2).
TEST_P(Battery, SerialHasTheKnownMean) {
  const Answer answer = answerOn(serialBackend(kManyPoints, ctx), GetParam());
  long double sum = 0;
  for (const Real value : answer.states.back()) sum += value;
  const Real interpolation = GetParam().bare ? kStep * kStep : 0;  // MRIStep's own is linear
  EXPECT_NEAR(Real(sum / (kSpecies * kManyPoints)), Real(1.5) * std::exp(kEnd + kEnd * kEnd / 2),
              kRtol + interpolation);
  if (GetParam().bare) return;
  EXPECT_NEAR(answer.root_time, std::sqrt(1 + 2 * std::log(Real(16) / 15)) - 1, kRtol);
}

#ifdef HAVE_NVECOPENMP
TEST_P(Battery, OpenMp) { check(openMpBackend(kManyPoints, 3, ctx)); }
#endif
#ifdef HAVE_NVECPTHREADS
TEST_P(Battery, Pthreads) { check(pthreadsBackend(kManyPoints, 2, ctx)); }
#endif
#ifdef HAVE_NVECMANYVECTOR

TEST_P(Battery, ManyVector) {
  const sunindextype first = firstPart(kFewPoints, GetParam().layout);
  const auto create = [&] {
    return join({N_VNew_Serial(first, ctx), N_VNew_Serial(kSpecies * kFewPoints - first, ctx)});
  };
  check({kFewPoints, create});
}

TEST_P(Battery, NestedManyVectorWithAnEmptyAndAThreadedPart) {
  const sunindextype first = firstPart(kManyPoints, GetParam().layout);
  const auto create = [&] {
#ifdef HAVE_NVECOPENMP
    N_Vector last = N_VNew_OpenMP(kSpecies * kManyPoints - first, 3, ctx);
#else
    N_Vector last = N_VNew_Serial(kSpecies * kManyPoints - first, ctx);
#endif
    std::vector<N_Vector> parts = {N_VNew_Serial(first, ctx)};
    // ManyVector's own weighted norm is NaN if a part is empty.
    if (GetParam().kernel == std::string("auto")) parts.push_back(N_VNew_Serial(0, ctx));
    N_Vector inner = join(parts);
    return join({inner, join({join({last})})});
  };
  check({kManyPoints, create});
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

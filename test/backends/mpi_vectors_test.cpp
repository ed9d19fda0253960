// The battery on distributed vectors, whose processes need not be alike.
#include "test/backends/mpi_backend.hpp"
#include "test/backends/strict_lender.hpp"

namespace backends {
namespace {

INSTANTIATE_TEST_SUITE_P(, Battery, testing::ValuesIn(kModes), testing::PrintToStringParamName());

TEST_P(Battery, Parallel) {
  checkEachDistribution(GetParam(), [&](const Shares& s) { return parallelBackend(s, ctx); });
}

TEST(AGrid, RefusesADistributedVector) {
  const Context ctx;
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (ranks == 1) return;
  const sunindextype cells = ranks;
  const Vector y = N_VNew_Parallel(MPI_COMM_WORLD, 1, cells, ctx);
  N_VConst(1, y);
  const Real spacing = 1;
  const Owned<ExtSTSGrid, ExtSTSGrid_Free> grid = ExtSTSGrid_Create(1, &cells, &spacing, 1, ctx);
  EXPECT_TRUE(mentions(
      stderrOf([&] { EXPECT_EQ(ExtSTS_CreateOnGrid(grid, nullptr, nullptr, 0, y, ctx), nullptr); }),
      "distributed"));
}

// Without kAllReduce, its norms are its only way to communicate.
Backend customParallel(const Shares& shares, SUNContext ctx, unsigned extras = kNoExtras) {
  return customBackend(parallelBackend(shares, ctx), kGmres | kCommunicator | extras);
}

TEST_P(Battery, ACustomVector) {
  for (const unsigned extras : {kNoExtras, kAllReduce}) {
    checkEachDistribution(GetParam(),
                          [&](const Shares& s) { return customParallel(s, ctx, extras); });
  }
}

TEST_P(Battery, ACustomVectorThatLendsCopies) {
  StrictLender lender;
  lender.copies = true;
  for (const unsigned extras : {kNoExtras, kAllReduce}) {
    checkEachDistribution(GetParam(), [&](const Shares& shares) {
      return lender.serving(customParallel(shares, ctx, extras));
    });
  }
}

TEST_P(Battery, AParallelVectorWithANormOfItsOwnOnOneProcess) {
  const auto change = [](N_Vector v) {
    if (isLastRank()) {
      v->ops->nvwrmsnorm = [](N_Vector x, N_Vector w) { return N_VWrmsNorm_Parallel(x, w); };
    }
    return v;
  };
  checkEachDistribution(GetParam(),
                        [&](const Shares& s) { return altered(parallelBackend(s, ctx), change); });
}

TEST_P(Battery, ALenderThatDeclinesOnOneProcess) {
  if (ranks == 1) GTEST_SKIP() << "needs a second process";
  StrictLender lender;
  lender.declines = isLastRank();
  checkEachDistribution(GetParam(), [&](const Shares& shares) {
    Backend backend = lender.serving(customParallel(shares, ctx));
    backend.has_arrays = false;
    return backend;
  });
}

TEST(ALender, ThatLiesOnOneProcessIsRefusedOnAll) {
  const Context ctx;
  StrictLender lender;
  if (isLastRank()) lender.distort = [](N_Vector, int, ExtSTSArray& array) { array.length--; };
  RingRun run(customParallel(unevenShares(false), ctx), kAdaptive);
  stderrOf([&] { EXPECT_EQ(ExtSTSStepper_SetLender(run.stepper, &lender.table), ARK_ILL_INPUT); });
  expectSerialAnswer(run.ring.backend, kAdaptive, answerOf(run));
}

// As with any callback, this needs a vector that can tell the other processes.
TEST(ALender, ThatFailsOnOneProcessLeavesNoneWaiting) {
  const Context ctx;
  for (const auto victim : {&StrictLender::failing_loan, &StrictLender::failing_return}) {
    for (const long failing : {0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377}) {
      SCOPED_TRACE(failing);
      StrictLender lender;
      RingRun run(lender.serving(customParallel(unevenShares(false), ctx, kAllReduce)),
                  kAdaptiveBlocks);
      lender.loans = lender.returns = 0;
      if (isLastRank()) lender.*victim = failing;
      if (evolveTogether(run) != ARK_SUCCESS) {
        EXPECT_OK(evolveTogether(run)) << run.message();
      }
      EXPECT_GT(lender.loans, failing);
      expectRightEnd(run, kAdaptiveBlocks);
    }
  }
}

#ifdef HAVE_NVECMANYVECTOR
// Its maximum norm and its dot product do not communicate.
TEST(APlainManyVector, OfParallelVectorsIsRefused) {
  if (ranks == 1) GTEST_SKIP() << "needs a second process";
  const Context ctx;
  const sunindextype length = unevenShares(false)[rank];
  const Vector y = join({newParallel(length, ctx), join({newParallel(length, ctx)})});
  N_VConst(1, y);
  const auto integrator = [&] {
    EXPECT_FALSE(Integrator(ExtSTS_Create(Ring::fd, nullptr, nullptr, 0, y, ctx)));
  };
  const auto stepper = [&] { EXPECT_FALSE(Stepper(ExtSTSStepper_Create(Ring::fd, 0, y, ctx))); };
  EXPECT_TRUE(mentions(stderrOf(integrator), "MPIManyVector"));
  EXPECT_TRUE(mentions(stderrOf(stepper), "MPIManyVector"));
}
#endif

#ifdef HAVE_NVECMPIMANYVECTOR

// An MPIManyVector of two parts, which hold whole points or one field each.
Backend inTwoParts(const Shares& shares, const Mode& mode,
                   const std::function<N_Vector(sunindextype)>& first,
                   const std::function<N_Vector(sunindextype)>& second) {
  return distributed(shares, [=](sunindextype points) {
    const sunindextype length = firstPart(points, mode.layout);
    return joinProcesses({first(length), second(kSpecies * points - length)});
  });
}

TEST_P(Battery, AnMpiManyVectorOfADistributedAndALocalPart) {
  checkEachDistribution(GetParam(), [&](const Shares& shares) {
    return inTwoParts(
        shares, GetParam(), [&](sunindextype n) { return newParallel(n, ctx); },
        [&](sunindextype n) { return N_VNew_Serial(n, ctx); });
  });
}

Backend withOneCustomPart(const Shares& shares, const Mode& mode, SUNContext ctx) {
  const auto serial = [=](sunindextype n) { return N_VNew_Serial(n, ctx); };
  return inTwoParts(shares, mode, serial, [=](sunindextype n) {
    return isLastRank() ? newCustom(serial(n), kGmres) : serial(n);
  });
}

TEST_P(Battery, AnMpiManyVectorWithACustomPartOnOneProcess) {
  checkEachDistribution(GetParam(), [&](const Shares& shares) {
    Backend backend = withOneCustomPart(shares, GetParam(), ctx);
    backend.has_arrays = false;
    return backend;
  });
}

TEST_P(Battery, AnMpiManyVectorWithALendingPartOnOneProcess) {
  StrictLender lender;
  lender.copies = true;
  checkEachDistribution(GetParam(), [&](const Shares& shares) {
    return lender.serving(withOneCustomPart(shares, GetParam(), ctx));
  });
}

TEST_P(Battery, AnMpiManyVectorOfParallelPartsWithoutLocalReductions) {
  const auto part = [&](sunindextype length) {
    N_Vector v = newParallel(length, ctx);
    N_Vector_Ops ops = v->ops;
    ops->nvdotprodlocal = ops->nvwsqrsumlocal = nullptr;
    ops->nvmaxnormlocal = ops->nvminlocal = ops->nvl1normlocal = nullptr;
    ops->nvdotprodmultilocal = nullptr;
    return v;
  };
  checkEachDistribution(GetParam(),
                        [&](const Shares& s) { return inTwoParts(s, GetParam(), part, part); });
}

TEST_P(Battery, AnMpiManyVectorOfCustomDistributedParts) {
  const auto part = [&](sunindextype length) {
    return newCustom(newParallel(length, ctx), kLength | kCommunicator);
  };
  checkEachDistribution(GetParam(), [&](const Shares& shares) {
    Backend backend = inTwoParts(shares, GetParam(), part, part);
    backend.has_arrays = backend.has_gmres_operations = false;
    return backend;
  });
}

TEST(AMissingOperation, OfOneProcessesPartIsRefusedOnAll) {
  const Context ctx;
  const Ring ring = {withOneCustomPart(unevenShares(false), kFixed, ctx), kFixed.layout};
  const Vector y = ring.startVector();
  if (isLastRank()) N_VGetSubvector_MPIManyVector(y, 1)->ops->nvinv = nullptr;
  const std::string message = stderrOf(
      [&] { EXPECT_FALSE(Integrator(ExtSTS_Create(Ring::fd, nullptr, nullptr, 0, y, ctx))); });
  EXPECT_TRUE(mentions(message, isLastRank() ? "N_VInv" : "process"));
}

#endif
#ifdef HAVE_NVECMPIPLUSX

Backend mpiPlusSerial(const Shares& shares, SUNContext ctx) {
  return distributed(shares,
                     [=](sunindextype n) { return plusMpi(N_VNew_Serial(kSpecies * n, ctx)); });
}

TEST_P(Battery, MpiPlusX) {
  checkEachDistribution(GetParam(), [&](const Shares& s) { return mpiPlusSerial(s, ctx); });
}

// On three processes the lengths go from (40, 30, 30) to (40, 40, 20): the first sees no change.
class Rebalancing : public testing::Test {
 protected:
  Rebalancing() {
    before[0] = after[0] = 40 / kSpecies;
    after[ranks - 1] -= 10 / kSpecies;
    after[std::max(ranks - 2, 0)] += 10 / kSpecies;
  }
  Context ctx;
  Shares before = Shares(ranks, 30 / kSpecies);
  Shares after = before;
};

// Before 7.3, MRIStep's resize reports a failure when it has succeeded.
TEST_F(Rebalancing, IsFollowedByTheBareStepper) {
  Mode mode = kBare;
  mode.radius_given = true;
  BareRingRun run(mpiPlusSerial(before, ctx), mode);
  const long steps_before = answerOf(run).steps;
  run.ring.backend = mpiPlusSerial(after, ctx);
  run.y = run.ring.startVector();
  EXPECT_OK(ExtSTSStepper_Reset(run.stepper, 0, run.y));
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
  stderrOf([&] { ARKodeResize(run.mri, run.y, 1, 0, nullptr, nullptr); });
#else
  stderrOf([&] { MRIStepResize(run.mri, run.y, 0, nullptr, nullptr); });
#endif
  Answer answer = answerOf(run);
  answer.steps -= steps_before;
  expectSerialAnswer(run.ring.backend, mode, answer);
}

TEST_F(Rebalancing, IsAResizeToTheIntegratorOnAllProcesses) {
  RingRun run(mpiPlusSerial(before, ctx), kAdaptiveBlocks);
  EXPECT_OK(evolveTogether(run));
  run.ring.backend = mpiPlusSerial(after, ctx);
  run.y = run.ring.startVector();
  stderrOf([&] { EXPECT_EQ(ExtSTS_Reset(run.mem, 0, run.y), ranks > 1 ? ARK_ILL_INPUT : 0); });
  EXPECT_OK(ExtSTS_Resize(run.mem, 0, run.y));
  EXPECT_OK(evolveTogether(run));
  expectRightEnd(run, kAdaptiveBlocks);
}

#endif

}  // namespace
}  // namespace backends

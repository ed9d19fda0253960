// The library's allocations: the linker sends its malloc, calloc, aligned_alloc and free here, and
// the vector sends its clones. SUNDIALS does not survive many failures of its own allocations, so
// those are counted where possible but never fail.
#include <arkode_extsts/stability.h>
#include <dlfcn.h>

#include <set>

#include "test/trust/problem.hpp"

namespace {

struct Ledger {
  bool open = false;
  long requests = 0;  // of the library
  long doomed = 0;    // the request that fails
  long clones = 0;    // by SUNDIALS too
  std::set<void*> blocks, vectors;

  bool refuses() { return open && ++requests == doomed; }
  void* note(void* block) {
    if (open) blocks.insert(block);
    return block;
  }
};
Ledger* ledger = new Ledger;  // never destroyed, since free is called to the very end

bool isInThisProgram(void* address) {
  Dl_info theirs;
  Dl_info ours;
  return dladdr(address, &theirs) && dladdr(&ledger, &ours) && theirs.dli_fbase == ours.dli_fbase;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the linker fixes these names
extern "C" {
void* __real_malloc(size_t size);
void* __real_calloc(size_t count, size_t size);
void* __real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void* block);

void* __wrap_malloc(size_t size) {
  return ledger->refuses() ? nullptr : ledger->note(__real_malloc(size));
}
void* __wrap_calloc(size_t count, size_t size) {
  return ledger->refuses() ? nullptr : ledger->note(__real_calloc(count, size));
}
void* __wrap_aligned_alloc(size_t alignment, size_t size) {
  return ledger->refuses() ? nullptr : ledger->note(__real_aligned_alloc(alignment, size));
}
void __wrap_free(void* block) {
  ledger->blocks.erase(block);
  __real_free(block);
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace trust {
namespace {

// No lambda, whose caller would always be in this program.
N_Vector watchedClone(N_Vector w) {
  if (isInThisProgram(__builtin_return_address(0)) && ledger->refuses()) return nullptr;
  N_Vector clone = N_VClone_Serial(w);
  ledger->clones++;
  ledger->vectors.insert(clone);
  return clone;
}

// Clones inherit these operations.
Vector watched(const Values& values, SUNContext ctx) {
  Vector v = serial(values, ctx);
  v->ops->nvclone = watchedClone;
  v->ops->nvdestroy = [](N_Vector w) {
    ledger->vectors.erase(w);
    N_VDestroy_Serial(w);
  };
  return v;
}

class Memory : public testing::Test {
 protected:
  void SetUp() override { *ledger = {}; }
  void TearDown() override { ledger->open = false; }

  // A call that runs out of memory must say so, and work when it is made again.
  static void persist(const std::function<int()>& call) {
    const long before = ledger->requests;
    int code = 0;
    const std::string printed = stderrOf([&] { code = call(); });
    if (before < ledger->doomed && ledger->doomed <= ledger->requests) {
      EXPECT_EQ(code, ARK_MEM_FAIL) << printed;
      EXPECT_TRUE(mentions(printed, "memory"));
      code = call();
    }
    ASSERT_OK(code) << printed;
  }

  template <class Handle, class Create>
  static void create(Handle& handle, Create call) {
    persist([&] { return (handle = call()) ? ARK_SUCCESS : ARK_MEM_FAIL; });
  }

  static void failEachAllocation(const std::function<void()>& life, long at_least) {
    if (isInThisProgram(reinterpret_cast<void*>(N_VClone_Serial))) {
      GTEST_SKIP() << "a static SUNDIALS' allocations cannot be told from the library's";
    }
    long doomed = 0;
    do {
      SCOPED_TRACE(testing::Message() << "allocation " << ++doomed << " fails");
      *ledger = {};
      ledger->open = true;
      ledger->doomed = doomed;
      life();
      ledger->open = false;
      EXPECT_EQ(ledger->blocks.size(), 0U);
      EXPECT_EQ(ledger->vectors.size(), 0U);
    } while (ledger->requests >= doomed);
    EXPECT_GT(doomed, at_least);
  }

  Context ctx;
  Problem problem;
  Terms terms = problem.terms();
  const ARKRhsFn fd = Terms::call<&Terms::fd>;
  const ARKRhsFn fe = Terms::call<&Terms::fe>;
  const ARKRhsFn fi = Terms::call<&Terms::fi>;
  Vector y = watched(problem.exact(0), ctx);
};

int passesATenth(Real t, N_Vector /*y*/, Real* g, void* /*data*/) {
  *g = t - Real(0.1);
  return 0;
}

int wholeRange(Real t, const Real* y, Real* f, sunindextype, sunindextype, void* terms) {
  return static_cast<Terms*>(terms)->fd(t, y, f, Problem().n);
}

TEST_F(Memory, EachAllocationOfTheIntegratorMayFail) {
  using Butcher = Owned<ARKodeButcherTable, ARKodeButcherTable_Free>;
  const Butcher heun = ARKodeButcherTable_LoadERK(ARKODE_HEUN_EULER_2_1_2);
  const Vector atol = serial(Values(problem.n, kRtol), ctx);
  const auto life = [&] {
    Integrator mem;
    ExtSTSStepper stepper = nullptr;
    const Vector out = serial(problem.exact(0), ctx);
    Real t = 0;
    create(mem, [&] { return ExtSTS_Create(fd, fe, fi, 0, y, ctx); });
    ASSERT_OK(ExtSTS_SetUserData(mem, &terms));
    ASSERT_OK(ExtSTS_GetStepper(mem, &stepper));
    persist([&] { return ExtSTS_Resize(mem, 0, y); });
    persist([&] { return ExtSTS_SetVectorTolerances(mem, kRtol, atol); });
    persist([&] { return ExtSTS_RootInit(mem, 1, passesATenth); });
    persist([&] { return ExtSTSStepper_SetMaxStages(stepper, 50); });
    persist([&] { return ExtSTSStepper_SetMethodName(stepper, "RKC2"); });
    persist([&] { return ExtSTSStepper_SetRangeFn(stepper, wholeRange, problem.n, 0, SUNFALSE); });
    persist([&] { return ExtSTS_Evolve(mem, Real(0.01), out, &t, ARK_NORMAL); });
    persist([&] { return ExtSTS_SetTableName(mem, "ARKODE_IMEX_MRI_GARK_ARS222"); });
    ASSERT_OK(ExtSTS_SetBlockSize(mem, 2));
    persist([&] { return ExtSTS_Evolve(mem, Real(0.09), out, &t, ARK_NORMAL); });
    EXPECT_LE(problem.error(Real(0.09), valuesOf(out)), kAdaptiveBound);

    create(mem, [&] { return ExtSTS_Create(fd, fe, nullptr, 0, y, ctx); });
    const Coupling coupling = MRIStepCoupling_LoadTable(ARKODE_MRI_GARK_ERK33a);
    persist([&] { return ExtSTS_SetCoupling(mem, coupling); });
    persist([&] { return ExtSTS_SetButcherTables(mem, heun, nullptr); });
  };
  failEachAllocation(life, 50);
}

TEST_F(Memory, EachAllocationOfTheOtherObjectsMayFail) {
  const Vector longer = watched(Values(20, 1), ctx);
  const auto life = [&] {
    Stepper stepper;
    NonlinearSolver solver;
    Coupling coupling;
    create(stepper, [&] { return ExtSTSStepper_Create(fd, 0, y, ctx); });
    persist([&] { return ExtSTSStepper_Reset(stepper, 0, longer); });
    create(solver,
           [&] { return ExtSTSBlockSolver_Create(fi, nullptr, y, 3, EXTSTS_LAYOUT_FIELDS, ctx); });
    for (const char* name : {"EXTSTS_SSP32", "ARKODE_MIS_KW3", "ARKODE_HEUN_EULER_2_1_2"}) {
      create(coupling, [&] { return ExtSTSCoupling_LoadByName(name, MRISTEP_EXPLICIT); });
    }
    Owned<ExtSTSStability, ExtSTSStability_Free> stability;
    create(stability, [&] { return ExtSTSStability_Create(coupling, "RKL2"); });
  };
  failEachAllocation(life, 20);
}

TEST_F(Memory, StagesGoOnIfThereIsNoneForTheFactors) {
  if (kSingle) GTEST_SKIP() << "needs double precision";
  Terms rod = {heat::diffusion};
  const auto life = [&] {
    const Vector u = serial(heat::exact(0), ctx);
    Integrator mem;
    ExtSTSStepper stepper = nullptr;
    Real t = 0;
    create(mem, [&] { return ExtSTS_Create(fd, nullptr, nullptr, 0, u, ctx); });
    ASSERT_OK(ExtSTS_SetUserData(mem, &rod));
    ASSERT_OK(ExtSTS_GetStepper(mem, &stepper));
    ASSERT_OK(ExtSTSStepper_SetBandwidth(stepper, 1, 1));
    ASSERT_OK(ExtSTS_SetTolerances(mem, 1e-2, 1e-9));
    int code = 0;
    stderrOf([&] { code = ExtSTS_Evolve(mem, 2, u, &t, ARK_NORMAL); });
    if (code == ARK_MEM_FAIL) code = ExtSTS_Evolve(mem, 2, u, &t, ARK_NORMAL);
    ASSERT_OK(code);
    EXPECT_LT(relativeRms(valuesOf(u), heat::exact(2)), 1e-2);
    long solved = 0;
    ASSERT_OK(ExtSTSStepper_GetNumSolvedSteps(stepper, &solved));
    EXPECT_TRUE(solved > 0 || ledger->requests >= ledger->doomed);
  };
  failEachAllocation(life, 20);
}

TEST_F(Memory, AGridGoesOnWithoutItsOwnArrays) {
  if (kSingle) GTEST_SKIP() << "needs double precision";
  const sunindextype cells[] = {9, 6};
  const Real spacing[] = {1, 1};
  Values d(54, 1);
  d[7] = 2;
  const auto life = [&] {
    const Vector u = serial(Values(54, 1), ctx);
    Owned<ExtSTSGrid, ExtSTSGrid_Free> grid;
    Integrator mem;
    Real t = 0;
    create(grid, [&] { return ExtSTSGrid_Create(2, cells, spacing, 1, ctx); });
    persist([&] { return ExtSTSGrid_SetCellDiffusivity(grid, 0, EXTSTS_ALL_AXES, d.data()); });
    ASSERT_OK(ExtSTSGrid_SetDirichlet(grid, 0, 0, 0, 0));
    persist([&] { return ExtSTSGrid_SetWallValues(grid, 0, 0, 0, Values(6, 2).data()); });
    persist([&] { return ExtSTSGrid_Apply(grid, 0, u, serial(d, ctx)); });
    create(mem, [&] { return ExtSTS_CreateOnGrid(grid, nullptr, nullptr, 0, u, ctx); });
    ASSERT_OK(ExtSTSGrid_SetFlux(grid, 0, 1, 0, 0));
    int code = 0;
    stderrOf([&] { code = ExtSTS_Evolve(mem, 1000, u, &t, ARK_NORMAL); });
    if (code == ARK_MEM_FAIL) code = ExtSTS_Evolve(mem, 1000, u, &t, ARK_NORMAL);
    ASSERT_OK(code);
    EXPECT_LT(maxDifference(valuesOf(u), Values(54, 2)), 1e-3);
  };
  failEachAllocation(life, 100);
}

TEST_F(Memory, GmresGoesOnIfThereIsNoneForTheBlocksThatWereFound) {
  if (kSingle) GTEST_SKIP() << "needs double precision";
  constexpr int kPoints = 40;
  const Term unevenly_stiff = [](Real t, const Real* u, Real* f, sunindextype n) {
    for (sunindextype i = 0; i < n; i++) {
      const Real rate = std::pow(Real(10), 3 + 3 * Real(i) / Real(n));
      f[i] = rate * (2 + std::sin(3 * t) - u[i]) + 3 * std::cos(3 * t);
    }
    return 0;
  };
  const auto life = [&] {
    ledger->open = false;
    Simulation run({linear(0), {}, unevenly_stiff}, Values(kPoints, 2));
    ASSERT_OK(run.evolve(1, ARK_ONE_STEP));
    ledger->open = true;
    EXPECT_EQ(stderrOf([&] { EXPECT_GE(run.evolveToStop(1), 0); }), "");
    EXPECT_LE(maxDifference(run.values(), Values(kPoints, 2 + std::sin(Real(3)))), 1e-4);
  };
  failEachAllocation(life, 1);
}

TEST_F(Memory, NothingIsAllocatedWhileStepping) {
  for (const int block_size : {0, 1}) {
    const Integrator mem = ExtSTS_Create(fd, fe, fi, 0, watched(problem.exact(0), ctx), ctx);
    Real t = 0;
    ASSERT_OK(ExtSTS_SetUserData(mem, &terms));
    ASSERT_OK(ExtSTS_SetBlockSize(mem, block_size));
    ASSERT_OK(ExtSTS_RootInit(mem, 1, passesATenth));
    ASSERT_OK(ExtSTS_Evolve(mem, 1, y, &t, ARK_ONE_STEP));

    *ledger = {};
    ledger->open = true;
    EXPECT_EQ(ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL), ARK_ROOT_RETURN);
    EXPECT_OK(ExtSTS_SetInitStep(mem, 10));  // to be rejected
    EXPECT_OK(ExtSTS_SetStopTime(mem, Real(0.9)));
    EXPECT_EQ(ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL), ARK_TSTOP_RETURN);
    EXPECT_OK(ExtSTS_Evolve(mem, Real(0.9001), y, &t, ARK_NORMAL));
    EXPECT_OK(ExtSTS_Reset(mem, t, y));
    EXPECT_OK(ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL));
    ledger->open = false;
    EXPECT_EQ(ledger->requests, 0);
    EXPECT_EQ(ledger->clones, 0);
    long rejections = 0;
    EXPECT_OK(ExtSTS_GetNumErrTestFails(mem, &rejections));
    EXPECT_GT(rejections, 0);
  }
}

TEST_F(Memory, TheDefaultsHoldTwentyFiveVectorsUntilTheySolve) {
  terms.fi = linear(-1);
  const Integrator mem = ExtSTS_Create(fd, fe, fi, 0, y, ctx);
  Real t = 0;
  long iterations = 1;
  ASSERT_FALSE(ExtSTS_SetUserData(mem, &terms) || ExtSTS_SetBlockSize(mem, 2) ||
               ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL) ||
               ExtSTS_GetNumNonlinSolvIters(mem, &iterations));
  EXPECT_EQ(iterations, 0);
  EXPECT_GT(ledger->clones, 10);
  EXPECT_LE(ledger->clones, 25);
}

TEST_F(Memory, TheStepperHoldsNineVectorsWhateverTheStageCount) {
  for (const Real radius : {Real(400), byPrecision(1e8, 2e5)}) {
    *ledger = {};
    const Stepper stepper = ExtSTSStepper_Create(fd, 0, y, ctx);
    const Vector plain = serial(problem.exact(0), ctx);  // MRIStep's clones of it are not counted
    const Coupling table = ExtSTSCoupling_LoadByName("EXTSTS_GIRALDO", MRISTEP_EXPLICIT);
    MRIStepInnerStepper inner = nullptr;
    ASSERT_OK(ExtSTSStepper_GetInner(stepper, &inner));
    ASSERT_OK(ExtSTSStepper_SetUserData(stepper, &terms));
    ASSERT_OK(ExtSTSStepper_SetSpectralRadius(stepper, radius));
    void* mri = MRIStepCreate(fe, nullptr, 0, plain, inner, ctx);
    Real t = 0;
    int stages = 0;
    EXPECT_OK(MRIStepSetCoupling(mri, table) | ARK(SetUserData)(mri, &terms) |
              ARK(SetFixedStep)(mri, Real(kStep)));
    EXPECT_OK(ARK(Evolve)(mri, 1, plain, &t, ARK_ONE_STEP));
    EXPECT_OK(ExtSTSStepper_GetMaxNumStages(stepper, &stages));
    ARK(Free)(&mri);
    EXPECT_GE(stages, std::sqrt(radius * kStep));
    EXPECT_GT(ledger->clones, 0);
    EXPECT_LE(ledger->clones, 9);
  }
}

}  // namespace
}  // namespace trust

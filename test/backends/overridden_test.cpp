// Serial vectors that keep their identity, but have some of the user's own operations or memory.
#include <sys/mman.h>

#include <set>

#include "test/backends/battery.hpp"
#include "test/backends/custom_vector.hpp"

namespace backends {
namespace {

using Operations = std::remove_pointer_t<N_Vector_Ops>;

Backend overridden(SUNContext ctx, const std::function<void(Operations&)>& change) {
  return altered(serialBackend(kFewPoints, ctx), [=](N_Vector v) {
    change(*v->ops);
    return v;
  });
}

// The fused kernel and the blocks must not read what they have not written.
TEST_P(Battery, ASerialVectorWhoseClonesStartAsNan) {
  check(overridden(ctx, [](Operations& ops) {
    ops.nvclone = [](N_Vector w) {
      N_Vector clone = N_VClone_Serial(w);
      N_VConst_Serial(NAN, clone);
      return clone;
    };
  }));
}

// Its arrays are not from malloc, and off any alignment that a kernel might want.
struct Pool {
  static constexpr size_t kSlots = 100, kSlotLength = 256;
  Values memory = Values(kSlots * kSlotLength + 1, NAN);
  std::map<N_Vector, Real*> taken;
  std::set<Real*> vacant;

  static inline Pool* current = nullptr;

  Pool() {
    for (size_t i = 0; i < kSlots; i++) vacant.insert(&memory[i * kSlotLength + 1]);
    current = this;
  }
  static N_Vector clone(N_Vector w) {
    if (current->vacant.empty()) return nullptr;
    N_Vector v = N_VCloneEmpty_Serial(w);
    NV_DATA_S(v) = current->taken[v] = current->vacant.extract(current->vacant.begin()).value();
    NV_OWN_DATA_S(v) = SUNTRUE;
    return v;
  }
  static void destroy(N_Vector v) {
    if (const auto slot = current->taken.extract(v)) {
      EXPECT_EQ(NV_DATA_S(v), slot.mapped());
      current->vacant.insert(slot.mapped());
      NV_OWN_DATA_S(v) = SUNFALSE;
    }
    N_VDestroy_Serial(v);
  }
};

TEST_P(Battery, ASerialVectorFromAPool) {
  Pool pool;
  check(overridden(ctx, [](Operations& ops) {
    ops.nvclone = Pool::clone;
    ops.nvdestroy = Pool::destroy;
  }));
  EXPECT_EQ(pool.vacant.size(), Pool::kSlots);
}

// One table for a vector and all its clones, in memory that faults if it is written.
class SharedTable {
 public:
  explicit SharedTable(N_Vector model) : original_(*model->ops) {
    current = this;
    Operations shared = original_;
    shared.nvclone = [](N_Vector w) { return current->adopt(current->original_.nvclone(w)); };
    shared.nvdestroy = [](N_Vector v) {
      EXPECT_EQ(v->ops, current->table_);
      v->ops = nullptr;
      current->original_.nvdestroy(v);
    };
    *table_ = shared;
    EXPECT_EQ(mprotect(table_, sizeof *table_, PROT_READ), 0);
  }
  ~SharedTable() { munmap(table_, sizeof *table_); }
  SharedTable(const SharedTable&) = delete;
  SharedTable& operator=(const SharedTable&) = delete;

  N_Vector adopt(N_Vector v) const {
    free(std::exchange(v->ops, table_));
    return v;
  }

 private:
  static inline SharedTable* current = nullptr;
  Operations original_;
  Operations* table_ = static_cast<Operations*>(mmap(
      nullptr, sizeof(Operations), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
};

TEST_P(Battery, ASerialVectorWhoseClonesShareAReadOnlyTable) {
  const Backend serial = serialBackend(kFewPoints, ctx);
  const SharedTable table(Vector(serial.create()));
  check(altered(serial, [&](N_Vector v) { return table.adopt(v); }));
}

TEST_P(Battery, ACustomVectorWhoseClonesShareAReadOnlyTable) {
  Backend custom = customBackend(serialBackend(kFewPoints, ctx), kGmres);
  custom.leaves = [](N_Vector v) { return std::vector{wrapped(v)}; };
  const SharedTable table(Vector(custom.create()));
  check(altered(custom, [&](N_Vector v) { return table.adopt(v); }));
}

#ifdef HAVE_NVECMANYVECTOR
TEST_P(Battery, AManyVectorWhosePartsShareAReadOnlyTable) {
  const SharedTable table(Vector(N_VNew_Serial(1, ctx)));
  const sunindextype first = firstPart(kFewPoints, GetParam().layout);
  const auto create = [&] {
    return join({table.adopt(N_VNew_Serial(first, ctx)),
                 table.adopt(N_VNew_Serial(kSpecies * kFewPoints - first, ctx))});
  };
  check({kFewPoints, create});
}
#endif

// ---- The user's own arithmetic ----

long own_calls = 0;

template <auto operation, class Result, class... Arguments>
Result counted(Arguments... arguments) {
  own_calls++;
  return operation(arguments...);
}

using Override = void (*)(Operations&);
const std::pair<const char*, Override> kOverrides[] = {
    {"linear sum", [](Operations& ops) { ops.nvlinearsum = counted<N_VLinearSum_Serial>; }},
    {"scale", [](Operations& ops) { ops.nvscale = counted<N_VScale_Serial>; }},
    {"max norm", [](Operations& ops) { ops.nvmaxnorm = counted<N_VMaxNorm_Serial>; }},
    {"WRMS norm", [](Operations& ops) { ops.nvwrmsnorm = counted<N_VWrmsNorm_Serial>; }},
    {"linear combination",
     [](Operations& ops) { ops.nvlinearcombination = counted<N_VLinearCombination_Serial>; }}};

TEST_P(Battery, ASerialVectorWithAnOperationOfItsOwn) {
  for (const auto& [name, change] : kOverrides) {
    SCOPED_TRACE(name);
    check(overridden(ctx, change));
  }
}

// The kernel "nvector" takes no shortcut, so it shows which calls are due.
TEST(OwnOperations, AreNotPassedOver) {
  const Context ctx;
  for (const auto& [name, change] : kOverrides) {
    const auto callsWith = [&, change = change](const char* kernel) {
      RingRun run(overridden(ctx, change), {"", 0, false, Reaction::kExplicit, {}, kernel});
      own_calls = 0;
      EXPECT_OK(run.evolve(kEnd));
      return own_calls;
    };
    EXPECT_EQ(callsWith("auto"), callsWith("nvector")) << name;
  }
}

// Some codes impose a wall value by clearing it in each result.
TEST(OwnOperations, ALinearSumThatHoldsAWallAtZeroDoesSo) {
  const Context ctx;
  const Vector y = serial(Values(40, 1), ctx);
  NV_Ith_S(y, 0) = 0;
  y->ops->nvlinearsum = [](Real a, N_Vector x, Real b, N_Vector w, N_Vector z) {
    N_VLinearSum_Serial(a, x, b, w, z);
    NV_Ith_S(z, 0) = 0;
  };
  Terms terms = {pointwise([](Real /*t*/, Real u) { return 2 - u; })};
  const Integrator mem = ExtSTS_Create(Terms::call<&Terms::fd>, nullptr, nullptr, 0, y, ctx);
  ASSERT_FALSE(ExtSTS_SetUserData(mem, &terms) || ExtSTS_SetFixedStep(mem, kStep));
  Real t = 0;
  ASSERT_OK(ExtSTS_Evolve(mem, 1, y, &t, ARK_NORMAL));
  EXPECT_EQ(NV_Ith_S(y, 0), 0);
  EXPECT_NEAR(NV_Ith_S(y, 1), 2 - std::exp(Real(-1)), kStep * kStep);
}

}  // namespace
}  // namespace backends

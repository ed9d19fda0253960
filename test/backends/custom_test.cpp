// The battery on vectors of the user's own type, alone and as parts.
#include "test/backends/battery.hpp"
#include "test/backends/custom_vector.hpp"

namespace backends {
namespace {

Backend custom(unsigned extras, SUNContext ctx) {
  return customBackend(serialBackend(kFewPoints, ctx), extras);
}

TEST_P(Battery, ACustomVectorWithOnlyTheRequiredOperations) { check(custom(kNoExtras, ctx)); }
TEST_P(Battery, ACustomVectorWithThoseOfGmres) { check(custom(kGmres, ctx)); }
TEST_P(Battery, ACustomVectorWithFusedOperations) { check(custom(kGmres | kFused, ctx)); }

// MRIStep multiplies a vector that it has not set by zero for the embedding of an MRI-SR table.
TEST(FusedOperations, MeetNoUnsetVectorWithAnyTable) {
  const Context ctx;
  for (const auto type : {MRISTEP_EXPLICIT, MRISTEP_IMEX}) {
    for (const char* table : tableNames(type)) {
      SCOPED_TRACE(table);
      Mode mode = {"", kStep, true, type == MRISTEP_IMEX ? Reaction::kGmres : Reaction::kExplicit};
      mode.table = table;
      checkBackend(custom(kGmres | kFused, ctx), mode);
      mode.step = 0;
      if (mentions(table, "_SR")) checkBackend(custom(kGmres | kFused, ctx), mode);
    }
  }
}

#ifdef HAVE_NVECMANYVECTOR

Backend customParts(const Mode& mode, unsigned extras, SUNContext ctx,
                    N_Vector (*container)(N_Vector first, N_Vector second)) {
  const sunindextype first = firstPart(kFewPoints, mode.layout);
  Backend backend = custom(extras, ctx);
  backend.create = [=] {
    return container(N_VNew_Serial(first, ctx),
                     newCustom(N_VNew_Serial(kSpecies * kFewPoints - first, ctx), extras));
  };
  return backend;
}

// As in gyrokinetic codes: no 1-norm, product or minimum, though the container offers them all.
TEST_P(Battery, AManyVectorOfCustomParts) {
  check(customParts(GetParam(), kLength, ctx, [](N_Vector first, N_Vector second) {
    return join({newCustom(first, kLength), second});
  }));
}

TEST_P(Battery, ANestedManyVectorWithOneCustomPart) {
  for (const unsigned extras : {kLength, kGmres}) {
    check(customParts(GetParam(), extras, ctx, [](N_Vector first, N_Vector second) {
      return join({first, join({join({second})})});
    }));
  }
}

#endif

// ---- Missing operations ----

struct Requirement {
  const char* name;
  void (*remove)(N_Vector);
};
void PrintTo(const Requirement& requirement, std::ostream* out) { *out << requirement.name; }

template <auto member>
void without(N_Vector v) {
  v->ops->*member = nullptr;
}

using Ops = std::remove_pointer_t<N_Vector_Ops>;
const Requirement kRequirements[] = {{"N_VClone", without<&Ops::nvclone>},
                                     {"N_VDestroy", without<&Ops::nvdestroy>},
                                     {"N_VLinearSum", without<&Ops::nvlinearsum>},
                                     {"N_VConst", without<&Ops::nvconst>},
                                     {"N_VDiv", without<&Ops::nvdiv>},
                                     {"N_VScale", without<&Ops::nvscale>},
                                     {"N_VAbs", without<&Ops::nvabs>},
                                     {"N_VInv", without<&Ops::nvinv>},
                                     {"N_VAddConst", without<&Ops::nvaddconst>},
                                     {"N_VMaxNorm", without<&Ops::nvmaxnorm>},
                                     {"N_VWrmsNorm", without<&Ops::nvwrmsnorm>}};

class MissingOperation : public testing::TestWithParam<Requirement> {
 protected:
  // part is y, or one of its parts.
  static void expectRefused(const Vector& y, N_Vector part) {
    N_VConst(1, y);
    const Integrator running = ExtSTS_Create(Ring::fd, nullptr, nullptr, 0, y, y->sunctx);
    const Ops whole = *part->ops;
    GetParam().remove(part);
    const std::function<bool()> refusals[] = {
        [&] { return !Integrator(ExtSTS_Create(Ring::fd, nullptr, nullptr, 0, y, y->sunctx)); },
        [&] { return !Stepper(ExtSTSStepper_Create(Ring::fd, 0, y, y->sunctx)); },
        [&] { return ExtSTS_Resize(running, 0, y) == ARK_ILL_INPUT; }};
    for (const auto& refused : refusals) {
      EXPECT_TRUE(mentions(stderrOf([&] { EXPECT_TRUE(refused()); }), GetParam().name));
    }
    *part->ops = whole;
  }
  Context ctx;
};
INSTANTIATE_TEST_SUITE_P(, MissingOperation, testing::ValuesIn(kRequirements),
                         testing::PrintToStringParamName());

TEST_P(MissingOperation, IsRefusedByName) {
  N_Vector y = newCustom(N_VNew_Serial(4, ctx), kNoExtras);
  expectRefused(y, y);
}

#ifdef HAVE_NVECMANYVECTOR
TEST_P(MissingOperation, IsRefusedByNameInsideAManyVector) {
  N_Vector part = newCustom(N_VNew_Serial(4, ctx), kLength);
  expectRefused(join({N_VNew_Serial(4, ctx), join({N_VNew_Serial(2, ctx), part})}), part);
}
#endif

}  // namespace
}  // namespace backends

#include "test/backends/custom_vector.hpp"

namespace backends {
namespace {

Real wrapped(Real number) { return number; }
using backends::wrapped;

template <auto operation, class Result, class... Arguments>
Result forwarded(Arguments... arguments) {
  custom_operations++;
  return operation(wrapped(arguments)...);
}

// As in SUNDIALS' fused operations, a coefficient of 0 is multiplied like any other.
int linearCombination(int count, Real* c, N_Vector* x, N_Vector z) {
  custom_operations++;
  Real* result = N_VGetArrayPointer(wrapped(z));
  for (sunindextype i = 0; i < localLength(wrapped(z)); i++) {
    Real sum = 0;
    for (int k = 0; k < count; k++) sum += c[k] * N_VGetArrayPointer(wrapped(x[k]))[i];
    result[i] = sum;
  }
  return 0;
}

N_Vector clone(N_Vector v) {
  N_Vector copy = N_VNewEmpty(v->sunctx);
  N_VCopyOps(v, copy);
  copy->content = new CustomContent{N_VClone(wrapped(v))};
  N_VConst(NAN, wrapped(copy));
  return copy;
}

void destroy(N_Vector v) {
  N_VDestroy(wrapped(v));
  delete &contentOf(v);
  N_VFreeEmpty(v);
}

void addExtras(N_Vector_Ops ops, unsigned extras) {
  const auto has = [=](Extras wanted) { return (extras & wanted) == wanted; };
  if (has(kLength)) {
    ops->nvgetvectorid = [](N_Vector) { return SUNDIALS_NVEC_CUSTOM; };
    ops->nvgetlength = [](N_Vector v) { return N_VGetLength(contentOf(v).inner); };
  }
  if (has(kGmres)) {
    ops->nvprod = forwarded<N_VProd>;
    ops->nvdotprod = forwarded<N_VDotProd>;
  }
  if (has(kFused)) ops->nvlinearcombination = linearCombination;
  if (has(kAllReduce)) {
    ops->nvdotprodmultiallreduce = [](int count, N_Vector v, Real* sums) {
      return N_VDotProdMultiAllReduce(count, contentOf(v).inner, sums);
    };
  }
  if (has(kCommunicator)) {
    ops->nvgetcommunicator = [](N_Vector v) { return N_VGetCommunicator(contentOf(v).inner); };
  }
}

}  // namespace

N_Vector newCustom(N_Vector inner, unsigned extras) {
  N_Vector v = N_VNewEmpty(inner->sunctx);
  v->content = new CustomContent{inner};
  N_Vector_Ops ops = v->ops;
  ops->nvclone = clone;
  ops->nvdestroy = destroy;
  ops->nvlinearsum = forwarded<N_VLinearSum>;
  ops->nvconst = forwarded<N_VConst>;
  ops->nvdiv = forwarded<N_VDiv>;
  ops->nvscale = forwarded<N_VScale>;
  ops->nvabs = forwarded<N_VAbs>;
  ops->nvinv = forwarded<N_VInv>;
  ops->nvaddconst = forwarded<N_VAddConst>;
  ops->nvmaxnorm = forwarded<N_VMaxNorm>;
  ops->nvwrmsnorm = forwarded<N_VWrmsNorm>;
  addExtras(ops, extras);
  return v;
}

bool isCustom(N_Vector v) { return v->ops->nvdestroy == destroy; }

N_Vector wrapped(N_Vector v) {
  if (contentOf(v).arrays_on_loan > 0 && !testing::Test::HasFailure()) {
    ADD_FAILURE() << "an operation or a callback saw a vector whose arrays were on loan";
  }
  return contentOf(v).inner;
}

sunindextype localLength(N_Vector leaf) {
  return leaf->ops->nvgetlocallength ? leaf->ops->nvgetlocallength(leaf) : N_VGetLength(leaf);
}

}  // namespace backends

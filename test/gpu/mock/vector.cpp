// The serial vector's operations, queued on the vector's stream.
#include <nvector/nvector_cuda.h>
#include <nvector/nvector_serial.h>

#include <cmath>
#include <type_traits>

namespace {

N_VectorContent_Cuda contentOf(N_Vector v) { return static_cast<N_VectorContent_Cuda>(v->content); }
cudaStream_t streamOf(N_Vector v) { return *contentOf(v)->policy.stream(); }
N_Vector unwrap(N_Vector v) { return contentOf(v)->device_data; }
sunrealtype unwrap(sunrealtype value) { return value; }

char* memoryOf(N_Vector v) { return reinterpret_cast<char*>(N_VGetArrayPointer(unwrap(v))); }

// The last argument of every operation is a vector. A reduction waits, and on a lost device gives
// 0 like the real one.
template <auto operation, class... Arguments>
auto queued(Arguments... arguments) {
  mock::device.vector_operations++;
  cudaStream_t stream = streamOf(std::get<sizeof...(Arguments) - 1>(std::tuple{arguments...}));
  const auto run = [=] { return operation(unwrap(arguments)...); };
  if constexpr (std::is_void_v<decltype(run())>) {
    mock::enqueue(stream, {run});
  } else {
    return cudaStreamSynchronize(stream) == cudaSuccess ? run() : 0;
  }
}

}  // namespace

// The library tells SUNDIALS' own vector by these names.
extern "C" {

using Real = sunrealtype;

void N_VLinearSum_Cuda(Real a, N_Vector x, Real b, N_Vector y, N_Vector z) {
  queued<N_VLinearSum>(a, x, b, y, z);
}
void N_VConst_Cuda(Real c, N_Vector z) { queued<N_VConst>(c, z); }
void N_VProd_Cuda(N_Vector x, N_Vector y, N_Vector z) { queued<N_VProd>(x, y, z); }
void N_VDiv_Cuda(N_Vector x, N_Vector y, N_Vector z) { queued<N_VDiv>(x, y, z); }
void N_VScale_Cuda(Real c, N_Vector x, N_Vector z) { queued<N_VScale>(c, x, z); }
void N_VAbs_Cuda(N_Vector x, N_Vector z) { queued<N_VAbs>(x, z); }
void N_VInv_Cuda(N_Vector x, N_Vector z) { queued<N_VInv>(x, z); }
void N_VAddConst_Cuda(N_Vector x, Real b, N_Vector z) { queued<N_VAddConst>(x, b, z); }
Real N_VDotProd_Cuda(N_Vector x, N_Vector y) { return queued<N_VDotProd>(x, y); }
Real N_VMaxNorm_Cuda(N_Vector x) { return queued<N_VMaxNorm>(x); }
Real N_VWrmsNorm_Cuda(N_Vector x, N_Vector w) { return queued<N_VWrmsNorm>(x, w); }
Real N_VWSqrSumLocal_Cuda(N_Vector x, N_Vector w) { return queued<N_VWSqrSumLocal>(x, w); }
Real N_VMin_Cuda(N_Vector x) { return queued<N_VMin>(x); }
Real N_VL1Norm_Cuda(N_Vector x) { return queued<N_VL1Norm>(x); }

N_Vector N_VClone_Cuda(N_Vector v) {
  N_Vector copy = N_VNew_Cuda(N_VGetLength(v), v->sunctx);
  if (!copy) return nullptr;
  N_VCopyOps(v, copy);
  contentOf(copy)->policy = contentOf(v)->policy;
  return copy;
}

void N_VDestroy_Cuda(N_Vector v) {
  cudaFree(nullptr);
  mock::arrays.erase(memoryOf(v));
  N_VDestroy(unwrap(v));
  delete contentOf(v);
  N_VFreeEmpty(v);
}

}  // extern "C"

N_Vector N_VNew_Cuda(sunindextype length, SUNContext ctx) {
  if (mock::device.allocations++ == mock::device.refused_allocation) return nullptr;
  N_Vector v = N_VNewEmpty(ctx);
  v->content = new MockVectorContent{N_VNew_Serial(length, ctx), {}};
  N_VConst(NAN, unwrap(v));
  N_Vector_Ops ops = v->ops;
  ops->nvgetvectorid = [](N_Vector) { return SUNDIALS_NVEC_CUDA; };
  ops->nvgetlength = [](N_Vector x) { return N_VGetLength(unwrap(x)); };
  ops->nvgetarraypointer = [](N_Vector) -> sunrealtype* { return nullptr; };
  ops->nvgetdevicearraypointer = [](N_Vector x) { return N_VGetArrayPointer(unwrap(x)); };
  ops->nvclone = N_VClone_Cuda;
  ops->nvdestroy = N_VDestroy_Cuda;
  ops->nvlinearsum = N_VLinearSum_Cuda;
  ops->nvconst = N_VConst_Cuda;
  ops->nvprod = N_VProd_Cuda;
  ops->nvdiv = N_VDiv_Cuda;
  ops->nvscale = N_VScale_Cuda;
  ops->nvabs = N_VAbs_Cuda;
  ops->nvinv = N_VInv_Cuda;
  ops->nvaddconst = N_VAddConst_Cuda;
  ops->nvdotprod = ops->nvdotprodlocal = N_VDotProd_Cuda;
  ops->nvmaxnorm = ops->nvmaxnormlocal = N_VMaxNorm_Cuda;
  ops->nvwrmsnorm = N_VWrmsNorm_Cuda;
  ops->nvwsqrsumlocal = N_VWSqrSumLocal_Cuda;
  ops->nvmin = ops->nvminlocal = N_VMin_Cuda;
  ops->nvl1norm = ops->nvl1normlocal = N_VL1Norm_Cuda;
  mock::arrays[memoryOf(v)] = {length * sizeof(Real), contentOf(v)->policy.stream()};
  return v;
}

int N_VSetKernelExecPolicy_Cuda(N_Vector v, SUNCudaExecPolicy* streaming,
                                SUNCudaExecPolicy* /*reducing*/) {
  contentOf(v)->policy = *streaming;
  return 0;
}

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

// The last argument of every operation is a vector. A reduction waits, and on a lost device gives
// 0 like the real one.
template <auto operation, class Result, class... Arguments>
Result queued(Arguments... arguments) {
  mock::device.vector_operations++;
  cudaStream_t stream = streamOf(std::get<sizeof...(Arguments) - 1>(std::tuple{arguments...}));
  if constexpr (std::is_void_v<Result>) {
    mock::enqueue(stream, [=] { operation(unwrap(arguments)...); });
  } else {
    return cudaStreamSynchronize(stream) == cudaSuccess ? operation(unwrap(arguments)...) : 0;
  }
}

N_Vector clone(N_Vector v) {
  N_Vector copy = N_VNew_Cuda(N_VGetLength(v), v->sunctx);
  contentOf(copy)->policy = contentOf(v)->policy;
  return copy;
}

void destroy(N_Vector v) {
  cudaFree(nullptr);
  N_VDestroy(unwrap(v));
  delete contentOf(v);
  N_VFreeEmpty(v);
}

}  // namespace

N_Vector N_VNew_Cuda(sunindextype length, SUNContext ctx) {
  mock::device.allocations++;
  N_Vector v = N_VNewEmpty(ctx);
  v->content = new MockVectorContent{N_VNew_Serial(length, ctx), {}};
  N_VConst(NAN, unwrap(v));
  N_Vector_Ops ops = v->ops;
  ops->nvgetvectorid = [](N_Vector) { return SUNDIALS_NVEC_CUDA; };
  ops->nvgetlength = [](N_Vector x) { return N_VGetLength(unwrap(x)); };
  ops->nvgetarraypointer = [](N_Vector) -> sunrealtype* { return nullptr; };
  ops->nvgetdevicearraypointer = [](N_Vector x) { return N_VGetArrayPointer(unwrap(x)); };
  ops->nvclone = clone;
  ops->nvdestroy = destroy;
  ops->nvlinearsum = queued<N_VLinearSum>;
  ops->nvconst = queued<N_VConst>;
  ops->nvprod = queued<N_VProd>;
  ops->nvdiv = queued<N_VDiv>;
  ops->nvscale = queued<N_VScale>;
  ops->nvabs = queued<N_VAbs>;
  ops->nvinv = queued<N_VInv>;
  ops->nvaddconst = queued<N_VAddConst>;
  ops->nvdotprod = queued<N_VDotProd>;
  ops->nvmaxnorm = queued<N_VMaxNorm>;
  ops->nvwrmsnorm = queued<N_VWrmsNorm>;
  ops->nvmin = queued<N_VMin>;
  ops->nvl1norm = queued<N_VL1Norm>;
  return v;
}

int N_VSetKernelExecPolicy_Cuda(N_Vector v, SUNCudaExecPolicy* streaming,
                                SUNCudaExecPolicy* /*reducing*/) {
  contentOf(v)->policy = *streaming;
  return 0;
}

// The names that differ between CUDA and HIP. The build defines USE_HIP for the latter.
#pragma once

#ifdef USE_HIP
#include <nvector/nvector_hip.h>
#define GPU(name) hip##name
#define GPU_VECTOR(name) name##_Hip
#define GPU_POLICY(name) SUNHip##name##ExecPolicy
#else
#include <nvector/nvector_cuda.h>
#define GPU(name) cuda##name
#define GPU_VECTOR(name) name##_Cuda
#define GPU_POLICY(name) SUNCuda##name##ExecPolicy
#endif

namespace gpu {

using Real = sunrealtype;

inline bool haveDevice() {
  int devices = 0;
  return GPU(GetDeviceCount)(&devices) == GPU(Success) && devices > 0;
}

// It does not wait for the default stream, nor that for it.
class Stream {
 public:
  Stream() { static_cast<void>(GPU(StreamCreateWithFlags)(&stream_, GPU(StreamNonBlocking))); }
  ~Stream() {
    if (stream_) static_cast<void>(GPU(StreamDestroy)(stream_));
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  operator GPU(Stream_t)() const { return stream_; }

 private:
  GPU(Stream_t) stream_ = nullptr;
};

// A vector that works on the stream, as will its clones. NULL on failure.
inline N_Vector newVector(sunindextype length, GPU(Stream_t) stream, SUNContext ctx) {
  constexpr size_t kThreads = 256;
  N_Vector v = GPU_VECTOR(N_VNew)(length, ctx);
  GPU_POLICY(ThreadDirect) streaming(kThreads, stream);
  GPU_POLICY(BlockReduceAtomic) reducing(kThreads, 0, stream);
  if (v) GPU_VECTOR(N_VSetKernelExecPolicy)(v, &streaming, &reducing);
  return v;
}

}  // namespace gpu

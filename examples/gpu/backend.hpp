// The names that differ between CUDA and HIP.
#pragma once

#ifdef __HIP__
#include <nvector/nvector_hip.h>
#define GPU(name) hip##name
#define GPU_VECTOR(name) name##_Hip
#define GPU_POLICY(name) SUNHip##name##ExecPolicy
#define GPU_KERNEL(kernel) reinterpret_cast<const void*>(kernel)
#else
#include <nvector/nvector_cuda.h>
#define GPU(name) cuda##name
#define GPU_VECTOR(name) name##_Cuda
#define GPU_POLICY(name) SUNCuda##name##ExecPolicy
#define GPU_KERNEL(kernel) kernel
#endif

inline bool haveDevice() {
  int devices = 0;
  return GPU(GetDeviceCount)(&devices) == GPU(Success) && devices > 0;
}

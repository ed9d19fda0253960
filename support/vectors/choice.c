#include <string.h>

#include "support/vectors/isa.h"
#include "support/vectors/kernel.h"

static const Kernel nvector_kernel = {"nvector", STORAGE_OPAQUE, NULL};
static const Kernel gpu_kernel = {"gpu", STORAGE_GPU, NULL};
static const Kernel host_kernels[ISA_COUNT] = {
    {"portable", STORAGE_HOST, &extstsHostLoopsPortable},
#ifdef EXTSTS_HAVE_X86_KERNELS
    {"avx2", STORAGE_HOST, &extstsHostLoopsAvx2},
    {"avx512", STORAGE_HOST, &extstsHostLoopsAvx512},
#endif
};

const char* extstsKernelRequestAt(int index) {
  static const char* const names[] = {"auto", "nvector", "fused", "portable",
                                      "avx2", "avx512",  "gpu"};
  return index >= 0 && index < (int)(sizeof names / sizeof names[0]) ? names[index] : NULL;
}

const Kernel* extstsBestHostKernel(void) { return &host_kernels[bestIsa()]; }

const Kernel* extstsChooseKernel(const char* request, N_Vector v) {
  const Storage storage = extstsStorage(v);
  const bool automatic = !strcmp(request, "auto");
  const bool best = automatic || !strcmp(request, "fused");
  if (!strcmp(request, "nvector")) return &nvector_kernel;
  if (storage == STORAGE_OPAQUE) return automatic ? &nvector_kernel : NULL;
  if (storage == STORAGE_GPU) return best || !strcmp(request, "gpu") ? &gpu_kernel : NULL;
  if (best) return extstsBestHostKernel();
  for (int isa = 0; isa < ISA_COUNT; isa++) {
    if (isaRunsHere((Isa)isa) && !strcmp(request, host_kernels[isa].name))
      return &host_kernels[isa];
  }
  return NULL;
}

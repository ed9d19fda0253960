/* What the C that translate_ptx.py writes has in common with the runtime that runs it. */
#ifndef CUDA_ON_CPU_KERNEL_H
#define CUDA_ON_CPU_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Why a kernel's function has returned. After the first two it is called again, and goes on. */
typedef enum { AT_BARRIER, AT_SHUFFLE, FINISHED } Stop;

typedef struct {
  uint32_t tid[3], ntid[3], ctaid[3], nctaid[3];
  int resume_at;       /* 0 at the start */
  uint64_t* registers; /* followed by the local memory */
  void* const* parameters;
  uint32_t offered, source_lane, received; /* in a shuffle */
} Thread;

enum { MAX_PARAMETERS = 16 };

typedef struct {
  const char* name;
  Stop (*run)(Thread* thread);
  size_t thread_words; /* of registers and local memory */
  size_t shared_bytes; /* before those that the launch adds */
  int parameter_count;
  size_t parameter_bytes[MAX_PARAMETERS];
} Kernel;

/* Ends with a NULL name. */
extern const Kernel translated_kernels[];

/* Where the host has these bytes. A bad access is a fault, and gets bytes that mean nothing. */
void* globalMemory(uint64_t address, size_t bytes, int writes);
void* sharedMemory(uint64_t offset, size_t bytes);

/* For an address that may also be in the thread's parameters, or its local or shared memory. */
void* genericMemory(uint64_t address, size_t bytes, int writes);
uint64_t sharedWindow(void);

#ifdef __cplusplus
}
#endif

#endif

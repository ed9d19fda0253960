// The memory that kernels can reach. It starts as NaN, and every access to it is checked.
#pragma once

#include <cstddef>

namespace cuda_on_cpu {

// Device memory has addresses that no process can map, so the host crashes if it touches them.
// Pinned and managed memory are the host's.
void* allocate(size_t bytes, bool on_device);
void release(void* memory);

bool isReachable(const void* address);

// For a copy or a fill: as globalMemory in kernel.h, but any other memory of the host's will do.
// Null after a violation.
char* rangeAt(const void* address, size_t bytes, bool writes);

// What a kernel gets in place of memory that it may not touch.
void* nowhere();

}  // namespace cuda_on_cpu

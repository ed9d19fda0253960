/* SIMD_CLONES compiles a loop twice, for any x86-64 and for AVX with FMA, and the loader picks one.
 * That needs glibc, and happens before ThreadSanitizer is ready for it. */
#ifndef EXAMPLES_SIMD_H
#define EXAMPLES_SIMD_H

#include <stdint.h>
#include <stdlib.h> /* for __GLIBC__ */

/* A loop that starts here has no store that straddles two cache lines. */
static inline int simdAligned(const void* address) { return (uintptr_t)address % 32 == 0; }

#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define SIMD_NO_CLONES
#endif
#endif

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__) && \
    !defined(SIMD_NO_CLONES)
#if __has_attribute(target_clones)
#define SIMD_CLONES __attribute__((target_clones("fma", "default")))
#endif
#endif

#ifndef SIMD_CLONES
#define SIMD_CLONES
#endif

#endif

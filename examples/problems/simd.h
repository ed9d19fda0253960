/* SIMD_CLONES compiles a loop for any x86-64, for AVX with FMA and for AVX-512, and the loader
 * picks one. That needs glibc, and happens before ThreadSanitizer is ready for it. Clang 14 needs
 * the name of such a function to be unique in the program, even if it is static. */
#ifndef EXAMPLES_SIMD_H
#define EXAMPLES_SIMD_H

#include <stdint.h>
#include <stdlib.h> /* for __GLIBC__ */

/* A loop that starts here has no store that straddles two cache lines. */
static inline int simdAligned(const void* address) { return (uintptr_t)address % 64 == 0; }

#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define SIMD_NO_CLONES
#endif
#endif

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__) && \
    !defined(SIMD_NO_CLONES)
#if __has_attribute(target_clones)
#define SIMD_CLONES __attribute__((target_clones("avx512f", "fma", "default")))
#if __GNUC__ >= 12 && !defined(__clang__)
#define SIMD_AVX2_CLONES \
  __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#endif
#endif
#endif

#ifndef SIMD_CLONES
#define SIMD_CLONES
#endif

/* For a loop with integer arithmetic, which AVX alone does at half width. Others gain nothing. */
#ifndef SIMD_AVX2_CLONES
#define SIMD_AVX2_CLONES SIMD_CLONES
#endif

/* For the parts of such a loop: one that is not inlined would be compiled only once. */
#ifdef __GNUC__
#define SIMD_INLINE static inline __attribute__((always_inline))
#else
#define SIMD_INLINE static inline
#endif

#endif

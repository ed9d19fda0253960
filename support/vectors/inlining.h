/* Qualifiers for arithmetic that is compiled again for each constant argument and each processor.
 */
#ifndef EXTSTS_INLINING_H
#define EXTSTS_INLINING_H

#include <math.h>
#include <sundials/sundials_types.h>

#if defined(__GNUC__)
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#else
#define ALWAYS_INLINE static inline
#endif

/* For a function that kernels call too. */
#if defined(__CUDACC__) || defined(__HIP__)
#define ENTRY_FN __attribute__((host, device)) ALWAYS_INLINE
#else
#define ENTRY_FN ALWAYS_INLINE
#endif

/* C's function for sunrealtype, since C++ has no tgmath.h. */
#if defined(SUNDIALS_SINGLE_PRECISION)
#define REAL_FUNCTION(name) name##f
#elif defined(SUNDIALS_EXTENDED_PRECISION)
#define REAL_FUNCTION(name) name##l
#else
#define REAL_FUNCTION(name) name
#endif

#endif

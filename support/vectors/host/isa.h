/* Instruction sets. A source of host loops is compiled once for each, with ISA_NAME(x) giving its
 * one external name a suffix; the choice is made at run time. */
#ifndef EXTSTS_ISA_H
#define EXTSTS_ISA_H

#include <stdbool.h>

#include "support/vectors/inlining.h"

typedef enum { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

#define ISA_JOIN(name, suffix) name##suffix
#define ISA_EXPAND(name, suffix) ISA_JOIN(name, suffix)
#define ISA_NAME(name) ISA_EXPAND(name, EXTSTS_ISA)

/* The addresses of all builds of name, in the order of Isa. */
#ifdef EXTSTS_HAVE_X86_KERNELS
#define ISA_VARIANTS(name) &name##Portable, &name##Avx2, &name##Avx512
#else
#define ISA_VARIANTS(name) &name##Portable
#endif

static inline bool isaRunsHere(Isa isa) {
#ifdef EXTSTS_HAVE_X86_KERNELS
  if (isa == ISA_AVX2) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (isa == ISA_AVX512) return __builtin_cpu_supports("avx512f");
#endif
  return isa == ISA_PORTABLE;
}

static inline Isa bestIsa(void) {
  if (isaRunsHere(ISA_AVX512)) return ISA_AVX512;
  return isaRunsHere(ISA_AVX2) ? ISA_AVX2 : ISA_PORTABLE;
}

#endif

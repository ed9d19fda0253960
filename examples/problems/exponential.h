/* exp and log for loops: compilers do not vectorise the C library's without fast-math. */
#ifndef EXAMPLES_EXPONENTIAL_H
#define EXAMPLES_EXPONENTIAL_H

#include <math.h>
#include <string.h>

#include "problems/simd.h"

/* Good to a few roundings for |x| <= 700, and constant beyond. */
SIMD_INLINE double exponential(double x) {
  x = x > 700 ? 700 : x;
  x = x < -700 ? -700 : x;
  /* x = k ln 2 + r. Adding 1.5 * 2^52 leaves the nearest whole k in the low bits. */
  const double shift = 6755399441055744.0, shifted = x * 1.4426950408889634 + shift;
  const double k = shifted - shift;
  const double r = (x - k * 0.693145751953125) - k * 1.4286068203094173e-6;
  /* Taylor's series, with the even and the odd powers in chains that can run side by side. */
  const double r2 = r * r;
  double even = 1.0 / 479001600, odd = 1.0 / 6227020800;
  even = even * r2 + 1.0 / 3628800, odd = odd * r2 + 1.0 / 39916800;
  even = even * r2 + 1.0 / 40320, odd = odd * r2 + 1.0 / 362880;
  even = even * r2 + 1.0 / 720, odd = odd * r2 + 1.0 / 5040;
  even = even * r2 + 1.0 / 24, odd = odd * r2 + 1.0 / 120;
  even = even * r2 + 1.0 / 2, odd = odd * r2 + 1.0 / 6;
  even = even * r2 + 1, odd = odd * r2 + 1;
  uint64_t bits;
  memcpy(&bits, &shifted, sizeof bits);
  bits = (bits + 1023) << 52;
  double power_of_two;
  memcpy(&power_of_two, &bits, sizeof bits);
  return (even + r * odd) * power_of_two;
}

/* Good to a few roundings for a positive normal x; NaN for any other. */
SIMD_INLINE double logarithm(double x) {
  /* x = 2^k m, with m between sqrt(1/2) and sqrt(2). */
  const uint64_t root_of_half = 0x3fe6a09e667f3bcdU, one = 0x3ff0000000000000U;
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  const uint64_t exponent = (bits + (one - root_of_half)) >> 52;
  const uint64_t m_bits = bits - (exponent << 52) + one, k_bits = exponent | 0x4330000000000000U;
  double m, k;
  memcpy(&m, &m_bits, sizeof m);
  memcpy(&k, &k_bits, sizeof k);
  k -= 4503599627370496.0 + 1023;
  /* log m = 2 artanh s */
  const double s = (m - 1) / (m + 1), s2 = s * s;
  double series = 1.0 / 19;
  series = ((series * s2 + 1.0 / 17) * s2 + 1.0 / 15) * s2 + 1.0 / 13;
  series = ((series * s2 + 1.0 / 11) * s2 + 1.0 / 9) * s2 + 1.0 / 7;
  series = ((series * s2 + 1.0 / 5) * s2 + 1.0 / 3) * s2 + 1;
  return x > 0 ? k * 0.6931471805599453 + 2 * s * series : (double)NAN;
}

#endif

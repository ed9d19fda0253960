/* Numbers as people type them, read the same way in every locale. */
#ifndef EXAMPLES_NUMBERS_H
#define EXAMPLES_NUMBERS_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Takes 0.001, 1e-3, 1E-3, 1d-3, +2, 1/80 and 0,001. Refuses what is not finite, and a mark that
 * may separate thousands: 1,000, and also 1.000 if the number must be whole. Returns NULL, or
 * what is wrong as a phrase such as "is not a number". */
const char* parseNumber(const char* text, bool whole, double* value);

#ifdef __cplusplus
}
#endif

#endif

/* Where a vector keeps this process's share of its entries, and how processes add up results. */
#ifndef EXTSTS_LOCAL_DATA_H
#define EXTSTS_LOCAL_DATA_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

typedef enum { STORAGE_OPAQUE, STORAGE_HOST, STORAGE_GPU } Storage;

/* Opaque unless all parts are of a known type and in the same kind of memory. */
Storage extstsStorage(N_Vector v);

/* The parts of a ManyVector or MPI+X vector, flattened. Any other vector is its own one part. */
int extstsPartCount(N_Vector v);
N_Vector extstsPart(N_Vector v, int index);

/* Of a part that is not opaque. */
sunindextype extstsPartLength(N_Vector part);
int extstsPartThreads(N_Vector part);

/* Whether a and b can meet in a vector operation, as far as this process can tell. */
bool extstsSameShape(N_Vector a, N_Vector b);

/* The first operation that we need and v lacks; NULL if it has them all. */
const char* extstsMissingOperation(N_Vector v);

/* NULL on failure, which N_VClone does not survive on every release. */
N_Vector extstsClone(N_Vector v);

/* Moves the host arrays of a vector that the user never gave us to the start of a cache line, where
 * it can. From malloc, every other SIMD load would straddle two lines. */
enum { CACHE_LINE = 64 };
void extstsAlign(N_Vector v, bool keep_values);
void* extstsAlignedAlloc(size_t bytes);

/* Destroys *v, if there is one, and sets it to NULL. */
void extstsDestroy(N_Vector* v);

/* Whether v is spread over processes and lets us reduce our own sums. The results of any other
 * vector's operations are already global. */
bool extstsIsDistributed(N_Vector v);

/* Adds values up over v's processes, in one reduction. */
void extstsSumOverProcesses(N_Vector v, int count, sunrealtype* values);

/* The largest value >= 0 among the processes that hold entries. Overwrites scratch. */
sunrealtype extstsMaxOverProcesses(sunrealtype value, N_Vector scratch);

#endif

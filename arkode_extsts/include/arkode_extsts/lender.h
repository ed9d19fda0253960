/* How a vector type lends us its local arrays, and so gets the fused kernels and the pointwise
 * solver. SUNDIALS' own vectors have lenders built in. */
#ifndef EXTSTS_LENDER_H
#define EXTSTS_LENDER_H

#include <arkode_extsts/common.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  EXTSTS_ACCESS_READ,
  EXTSTS_ACCESS_WRITE, /* every entry is overwritten, so the old values need not be there */
  EXTSTS_ACCESS_READ_WRITE
} ExtSTSAccess;

/* Contiguous entries of a vector. All but data must be the same for the vector's clones. */
typedef struct {
  sunrealtype* data;
  sunindextype length;
  int threads;              /* that may share a loop on the host; 0 is 1 */
  sunbooleantype on_device; /* CUDA or HIP memory, which needs this library's GPU kernels */
  void* stream;             /* the cudaStream_t or hipStream_t of the vector's own work on it */
} ExtSTSArray;

/* To lend is to vouch that N_VLinearSum, N_VScale, N_VAbs and their like work entry by entry on
 * these arrays. No array is lent twice at once, and each is handed back before any operation or
 * callback sees the vector. The functions must not communicate. Of a ManyVector, an MPIManyVector
 * or an MPI+X vector they are shown the parts. */
typedef struct {
  /* How many arrays v has on this process; negative if v is not of the lender's type. */
  int (*count)(N_Vector v, void* data);
  /* Describes array number index in *array, which arrives zeroed. Returns 0 on success. */
  int (*lend)(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data);
  /* Gets what lend gave. Returns 0 on success. May be NULL. */
  int (*take_back)(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data);
  /* The arrays hold each unknown once, and N_VWrmsNorm and N_VMaxNorm are the plain ones, so norms
   * may be fused too. That also takes N_VGetLength and, on several processes,
   * N_VDotProdMultiAllReduce. Otherwise the vector's own are called. */
  sunbooleantype plain_norms;
  void* data;
} ExtSTSLender;

#ifdef __cplusplus
}
#endif

#endif

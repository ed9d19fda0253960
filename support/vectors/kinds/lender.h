/* Access to a vector's local arrays. The public header lender.h states the contract. */
#ifndef EXTSTS_VECTORS_LENDER_H
#define EXTSTS_VECTORS_LENDER_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>

typedef enum { ACCESS_READ, ACCESS_WRITE, ACCESS_READ_WRITE } Access;

typedef struct {
  sunrealtype* data;
  sunindextype length;
  int threads;
  bool on_device;
  void* stream;
} Array;

typedef struct {
  int (*count)(N_Vector part, void* data);
  int (*lend)(N_Vector part, int index, Access access, Array* array, void* data);
  int (*take_back)(N_Vector part, int index, Access access, Array* array, void* data);
  bool plain_norms;
  void* data;
} Lender;

#endif

/* The one place that decides what we know of a vector type. All processes get the same answers. */
#ifndef EXTSTS_SURVEY_H
#define EXTSTS_SURVEY_H

#include "support/message.h"
#include "support/vectors/kinds/lender.h"

/* How a value that one process has reaches the others. */
typedef enum {
  SPREAD_NONE,   /* there are no others */
  SPREAD_SUMMED, /* by N_VDotProdMultiAllReduce */
  SPREAD_UNKNOWN /* if there are others, only through the vector's norms */
} Spread;

/* One local array. */
typedef struct {
  int part, index;
  bool built_in; /* or lent by the user's lender */
  sunindextype length;
  int threads;
  void* stream;
} Piece;

typedef struct {
  Spread spread;
  int processes;       /* if the spread is SPREAD_SUMMED, else 1 */
  sunindextype length; /* over all processes; 0 if the vector cannot tell */

  /* Operations that the vector and all its parts have */
  bool has_product, has_dot, has_one_norm, has_minimum, has_local_norms;

  /* On some process. SUNDIALS' operations crash on a GPU vector without entries. */
  bool has_gpu_parts, has_empty_gpu_part;

  bool has_arrays;
  bool on_device;        /* they are, and our kernels can reach them */
  bool is_bare_array;    /* on this process, it is one built-in vector on the host */
  bool lent_by_user;     /* some of them, on some process */
  bool plain_arithmetic; /* it has arrays, and works on them entry by entry */
  bool plain_norms;      /* and its norms are the usual sums over them */
  bool plain_memory;     /* a clone is an empty clone that is given host arrays */
  Piece* pieces;         /* if it has arrays; from malloc */
  int piece_count;
} Survey;

/* ARK_ILL_INPUT if we cannot work with y at all. Otherwise it fills in the spread and the length.
 */
int extstsSurveyType(N_Vector y, Survey* survey, Message* why);

/* Fills in the rest from a clone of y, like those that all work is done on, which it overwrites.
 * lender may be NULL. */
int extstsSurveyClone(N_Vector clone, const Lender* lender, Survey* survey, Message* why);

/* ARK_ILL_INPUT if the vector's own operations would crash. */
int extstsRequireOperations(const Survey* survey, Message* why);

/* The largest value >= 0 among the processes that hold entries. Overwrites scratch. */
sunrealtype extstsMaxByNorm(N_Vector scratch, sunrealtype value);

/* Whether the claim holds on all processes. Overwrites scratch if the spread is unknown. */
bool extstsAllAgree(const Survey* survey, N_Vector scratch, bool claim);

#endif

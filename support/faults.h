/* Records the failures of user callbacks during one attempt at a step.
 *
 * On a distributed vector a process that stopped alone would leave the others waiting for its
 * messages. So there it carries on with zeros, and all learn of the failure at the step's
 * reduction. */
#ifndef EXTSTS_FAULTS_H
#define EXTSTS_FAULTS_H

#include <limits.h>
#include <stdbool.h>
#include <sundials/sundials_nvector.h>

typedef struct {
  bool deferred;
  int flag;             /* 0, > 0 if a smaller step may help, < 0 if fatal */
  const char* callback; /* the one that gave flag; NULL if it was on another process */
  sunrealtype t;
} Faults;

enum { FAULT_SUMS = 2 };

/* The flag for a callback that returned 0 with NaN or infinity in its result. */
enum { FLAG_NOT_FINITE = INT_MAX };

/* Takes a callback's flag and gives the one to act on. output may be NULL. */
int extstsNoteFlag(Faults* faults, int flag, const char* callback, sunrealtype t, N_Vector output);

/* Around a sum over processes: writes FAULT_SUMS values, and reads them back. */
void extstsPackFaults(const Faults* faults, sunrealtype* sums);
void extstsUnpackFaults(Faults* faults, const sunrealtype* sums);

/* The same with a reduction of its own. Returns the flag. */
int extstsAgreeOnFaults(Faults* faults, N_Vector v);

#endif

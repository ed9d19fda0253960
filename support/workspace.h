/* What all parts of one integrator, or of one bare stepper, share: the vectors, the user's terms,
 * the clock, and the record of why an attempt at a step has failed.
 *
 * A function that is given a Workspace returns ARK_SUCCESS, or a code that is also in its failure.
 * It prints nothing, since a smaller step may yet succeed. */
#ifndef EXTSTS_WORKSPACE_H
#define EXTSTS_WORKSPACE_H

#include <limits.h>

#include "support/report.h"
#include "support/stopwatch.h"
#include "support/vectors/arithmetic.h"

typedef struct {
  int code; /* ARK_SUCCESS if there is none */
  bool smaller_step_may_help;
  Message why;
} Failure;

/* A callback's flag that the other processes have yet to learn of. */
typedef struct {
  int flag;
  const char* callback;
  sunrealtype t;
} Fault;

/* Inside a step, times count from its start, so that they are not lost in the rounding of t. */
typedef struct {
  sunrealtype origin;
  sunrealtype span, end; /* 0 until the step's end is chosen */
  /* What the terms are told at its two ends: after a stop time, or before one, just inside. */
  sunrealtype first, last;
} Clock;

/* The forcing is that of an outer method, to which the integrator is a SUNStepper. */
enum { DIFFUSION, EXPLICIT, IMPLICIT, FORCING, TERMS };

typedef struct {
  ARKRhsFn rhs; /* NULL if there is none */
  void* user_data;
  /* If rhs is the library's own: its data, and the callback of the user's that it calls. */
  void* owner;
  const char* culprit;
  bool is_nodal; /* it is a part of y' itself, whatever the mass matrix */
  long evals;
  Stopwatch time; /* in any of its forms */
} Term;

/* A callback of the user's that may change y. */
typedef struct {
  int (*call)(sunrealtype t, N_Vector y, void* user_data);
  const char* name;
} Hook;

typedef struct {
  Reporter reporter;
  Space* space;
  Term terms[TERMS];
  bool are_swapped; /* the user's fE is a stiff reaction, and stands in the place of an absent fI */
  void* user_data;  /* for every callback but the terms and their faster forms */
  struct Mass* mass;    /* NULL if there is none */
  sunrealtype roundoff; /* of the terms, if it is above that of sunrealtype */
  Hook before_rhs, after_stage;
  Clock clock;
  Fault fault;
  Failure failure;
} Workspace;

static inline Pool* extstsPoolOf(const Workspace* work) { return &work->space->pool; }

static inline sunrealtype extstsRoundoff(const Workspace* work) {
  return work->roundoff > SUN_UNIT_ROUNDOFF ? work->roundoff : SUN_UNIT_ROUNDOFF;
}

/* The time for the terms, and for the callbacks that serve them. */
sunrealtype extstsTrueTime(const Clock* clock, sunrealtype t);

void extstsClearFailure(Workspace* work);
int extstsFail(Workspace* work, int code, bool smaller_step_may_help, const char* format, ...)
    EXTSTS_PRINTF(4, 5);
int extstsFailForMemory(Workspace* work);

/* For a failure whose cause a function has written to work->failure.why. */
int extstsFailIf(Workspace* work, int code);

/* Prints the failure in the name of a public function, and clears it. */
int extstsReportFailure(Workspace* work, const char* function);

/* The flag for a callback that returned 0 with NaN or infinity in its result. */
enum { FLAG_NOT_FINITE = INT_MAX };

/* Takes a callback's flag at the clock's time t. On a distributed vector a process that stopped
 * alone would leave the others waiting for its messages. So there this succeeds, with output, if
 * there is one, set to zero, and all fail together in the next extstsAgree. */
int extstsNoteFlag(Workspace* work, int flag, const char* callback, sunrealtype t, N_Vector output);

/* Adds up to MAX_AGREED sums over the processes, and in the same reduction tells them all of any
 * one's faults. It must follow a failed attempt too. */
enum { MAX_AGREED = 12 };
int extstsAgree(Workspace* work, int count, sunrealtype* sums);

/* When all processes give up. A GPU that has failed makes callbacks, allocations and checks fail
 * too, so it is named in their place. Returns the failure's code. */
int extstsBlameDevice(Workspace* work);

/* That, and extstsReportFailure. */
int extstsGiveUp(Workspace* work, const char* function);

/* These do nothing if the hook is not set. The first is for a stage or a step's result. */
int extstsCallHook(Workspace* work, const Hook* hook, sunrealtype t, N_Vector y);
int extstsAnnounceRhs(Workspace* work, sunrealtype t, N_Vector y);

#endif

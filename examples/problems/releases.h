/* What the examples need in order to build on every SUNDIALS release. */
#ifndef EXAMPLES_RELEASES_H
#define EXAMPLES_RELEASES_H

#include <arkode_extsts/common.h>

/* ARK_FN(ARKStep, Evolve) is ARKodeEvolve, or ARKStepEvolve before the shared interface of 7.1. */
#if EXTSTS_SUNDIALS_AT_LEAST(7, 1)
#define ARK_FN(stepper, name) ARKode##name
#else
#define ARK_FN(stepper, name) stepper##name
#endif

/* The first argument of SUNContext_Create in a program without MPI. */
#if EXTSTS_SUNDIALS_AT_LEAST(7, 0)
#define NO_COMMUNICATOR SUN_COMM_NULL
#else
#define NO_COMMUNICATOR NULL
#endif

#endif

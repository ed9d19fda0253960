/* The solutions that errors are measured against. They come from CVODE, or from ARKStep where there
 * is no CVODE, with the linear solver that suits the case. */
#ifndef BENCHMARK_REFERENCES_H
#define BENCHMARK_REFERENCES_H

#include "benchmark/cases.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  N_Vector y;   /* new and serial; NULL on failure */
  double error; /* the relative RMS distance to a run at ten times the tolerance */
} Reference;

/* From the folder, if a sound copy is there. */
Reference loadReference(Case of, const char* folder, SUNContext ctx);

/* Computes it, and stores it in the folder. */
Reference makeReference(Case of, const char* folder, SUNContext ctx);

/* The name of the solver that makeReference uses. */
const char* referenceSolver(Case of);

#ifdef __cplusplus
}
#endif

#endif

/* The problems of the benchmark, by name. */
#ifndef BENCHMARK_CASES_H
#define BENCHMARK_CASES_H

#include "problems/brusselator_1d.h"
#include "problems/brusselator_2d.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { CASE_LINE, CASE_PLANE, CASE_CATALOGUE } CaseKind;

typedef struct {
  char name[48];
  CaseKind kind;
  int size, stiff_size;    /* points along an axis: now, and where diffusion is stiff */
  int threads;             /* for a plane; 0 is 1 */
  bool held_out, needs_fi; /* as in the catalogue */
  double end_time;
  Brusselator1D line;
  Brusselator2D plane;
} Case;

/* Case number index = 0, 1, ... at its usual size: the paper's in 1D and 2D, then the catalogue's.
 * False past the last. */
bool caseAt(int index, Case* of);

/* The name must be one of theirs. */
Case caseNamed(const char* name);

/* Whether a pattern in the comma-separated list matches its name or one of its groups: "reactions"
 * for the catalogue, which is made up of "tuning" and "held-out". */
bool caseMatches(const Case* of, const char* patterns);
bool nameMatches(const char* name, const char* patterns);

/* Copies the next item of a comma-separated list and moves past it. False at the end. */
enum { NAME_SIZE = 80 };
bool nextItem(const char** list, char item[NAME_SIZE]);

/* The result borrows from the case. */
Problem caseProblem(Case* of);

#ifdef __cplusplus
}
#endif

#endif

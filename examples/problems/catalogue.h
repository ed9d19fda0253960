/* The problems with reactions, by name. The reaction starts out in fI. */
#ifndef EXAMPLES_CATALOGUE_H
#define EXAMPLES_CATALOGUE_H

#include "problems/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MIN_PROBLEM_SIZE = 3, MAX_RADIATION_SIZE = 4000 };

typedef struct {
  const char* name;
  Problem (*make)(int size); /* with size points along an axis; there is nothing to free */
  int size, stiff_size;      /* the usual one, and one at which diffusion is stiff */
  bool held_out;             /* kept out of all tuning, so that it can check the result */
  bool needs_fi;             /* the reaction is far too stiff for any explicit method */
} CatalogueEntry;

/* Entry number index = 0, 1, ...; NULL past the last. */
const CatalogueEntry* catalogueAt(int index);

/* NULL if there is no such name. */
const CatalogueEntry* catalogueNamed(const char* name);

/* The equations are beside the definitions. */
Problem allenCahnProblem(int size);
Problem cubicFrontProblem(int size);
Problem spiralProblem(int size);
Problem hotSpotProblem(int size);
Problem steadyHotSpotProblem(int size);
Problem combustionProblem(int size);
Problem flameProblem(int size);
Problem akzoProblem(int size);
Problem radiationProblem(int size);
Problem smogProblem(int size);
Problem oregonatorProblem(int size);
Problem epidemicProblem(int size);
Problem competitionProblem(int size);
Problem enzymeProblem(int size);
Problem photolysisProblem(int size);
Problem calciumProblem(int size);

#ifdef __cplusplus
}
#endif

#endif

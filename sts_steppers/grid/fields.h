/* A grid's species in arrays of their own, where they can be floats and have coarser levels. */
#ifndef EXTSTS_FIELDS_H
#define EXTSTS_FIELDS_H

#include "sts_steppers/grid/levels.h"
#include "sts_steppers/grid/operator.h"

typedef struct {
  Level* levels; /* NULL if it does not diffuse */
  void *g, *d, *w;
  bool by_levels; /* in the step under way */
  Increment increment;
} Species;

typedef struct {
  const GridOperator* grid;
  Processor processor;
  Species* species; /* NULL until they are made */
  Field* fields;
  char* room;
  sunrealtype scale; /* of their values over the vectors' */
  bool is_too_large;
} Fields;

/* What holds for the fast steps of one attempt. */
typedef struct {
  sunrealtype rtol;           /* in force; 0 if the steps are not adaptive */
  N_Vector weights;           /* borrowed; may be NULL */
  sunrealtype largest_weight; /* 0 until it is measured */
  bool levels_are_checked;
} Leeway;

/* It starts as all zero, but for the operator. */
typedef struct {
  GridOperator applied;
  Fields fields[2];    /* of sunrealtype, and of float */
  sunrealtype caution; /* on the fineness, less 1, where the levels' error must be measured */
  long steps_by_levels, declined;
} GridDiffusion;

void extstsDropFields(GridDiffusion* grid);

static inline int extstsSpeciesOf(const GridDiffusion* grid) {
  return grid->applied.model->species;
}

static inline const Spectrum* extstsSpectrum(const GridDiffusion* grid, int species) {
  return &grid->applied.built.spectra[species];
}

/* Whether memory has not run out for them. */
bool extstsHasFields(const GridDiffusion* grid);

/* Whether the levels' error is bounded mode by mode, and need not be measured. */
bool extstsLevelsAreSure(const GridDiffusion* grid);

bool extstsFloatsSuffice(const GridDiffusion* grid, sunrealtype rtol, double stages);

/* For what they cost. The price is that of a stage of one species, in stages by a callback. */
Fields* extstsLikelyFields(GridDiffusion* grid, sunrealtype rtol, double* price);

/* In floats if the leeway allows, which may be NULL. NULL if memory runs out. */
Fields* extstsOpenFields(GridDiffusion* grid, Leeway* leeway);

/* For a step h. */
Increment extstsIncrementOf(Fields* fields, int species, sunrealtype h);

/* Each g = factor (sum + fD(y)). y may be NULL. */
void extstsGather(Fields* fields, sunrealtype factor, const VectorSum* sum, N_Vector y);

/* Has the next scatter take this species' d. False if floats have overflowed. */
bool extstsTakeResult(Fields* fields, int species);

/* out = y + the fields, or plus the sum where there is none. y may be NULL. */
void extstsScatter(Fields* fields, N_Vector y, const VectorSum* sum, N_Vector out);

#endif

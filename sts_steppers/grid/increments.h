/* A fast step of a grid's fD alone, with a constant forcing. It is linear, so the stages can act on
 * the increment of y: species by species, in floats, and on coarser grids. */
#ifndef EXTSTS_INCREMENTS_H
#define EXTSTS_INCREMENTS_H

#include "sts_steppers/grid/levels.h"
#include "sts_steppers/grid/operator.h"

/* It starts as all zero, but for the operator. */
typedef struct {
  GridOperator applied;
  struct Arrays {
    Processor processor;
    struct SpeciesArrays* species; /* NULL until they are made */
    Field* fields;
    char* room;
    bool is_too_large;
  } arrays[2];         /* of sunrealtype, and of float */
  sunrealtype caution; /* on the fineness, less 1, where the levels' error must be measured */
  long steps_by_levels, declined;
} GridDiffusion;

void extstsDropIncrements(GridDiffusion* grid);

/* What holds for the fast steps of one attempt. */
typedef struct {
  sunrealtype rtol;           /* in force; 0 if the steps are not adaptive */
  sunrealtype largest_weight; /* 0 until it is measured */
  bool levels_are_checked;
} Leeway;

/* Whether a step of these terms can go by increments, if its forcing is constant. */
bool extstsHasIncrements(const GridDiffusion* grid, TermSet terms);

/* Whether levels can then take a step of any length. */
bool extstsLevelsAreSure(const GridDiffusion* grid);

/* Work, in stages by a callback. */
typedef struct {
  sunrealtype stage;   /* of fD alone, counted as for the fastest species */
  sunrealtype levels;  /* a whole fast step; may be infinite */
  sunrealtype passes;  /* that a fast step of fD alone adds to those two */
  sunrealtype with[2]; /* the share that is left of a stage with fI, or with fE too */
} Prices;

Prices extstsGridPrices(const GridDiffusion* grid, sunrealtype h, sunrealtype rtol);

typedef struct {
  StsPlanner* planner;
  bool may_use_levels, is_aside;
  N_Vector weights; /* borrowed; may be NULL */
  Leeway* leeway;
  N_Vector error; /* may be NULL; gets error_scale h^2 v'' / 8 */
  sunrealtype error_scale;
  int stages; /* gets the most that a species took */
} IncrementStep;

/* As extstsRunStages. If it returns DECLINED, the step is as it was. */
int extstsStepByIncrements(GridDiffusion* grid, StsStep* step, IncrementStep* how);

#endif

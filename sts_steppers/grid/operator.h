/* A grid's fD on the user's own vectors: alone, and fused into a stage. */
#ifndef EXTSTS_GRID_OPERATOR_H
#define EXTSTS_GRID_OPERATOR_H

#include "sts_steppers/diffusion/stage_loop.h"
#include "sts_steppers/diffusion/wavefront.h"
#include "sts_steppers/grid/tables.h"

/* The owner sets the first three, and leaves the rest zero. */
typedef struct {
  const GridModel* model;
  Space* space;
  Workspace* work; /* NULL if it is only applied */

  struct Built {
    long version; /* of the model; 0 if nothing is built */
    Processor processor;
    int part_count;
    struct Part* parts;
    Spectrum* spectra; /* of each species */
    sunrealtype radius;
    bool walls_move;
    bool feeds_a_fixed_species; /* one that does not diffuse has a flux at a wall */
    Wavefront* wavefront;       /* NULL if stages cannot be blocked */
  } built;
  TermSet terms; /* of the step under way */
} GridOperator;

/* ARK_ILL_INPUT unless the model can work on these vectors. */
int extstsCheckGridVectors(const GridModel* model, const Space* space, Message* why);

/* For the model as it is now. False if memory runs out. */
bool extstsBuildOperator(GridOperator* grid);
void extstsDropOperator(GridOperator* grid);

/* ARKRhsFns for fD and the model's reaction, whose data is the operator. */
int extstsApplyGrid(sunrealtype t, N_Vector y, N_Vector f, void* data);
int extstsReactOnGrid(sunrealtype t, N_Vector y, N_Vector f, void* data);

/* Does the pass on all of the vectors, part by part. It fills in the stencil and the offset. */
int extstsStageOnGrid(const GridOperator* grid, Processor* processor, GridPass* pass);
void extstsScatterOnGrid(const GridOperator* grid, Processor* processor, GridPass* pass);

/* As extstsRunStages. */
int extstsRunGridStages(GridOperator* grid, StsStep* step);

/* Whether these terms all go by rows. */
bool extstsGoesByRows(const GridOperator* grid, TermSet terms);

#endif

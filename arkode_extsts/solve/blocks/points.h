/* This process's points: where they are in a vector, their storage, and passes over them all. */
#ifndef EXTSTS_POINTS_H
#define EXTSTS_POINTS_H

#include <arkode_extsts/block_solver.h>

#include "arkode_extsts/solve/blocks/point_job.h"
#include "support/vectors/space.h"

typedef struct Points Points;

/* In the arrays of this process. */
sunindextype extstsLocalEntries(const Survey* survey);

/* ARK_ILL_INPUT, on every process, if a vector does not divide into points in this way on one. */
int extstsCheckPoints(const Space* space, int m, ExtSTSLayout layout, Message* why);

/* For a space that passed the check, until it is surveyed again. NULL if memory runs out. */
Points* extstsPointsCreate(Space* space, int m, ExtSTSLayout layout, bool with_blocks);
void extstsPointsFree(Points* points);

/* The array for the user's Jacobian blocks, zeroed; and what must follow once they are queued. */
sunrealtype* extstsZeroedBlocks(Points* points);
void extstsAwaitBlocks(Points* points);

/* Runs job's task on every point; the rest of job is filled in from vectors. */
Verdict extstsRunPoints(Points* points, PointJob job, const N_Vector vectors[POINT_ARRAYS]);

#endif

/* This process's points: where they are in a vector, their storage, and passes over them all. */
#ifndef EXTSTS_POINTS_H
#define EXTSTS_POINTS_H

#include <arkode_extsts/block_solver.h>

#include "arkode_extsts/blocks/point_job.h"
#include "support/report.h"

typedef struct Points Points;

/* ARK_ILL_INPUT, on every process, if y does not divide into points in this way on one of them. */
int extstsCheckPoints(N_Vector y, int m, ExtSTSLayout layout, Message* why);

/* For a y that passed the check. NULL if memory runs out. */
Points* extstsPointsCreate(N_Vector y, int m, ExtSTSLayout layout, bool with_blocks);
void extstsPointsFree(Points* points);

/* The array for the user's Jacobian blocks, zeroed. */
sunrealtype* extstsZeroedBlocks(Points* points, N_Vector y);

/* Runs job's task on every point; the rest of job is filled in from vectors. */
Verdict extstsRunPoints(Points* points, PointJob job, const N_Vector vectors[POINT_ARRAYS]);

#endif

/* Diffusion on a box, described in place of being coded: fD = div(D grad y) for each species, by
 * finite volumes on equal cells. Cells are numbered with x fastest. A change takes effect from the
 * end of the last step, so make it at a stop time. */
#ifndef EXTSTS_GRID_H
#define EXTSTS_GRID_H

#include <arkode_extsts/integrator.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ExtSTSGridMem* ExtSTSGrid;

/* cells and spacing have an entry for each of the 1 to 3 dimensions; 1 <= species <= 1000. At first
 * nothing diffuses, and no wall has a flux. */
EXTSTS_EXPORT ExtSTSGrid ExtSTSGrid_Create(int dimensions, const sunindextype* cells,
                                           const sunrealtype* spacing, int species, SUNContext ctx);

/* Sets the pointer to NULL. Integrators and steppers on the grid go on working. */
EXTSTS_EXPORT void ExtSTSGrid_Free(ExtSTSGrid* grid);

/* ---- Using it. The vector is serial, OpenMP, Pthreads, CUDA or HIP, and keeps its size ---- */

/* As ExtSTS_Create and ExtSTSStepper_Create, with the grid for fd. */
EXTSTS_EXPORT ExtSTS ExtSTS_CreateOnGrid(ExtSTSGrid grid, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0,
                                         N_Vector y0, SUNContext ctx);
EXTSTS_EXPORT ExtSTSStepper ExtSTSStepper_CreateOnGrid(ExtSTSGrid grid, sunrealtype t0, N_Vector y0,
                                                       SUNContext ctx);

/* f = fD(t, y), for any other solver. f is not y. */
EXTSTS_EXPORT int ExtSTSGrid_Apply(ExtSTSGrid grid, sunrealtype t, N_Vector y, N_Vector f);

/* A close upper bound. */
EXTSTS_EXPORT int ExtSTSGrid_GetSpectralRadius(ExtSTSGrid grid, sunrealtype* rho);

/* The message of the latest error of a function of the grid; "" if there was none. */
EXTSTS_EXPORT int ExtSTSGrid_GetErrorMessage(ExtSTSGrid grid, const char** message);

/* ---- These two come before any integrator or stepper on the grid. ---- */

/* Default: EXTSTS_LAYOUT_INTERLEAVED. */
EXTSTS_EXPORT int ExtSTSGrid_SetLayout(ExtSTSGrid grid, ExtSTSLayout layout);

/* The rates of the species in a run of cells; y[0] and f[0] belong to first_cell. It gets the
 * integrator's user data. With a threaded vector, several threads call it at once. */
typedef int (*ExtSTSReactionFn)(sunrealtype t, const sunrealtype* y, sunrealtype* f,
                                sunindextype first_cell, sunindextype cells, void* user_data);

/* The integrator's fI, whose fi must then be NULL. It needs no block size, and can run inside the
 * blocked stages. For interleaved species on the host. */
EXTSTS_EXPORT int ExtSTSGrid_SetReaction(ExtSTSGrid grid, ExtSTSReactionFn reaction);

/* ---- Diffusivities, which are finite and not negative ---- */

enum { EXTSTS_ALL_AXES = -1 };

EXTSTS_EXPORT int ExtSTSGrid_SetDiffusivity(ExtSTSGrid grid, int species, sunrealtype d);
EXTSTS_EXPORT int ExtSTSGrid_SetAxisDiffusivity(ExtSTSGrid grid, int species, int axis,
                                                sunrealtype d);

/* One for each cell, copied from the host. A face has the harmonic mean of its two cells'. */
EXTSTS_EXPORT int ExtSTSGrid_SetCellDiffusivity(ExtSTSGrid grid, int species, int axis,
                                                const sunrealtype* d);

/* ---- Walls. Side 0 is at the lower end of the axis, and side 1 at the upper. ---- */

/* For all species. The axis then has no walls. */
EXTSTS_EXPORT int ExtSTSGrid_SetPeriodic(ExtSTSGrid grid, int axis);

/* y on the wall is the value. */
EXTSTS_EXPORT int ExtSTSGrid_SetDirichlet(ExtSTSGrid grid, int species, int axis, int side,
                                          sunrealtype value);

/* The flux into the box is the value. */
EXTSTS_EXPORT int ExtSTSGrid_SetFlux(ExtSTSGrid grid, int species, int axis, int side,
                                     sunrealtype value);

/* The flux into the box is transfer (value - y on the wall), with transfer >= 0. */
EXTSTS_EXPORT int ExtSTSGrid_SetRobin(ExtSTSGrid grid, int species, int axis, int side,
                                      sunrealtype transfer, sunrealtype value);

/* Until one of those three is called again, these give a value for each of the wall's cells, in the
 * order of their numbers. The arrays are on the host, and values is copied. */
typedef int (*ExtSTSWallFn)(sunrealtype t, sunrealtype* values, void* user_data);

EXTSTS_EXPORT int ExtSTSGrid_SetWallValues(ExtSTSGrid grid, int species, int axis, int side,
                                           const sunrealtype* values);
EXTSTS_EXPORT int ExtSTSGrid_SetWallFn(ExtSTSGrid grid, int species, int axis, int side,
                                       ExtSTSWallFn values, void* user_data);

#ifdef __cplusplus
}
#endif

#endif

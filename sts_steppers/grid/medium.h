/* A box of cells, what diffuses in it, and the conductances that follow. */
#ifndef EXTSTS_MEDIUM_H
#define EXTSTS_MEDIUM_H

#include "sts_steppers/grid/jobs.h"

typedef int (*WallFn)(sunrealtype t, sunrealtype* values, void* user_data);

/* The inward flux is transfer (value - y at the wall) if it holds y, and else the value. */
typedef struct {
  bool holds;
  sunrealtype transfer; /* may be infinite */
  sunrealtype value;
  sunrealtype* values; /* for each of its cells, in place of value; may be NULL */
  WallFn fn;           /* in place of both; may be NULL */
  void* user_data;
} Boundary;

/* Of one species. The arrays are from malloc. */
typedef struct {
  Box box;
  sunrealtype spacing[AXES];
  sunrealtype diffusivity[AXES];
  sunrealtype* of_cells[AXES]; /* in its place; may be NULL */
  Boundary walls[AXES][2];
} Medium;

void extstsFreeMedium(Medium* medium);

bool extstsVariesInSpace(const Medium* medium);

/* The rate of exchange through a cell's lower face; at[axis] may be one past the last cell. */
sunrealtype extstsConductance(const Medium* medium, int axis, const sunindextype at[AXES]);

typedef struct {
  sunrealtype least, radius; /* the eigenvalues are between -radius and -least */
  sunrealtype weakest[AXES]; /* conductance between cells; 0 along an axis with one cell */
  bool is_closed;            /* no wall holds y */
  bool has_known_modes;      /* they are sines and cosines */
} Spectrum;

Spectrum extstsSpectrumOf(const Medium* medium);

/* Half as many cells along these axes, rounded up, and walls without values. False if memory runs
 * out; free it whatever happens. */
bool extstsCoarsen(const Medium* fine, const bool axes[AXES], Medium* coarse);

/* What the user describes. */
typedef struct {
  int species;
  Medium* media;
  bool in_fields;
  ReactionFn reaction;
  long version; /* counts the changes */
} GridModel;

#endif

/* Finds the first sign change of several functions of time. */
#ifndef EXTSTS_ROOTS_H
#define EXTSTS_ROOTS_H

#include "support/message.h"

typedef struct {
  int count;
  ARKRootFn callback;
  int *directions, *found;
  sunrealtype* values; /* room for the four below */
  sunrealtype *behind, *ahead, *trial;
  sunrealtype* band; /* within which a function is still at the root where it was last found */
  bool started;      /* behind holds the values at t, up to which all is searched */
  sunrealtype t;
} Roots;

/* Fills values with the functions at t. Returns an ARK_* code. */
typedef int (*RootValuesFn)(void* data, sunrealtype t, sunrealtype* values);

/* False if memory runs out; roots is then empty. */
bool extstsRootsCreate(Roots* roots, int count, ARKRootFn callback);
void extstsRootsFree(Roots* roots);

/* After a reset at t. If that is the latest root, a function that has not moved is taken to be at
 * zero there, although it is just past it. */
void extstsRootsRestart(Roots* roots, sunrealtype t, sunrealtype tolerance);

/* Begins the search at t, unless it has begun. */
int extstsRootsStart(Roots* roots, sunrealtype t, RootValuesFn evaluate, void* data);

/* Moves roots->t on to t_end, or to a root on the way, just past it by at most tolerance; then it
 * returns ARK_ROOT_RETURN. */
int extstsRootsSearch(Roots* roots, sunrealtype t_end, sunrealtype tolerance, RootValuesFn evaluate,
                      void* data);

#endif

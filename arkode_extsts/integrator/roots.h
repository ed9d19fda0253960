/* Finds the first sign change of several functions of time. */
#ifndef EXTSTS_ROOTS_H
#define EXTSTS_ROOTS_H

#include <arkode_extsts/common.h>
#include <stdbool.h>

typedef struct {
  int count;
  ARKRootFn callback;
  int *directions, *found;
  sunrealtype* values; /* room for the three below */
  sunrealtype *behind, *ahead, *trial;
  bool started; /* behind holds the values at t, up to which all is searched */
  sunrealtype t;
} Roots;

/* Fills values with the functions at t. Returns an ARK_* code. */
typedef int (*RootValuesFn)(void* data, sunrealtype t, sunrealtype* values);

/* False if memory runs out; roots is then empty. */
bool extstsRootsCreate(Roots* roots, int count, ARKRootFn callback);
void extstsRootsFree(Roots* roots);

/* Moves roots->t on to t_end, or to a root on the way, just past it by at most tolerance; then it
 * returns ARK_ROOT_RETURN. */
int extstsRootsSearch(Roots* roots, sunrealtype t_end, sunrealtype tolerance, RootValuesFn evaluate,
                      void* data);

#endif

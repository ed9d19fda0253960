/* Linear finite elements on an L, the square [-1, 1]^2 less its upper right quarter, with cells
 * that halve again and again towards the inner corner. */
#ifndef EXAMPLES_L_MESH_H
#define EXAMPLES_L_MESH_H

#include <stdbool.h>
#include <sundials/sundials_nvector.h>
#include <sunmatrix/sunmatrix_sparse.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int nodes, triangles;
  double (*points)[2];
  int (*corners)[3];
  SUNMatrix stiffness, mass; /* by rows, with the same pattern */
} LMesh;

/* cells is the count along half a side. The nodes are jittered, and numbered in no useful order.
 * False if memory runs out. Free it whatever happens. */
bool lMeshCreate(LMesh* mesh, int cells, int halvings, SUNContext ctx);
void lMeshFree(LMesh* mesh);

/* product = matrix x, for either of the mesh's. */
void lMeshTimes(SUNMatrix matrix, const sunrealtype* x, sunrealtype* product);

#ifdef __cplusplus
}
#endif

#endif

#include "problems/l_mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NEIGHBOURS = 12, AT_CORNER = 6 /* triangles */ };

static int addNode(LMesh* mesh, double x, double y) {
  mesh->points[mesh->nodes][0] = x;
  mesh->points[mesh->nodes][1] = y;
  return mesh->nodes++;
}

static void addTriangle(LMesh* mesh, int a, int b, int c) {
  memcpy(mesh->corners[mesh->triangles++], (int[]){a, b, c}, sizeof *mesh->corners);
}

/* From -1 to 1, and the same on every machine. */
static double scatter(int seed) { return fmod(1e4 * fabs(sin(seed)), 2) - 1; }

/* Returns the inner corner. */
static int cover(LMesh* mesh, int cells, int* node_at) {
  const int side = 2 * cells + 1;
  for (int visit = 0; visit < side * side; visit++) {
    const int row = visit / side,
              i = (int)((long)visit * (side + (row % 2 ? 1 : -1)) % side) - cells;
    const int j = row - cells;
    if (i > 0 && j > 0) continue;
    const double jitter = abs(i) < cells && abs(j) < cells && (i < 0 || j < 0) ? 0.15 : 0;
    node_at[row * side + i + cells] = addNode(mesh, (i + jitter * scatter(2 * visit)) / cells,
                                              (j + jitter * scatter(2 * visit + 1)) / cells);
  }
  for (int j = 0; j < 2 * cells; j++) {
    for (int i = 0; i < (j < cells ? 2 : 1) * cells; i++) {
      const int* at = &node_at[j * side + i];
      addTriangle(mesh, at[0], at[1], at[side + 1]);
      addTriangle(mesh, at[0], at[side + 1], at[side]);
    }
  }
  return node_at[cells * side + cells];
}

static int middleOf(LMesh* mesh, int first_new, int node) {
  const double x = mesh->points[node][0] / 2, y = mesh->points[node][1] / 2;
  for (int known = first_new; known < mesh->nodes; known++) {
    if (mesh->points[known][0] == x && mesh->points[known][1] == y) return known;
  }
  return addNode(mesh, x, y);
}

/* Each triangle at the corner, which is the origin, becomes one of half its size, and two more. */
static void halveAt(LMesh* mesh, int corner) {
  for (int t = 0, count = mesh->triangles, first_new = mesh->nodes; t < count; t++) {
    int* nodes = mesh->corners[t];
    for (int k = 0; k < 3; k++) {
      if (nodes[k] != corner) continue;
      const int a = nodes[(k + 1) % 3], b = nodes[(k + 2) % 3];
      const int near_a = nodes[(k + 1) % 3] = middleOf(mesh, first_new, a);
      const int near_b = nodes[(k + 2) % 3] = middleOf(mesh, first_new, b);
      addTriangle(mesh, near_a, a, b);
      addTriangle(mesh, near_a, b, near_b);
    }
  }
}

typedef struct {
  int count, columns[MOST_NEIGHBOURS];
  double stiffness[MOST_NEIGHBOURS], mass[MOST_NEIGHBOURS];
} Row;

static void addElement(const LMesh* mesh, const int nodes[3], Row* rows) {
  double edges[3][2]; /* opposite each node */
  for (int k = 0; k < 6; k++) {
    edges[k / 2][k % 2] =
        mesh->points[nodes[(k / 2 + 2) % 3]][k % 2] - mesh->points[nodes[(k / 2 + 1) % 3]][k % 2];
  }
  const double area = fabs(edges[0][0] * edges[1][1] - edges[0][1] * edges[1][0]) / 2;
  for (int k = 0; k < 9; k++) {
    const int a = k / 3, b = k % 3;
    Row* row = &rows[nodes[a]];
    int at = 0;
    while (at < row->count && row->columns[at] != nodes[b]) at++;
    if (at == row->count) row->columns[row->count++] = nodes[b];
    row->stiffness[at] += (edges[a][0] * edges[b][0] + edges[a][1] * edges[b][1]) / (4 * area);
    row->mass[at] += area / (a == b ? 6 : 12);
  }
}

static bool assemble(LMesh* mesh, SUNContext ctx) {
  const sunindextype n = mesh->nodes, room = 7 * n;
  Row* rows = calloc((size_t)n, sizeof *rows);
  SUNMatrix both[] = {mesh->stiffness = SUNSparseMatrix(n, n, room, CSR_MAT, ctx),
                      mesh->mass = SUNSparseMatrix(n, n, room, CSR_MAT, ctx)};
  const bool has_memory = rows && both[0] && both[1];
  for (int t = 0; has_memory && t < mesh->triangles; t++) addElement(mesh, mesh->corners[t], rows);
  for (int m = 0; has_memory && m < 2; m++) {
    sunindextype entries = 0;
    for (int i = 0; i < n; SM_INDEXPTRS_S(both[m])[++i] = entries) {
      for (int k = 0; k < rows[i].count; k++, entries++) {
        SM_INDEXVALS_S(both[m])[entries] = rows[i].columns[k];
        SM_DATA_S(both[m])[entries] = (sunrealtype)(m ? rows[i].mass[k] : rows[i].stiffness[k]);
      }
    }
  }
  free(rows);
  return has_memory;
}

bool lMeshCreate(LMesh* mesh, int cells, int halvings, SUNContext ctx) {
  const size_t side = 2 * (size_t)cells + 1,
               room = side * side + (size_t)(AT_CORNER + 1) * halvings;
  *mesh = (LMesh){.points = calloc(room, sizeof *mesh->points),
                  calloc(2 * room, sizeof *mesh->corners)};
  int* node_at = calloc(side * side, sizeof *node_at);
  const bool has_memory = node_at && mesh->points && mesh->corners;
  const int corner = has_memory ? cover(mesh, cells, node_at) : 0;
  free(node_at);
  for (int i = 0; has_memory && i < halvings; i++) halveAt(mesh, corner);
  return has_memory && assemble(mesh, ctx);
}

void lMeshFree(LMesh* mesh) {
  free(mesh->points);
  free(mesh->corners);
  if (mesh->stiffness) SUNMatDestroy(mesh->stiffness);
  if (mesh->mass) SUNMatDestroy(mesh->mass);
}

void lMeshTimes(SUNMatrix matrix, const sunrealtype* x, sunrealtype* product) {
  const sunindextype *starts = SM_INDEXPTRS_S(matrix), *columns = SM_INDEXVALS_S(matrix);
  const sunrealtype* values = SM_DATA_S(matrix);
  for (sunindextype i = 0, n = SM_ROWS_S(matrix); i < n; i++) {
    sunrealtype sum = 0;
    for (sunindextype k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * x[columns[k]];
    product[i] = sum;
  }
}

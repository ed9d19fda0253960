/* The options and the output that the serial and the MPI program for the 2D problem share. */
#ifndef EXAMPLES_GRID_2D_H
#define EXAMPLES_GRID_2D_H

#include "common/csv.h"
#include "common/options.h"
#include "problems/brusselator_2d.h"

typedef struct {
  int n, ends, reactions;
  double d, b, end_time;
  const char* csv_path;
} GridSettings;

/* Puts the defaults into settings, and returns the rows for parseOptions that change them. */
typedef struct {
  Option rows[8];
} GridOptions;
GridOptions gridOptions(GridSettings* settings);

Brusselator2D gridModel(const GridSettings* settings);

bool gridOpenCsv(Csv* csv, const GridSettings* settings);

/* Prints the means of u and v over the whole grid y, and writes its nodes to csv. */
void gridReport(const Brusselator2D* model, const sunrealtype* y, Csv* csv);

#endif

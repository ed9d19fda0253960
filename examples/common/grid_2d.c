#include "common/grid_2d.h"

GridOptions gridOptions(GridSettings* settings) {
  *settings = (GridSettings){.n = 400, .d = 0.1, .b = 3, .end_time = 5};
  return (GridOptions){{
      {"grid", "Nodes on a side", .integer = &settings->n, .min = 3, .max = 10000},
      {"ends", "Boundary conditions", .choice = &settings->ends, .choices = "periodic|stationary"},
      {"d", "Diffusion coefficient", .real = &settings->d, .min = 0, .max = 1e3},
      {"b", "The reactions' B", .real = &settings->b, .min = 0, .max = 1e9},
      {"reactions", "Whether they are in fE or in fI", .choice = &settings->reactions,
       .choices = "explicit|implicit"},
      {"end-time", "Where to stop", .real = &settings->end_time, .min = 1e-9, .max = 1e6},
      {"csv", "File for the final state", .text = &settings->csv_path},
  }};
}

Brusselator2D gridModel(const GridSettings* settings) {
  return (Brusselator2D){.n = settings->n,
                         .periodic = settings->ends == 0,
                         .d = settings->d,
                         .b = settings->b,
                         .implicit_reactions = settings->reactions == 1};
}

bool gridOpenCsv(Csv* csv, const GridSettings* settings) {
  return csvOpen(csv, settings->csv_path, "x,y,u,v");
}

void gridReport(const Brusselator2D* model, const sunrealtype* y, Csv* csv) {
  const int n = model->n;
  const double spacing = 1.0 / (model->periodic ? n : n - 1);
  double sum_u = 0, sum_v = 0;
  for (int row = 0; row < n; ++row) {
    for (int column = 0; column < n; ++column, y += 2) {
      const double u = (double)y[0], v = (double)y[1];
      csvRow(csv, "%.9g,%.9g,%.17g,%.17g", column * spacing, row * spacing, u, v);
      sum_u += u;
      sum_v += v;
    }
  }
  printf("Mean of u:          %.9f\n", sum_u / n / n);
  printf("Mean of v:          %.9f\n", sum_v / n / n);
}

/* A problem from an application, and the solvers that compete on it. */
#ifndef APPLICATIONS_MODEL_H
#define APPLICATIONS_MODEL_H

#include <arkode_extsts/arkode_extsts.h>

#include "benchmark/run.h"

/* It is the user data of its callbacks, and the first member of the application's own struct. */
typedef struct Model {
  char name[64];
  sunindextype length;
  sunrealtype end_time;
  sunrealtype break_time; /* at which a source jumps; 0 for none */
  ARKRhsFn fd, fi, all;   /* all is their sum */
  int block_size;
  ExtSTSLayout layout;
  sunindextype bandwidth;  /* of all, on either side; 0 if it is wide */
  SUNMatrix pattern, mass; /* may be NULL; fi is nodal */
  sunrealtype cost_of_fi;  /* in calls of fD, roughly */

  /* atol is rtol times the scales. */
  void (*initialise)(struct Model* model, N_Vector y, N_Vector scales);
  /* May be NULL. After each step; and at the end, to put what is judged in place of y. */
  void (*watch)(struct Model* model, sunrealtype t, const sunrealtype* y);
  void (*finish)(struct Model* model, N_Vector y);
  double (*error)(const struct Model* model, const sunrealtype* y, const sunrealtype* reference);
} Model;

/* What our integrator is told, beside the terms. */
enum { TELL_BLOCKS = 1, TELL_COSTS = 2, ALL_IN_FD = 4, TELL_COUPLINGS = 8 };

/* One run, at a tolerance or a step. */
typedef struct Task {
  Model* model;
  double knob;
  N_Vector y, atol;
  bool prints_statistics;
  Counts counts;
} Task;

typedef struct Entrant {
  const char* name;
  bool (*solve)(const struct Entrant* entrant, Task* task);
  double loosest; /* of its tolerances or steps */
  double ratio;   /* from one to the next */
  int told;
  const char* table;
} Entrant;

bool solveWithExtSTS(const Entrant* entrant, Task* task);

/* With a band solver and its difference quotients. */
bool solveWithCvode(const Entrant* entrant, Task* task);

/* With this solver, whose content finds CVODE's memory in *cvode. */
bool runCvode(Task* task, SUNLinearSolver solver, SUNMatrix matrix, void** cvode);
sunrealtype gammaOfCvode(void* cvode);

#endif

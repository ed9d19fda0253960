/* Times solvers on one model at equal error. */
#ifndef APPLICATIONS_CONTEST_H
#define APPLICATIONS_CONTEST_H

#include "applications/model.h"

typedef struct {
  const char *cases, *solvers; /* shell patterns */
  const char* folder;          /* where the references are kept; may be NULL */
  double scale;                /* on the cases' sizes */
  double knob;                 /* if not 0, each solver runs once with it */
  int repeats;
  bool shows_runs;
  SUNContext ctx;
} Settings;

enum { MOST_ERRORS = 3, MOST_ENTRANTS = 6 };

typedef struct {
  Model* model;
  Entrant reference;          /* at its loosest */
  double errors[MOST_ERRORS]; /* falling; the rest are 0 */
  Entrant entrants[MOST_ENTRANTS];
} Contest;

bool isChosen(const Settings* settings, const char* name);

/* Prints a row for each error: the first entrant's time, and the others' over it. Each entrant's
 * tolerance is tightened until two runs lie round that error; those are repeated in turn, and the
 * time is interpolated. False if the reference fails. */
bool holdContest(const Contest* contest, const Settings* settings);

/* Each holds its contests. */
bool contestsOnTissue(const Settings* settings);
bool contestsOnFlames(const Settings* settings);
bool contestsOnMeshes(const Settings* settings);
bool contestsOnLines(const Settings* settings);

/* A Model's error, at any unknown. */
double largestError(const Model* model, const sunrealtype* y, const sunrealtype* reference);

#endif

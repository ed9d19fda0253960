/* A team is the set-ups of one solver that its expert would try. The fastest stands for all. */
#ifndef BENCHMARK_TEAMS_H
#define BENCHMARK_TEAMS_H

#include "benchmark/search.h"
#include "benchmark/session.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  const char* label;
  const char* solvers; /* with commas between and the likeliest first; or one by hand */
} Team;

/* The tables, STS methods and placements of this library. The first fuses the terms of a callback
 * in one loop; the second has only the loops that the defaults have. */
extern const char by_hand[], by_hand_summed[];
extern const char cvode_team[], ark_team[], rkc_team[];

/* The runs of one set-up around an error. Its solver is "" if none of the team applies. */
typedef struct {
  Run run;
  Search search;
  Bracket bracket;
  double seconds[MAX_REPEATS]; /* to reach the error in each round; NaN if it did not */
} Entrant;

/* The search starts at run.rtol. A set-up is cut off only once another of the team is far faster.
 */
Entrant fastestOf(Session* session, const char* solvers, Run run, double error);

/* Makes the runs that bracket the error again, for a round after the first. */
void entrantRepeat(Session* session, Entrant* entrant, double error, int round);

#ifdef __cplusplus
}
#endif

#endif

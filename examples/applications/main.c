/* Times the defaults on problems from applications, beside each field's own solver. */
#include <sys/stat.h>

#include "applications/contest.h"
#include "benchmark/median.h"
#include "common/options.h"
#include "problems/releases.h"

int main(int argc, char** argv) {
  Settings settings = {"*", "*", .scale = 1, .repeats = 3};
  const Option options[] = {
      {"case", "A pattern such as 'tissue-*', 'flame-*', 'mesh-*' or 'line-*'",
       .text = &settings.cases},
      {"solver", "A pattern such as 'defaults*'", .text = &settings.solvers},
      {"scale", "A factor on the cases' sizes", .real = &settings.scale, .min = 0.01, .max = 100},
      {"repeats", "Interleaved rounds", .integer = &settings.repeats, .min = 1, .max = MAX_REPEATS},
      {"runs", "Show every run", .flag = &settings.shows_runs},
      {"only", "One run of each solver at this tolerance or step, with its statistics",
       .real = &settings.knob, .min = 1e-14, .max = 1},
      {"references", "A folder in which to keep the reference solutions", .text = &settings.folder},
      {0}};
  const int status =
      parseOptions("Prints our time at equal error, and the other solvers' over ours.",
                   (const Option*[]){options, NULL}, argc, argv, stdout, stderr);
  if (status != OPTIONS_ACCEPTED) return status;
  if (settings.folder) mkdir(settings.folder, 0777);
  const bool is_done = SUNContext_Create(NO_COMMUNICATOR, &settings.ctx) == 0 &&
                       contestsOnTissue(&settings) && contestsOnFlames(&settings) &&
                       contestsOnMeshes(&settings) && contestsOnLines(&settings);
  SUNContext_Free(&settings.ctx);
  return is_done ? 0 : 1;
}

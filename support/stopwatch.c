#include "support/stopwatch.h"

#include <time.h>

/* Within a day, which keeps the nanoseconds. */
static double now(void) {
  enum { DAY = 86400 };
  struct timespec time = {0};
  (void)timespec_get(&time, TIME_UTC);
  return 1 + (double)(time.tv_sec % DAY) + 1e-9 * (double)time.tv_nsec;
}

void extstsStartLap(Stopwatch* watch) {
  watch->laps++;
  if (watch->skipped-- <= 0) watch->started = now();
}

void extstsEndLap(Stopwatch* watch) {
  enum { SKIPPED_IF_SHORT = 30 };
  const double short_lap = 1e-5;
  if (watch->started == 0) return;
  const double lap = now() - watch->started;
  watch->started = 0;
  watch->skipped = lap < short_lap ? SKIPPED_IF_SHORT : 0;
  /* The laps that were skipped count as the last one before them. */
  if (lap > 0) watch->seconds += lap + watch->last_lap * (double)(watch->laps - 1);
  watch->last_lap = lap > 0 ? lap : 0;
  watch->laps = 0;
}

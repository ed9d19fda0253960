/* The time spent in something, for the statistics alone: no decision rests on it. */
#ifndef EXTSTS_STOPWATCH_H
#define EXTSTS_STOPWATCH_H

/* It starts as all zero. */
typedef struct {
  double seconds, last_lap;
  double started; /* 0 unless this lap is being timed */
  long laps;      /* since the last that was */
  long skipped;   /* laps until the next that is timed */
} Stopwatch;

/* Reading a clock can take as long as a small term. So short laps are only sampled. */
void extstsStartLap(Stopwatch* watch);
void extstsEndLap(Stopwatch* watch);

#endif

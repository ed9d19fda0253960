#include "common/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static double secondsOn(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wallSeconds(void) { return secondsOn(CLOCK_MONOTONIC); }
double cpuSeconds(void) { return secondsOn(CLOCK_THREAD_CPUTIME_ID); }

void progressShow(const char* format, ...) {
  if (!isatty(STDERR_FILENO)) return;
  char line[80]; /* a line that wrapped could not be rewritten */
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  fprintf(stderr, "\r\033[K%s", line);
}

void progressClear(void) { progressShow("%s", ""); }

/* Compiled callbacks for the tests. */
#include <signal.h>
#include <stdatomic.h>
#include <sys/types.h>
#include <time.h>

enum { PATIENCE_IN_SECONDS = 20 };

/* y' = -args[0] y */
int decay(double t, const double* y, double* ydot, ssize_t n, const double* args) {
  (void)t;
  for (ssize_t i = 0; i < n; i++) ydot[i] = -args[0] * y[i];
  return 0;
}

/* Returns args[2] from call number args[1] on, args[3] times; counts its calls in args[4]. */
int faltering(double t, const double* y, double* ydot, ssize_t n, double* args) {
  const double call = args[4]++;
  return call >= args[1] && call < args[1] + args[3] ? (int)args[2] : decay(t, y, ydot, n, args);
}

/* Takes a millisecond, and presses Ctrl-C at its tenth call; counts its calls in args[1]. */
int interrupted(double t, const double* y, double* ydot, ssize_t n, double* args) {
  if (++args[1] == 10) raise(SIGINT);
  nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
  return decay(t, y, ydot, n, args);
}

/* Fails unless a second thread calls it before the first call ends. */
int meeting(double t, const double* y, double* ydot, ssize_t n, atomic_int* calls) {
  const time_t start = time(NULL);
  for (++*calls; *calls < 2;) {
    if (time(NULL) > start + PATIENCE_IN_SECONDS) return -1;
  }
  return decay(t, y, ydot, n, &(double){1});
}

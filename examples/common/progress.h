/* Clocks, and a line on stderr that rewrites itself. It is shown only on a terminal. */
#ifndef EXAMPLES_PROGRESS_H
#define EXAMPLES_PROGRESS_H

#ifdef __cplusplus
extern "C" {
#endif

double wallSeconds(void);

/* The processor time of the calling thread. */
double cpuSeconds(void);

void progressShow(const char* format, ...);
void progressClear(void);

#ifdef __cplusplus
}
#endif

#endif

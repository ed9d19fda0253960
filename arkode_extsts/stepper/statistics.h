#ifndef EXTSTS_STEPPER_STATISTICS_H
#define EXTSTS_STEPPER_STATISTICS_H

#include <arkode_extsts/stepper.h>

typedef struct {
  const char* name;
  long double value;
} Statistic;

/* Prints the given statistics, then the stepper's. Reports in the name of function. */
int extstsPrintStatistics(ExtSTSStepper stepper, const char* function, const Statistic* first,
                          int count, FILE* file, SUNOutputFormat format);

#endif

#include "sts_steppers/grid/processor.h"

/* Never reached, since no array is on a device. */
const Backend* extstsGpuBackend(void) { return NULL; }

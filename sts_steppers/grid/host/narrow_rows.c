#include "sts_steppers/grid/host/row_loops.h"

typedef float Number;
#include "sts_steppers/grid/host/row_arithmetic.h"

const RowLoops ISA_NAME(extstsNarrowRows) = {stage, transfer, gather, scatter, sums};

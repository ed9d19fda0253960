#include "sts_steppers/grid/host/row_loops.h"

typedef sunrealtype Number;
#include "sts_steppers/grid/host/row_arithmetic.h"

const RowLoops ISA_NAME(extstsWideRows) = {stage, transfer, gather, scatter, sums};

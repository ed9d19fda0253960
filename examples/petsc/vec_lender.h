/* Lends ExtSTS the local array of an NVector_Petsc. Copy this pair of files as it is. */
#ifndef EXAMPLES_VEC_LENDER_H
#define EXAMPLES_VEC_LENDER_H

#include <arkode_extsts/lender.h>

extern const ExtSTSLender VEC_LENDER;

#endif

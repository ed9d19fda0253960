/* Puts the user's ExtSTSLender to work. One that is all zero lends nothing. The vector layer keeps
 * the pointer, so the lender must stay where it is. */
#ifndef EXTSTS_LENDING_H
#define EXTSTS_LENDING_H

#include <arkode_extsts/lender.h>

#include "support/vectors/space.h"

/* That it has the functions it needs; NULL passes. */
int extstsCheckLender(const ExtSTSLender* lender, Message* why);

/* extstsSpaceCreate with the lender, which is tried against y's operations. reserved must then be
 * at least 2. */
int extstsLentSpace(N_Vector y, ExtSTSLender* lender, const char* kernel_request, int reserved,
                    Space** space, Message* why);

/* Surveys the space with this lender, and tries it. After a failure, call it with the old one. */
int extstsLend(Space* space, ExtSTSLender* lender, Message* why);

#endif

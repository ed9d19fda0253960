/* Tells the handlers from SUNContext_PushErrHandler that there has been an error. */
#ifndef EXTSTS_ALERT_H
#define EXTSTS_ALERT_H

#include "support/releases.h"

/* SUNDIALS has no public function that calls them, so an MRIStep is made to report that its inner
 * stepper has failed. They get ARKODE's text, not ours. Does nothing if ctx is NULL. */
void extstsAlertHandlers(SUNContext ctx);

#endif

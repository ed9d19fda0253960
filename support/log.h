/* Where messages go: the context's error handlers and log, or stderr before SUNDIALS 7. */
#ifndef EXTSTS_LOG_H
#define EXTSTS_LOG_H

#include "support/message.h"

/* ctx may be NULL. */
void extstsLogError(SUNContext ctx, const char* function, const char* text);
void extstsLogWarning(SUNContext ctx, const char* text);

/* Returns call(data), during which the errors of this MRIStep and of its context are not reported.
 * The first is written to heard. arkode_mem may be NULL. */
int extstsCallInSilence(int (*call)(void* data), void* data, void* arkode_mem, SUNContext ctx,
                        Message* heard);

#endif

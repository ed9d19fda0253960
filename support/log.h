/* Where messages go: the context's log, or stderr before SUNDIALS 7. */
#ifndef EXTSTS_LOG_H
#define EXTSTS_LOG_H

#include "support/message.h"

/* ctx may be NULL. */
void extstsLogError(SUNContext ctx, const char* text);
void extstsLogWarning(SUNContext ctx, const char* text);

/* Between these two, the first error of this MRIStep is also written to heard. */
void extstsStartListening(void* arkode_mem, SUNContext ctx, Message* heard);
void extstsStopListening(void* arkode_mem, SUNContext ctx);

#endif

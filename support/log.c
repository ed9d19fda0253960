#include "support/log.h"

#include <stdio.h>

static void keepFirstError(Message* heard, const char* text) {
  if (text && !heard->text[0]) extstsAppend(heard, "%s", text);
}

static void writeToStderr(const char* level, const char* text) {
  (void)fprintf(stderr, "[arkode_extsts %s] %s\n", level, text);
}

#if CONTEXT_HAS_HANDLERS

/* Only these installed headers show a context's handlers, of which the first writes the log. */
#include <sundials/priv/sundials_context_impl.h>
#include <sundials/priv/sundials_errors_impl.h>

void extstsLogError(SUNContext ctx, const char* function, const char* text) {
  if (!ctx || SUNDIALS_LOGGING_LEVEL < (int)SUN_LOGLEVEL_ERROR) writeToStderr("ERROR", text);
  /* SUNDIALS' handlers take the text for a format, and it may quote the user's. */
  char escaped[2 * MESSAGE_SIZE], *end = escaped;
  for (const char* c = text; *c; c++) {
    if (*c == '%') *end++ = '%';
    *end++ = *c;
  }
  *end = '\0';
  for (SUNErrHandler handler = ctx ? ctx->err_handler : NULL; handler;
       handler = handler->previous) {
    handler->call(0, function, "arkode_extsts", escaped, SUN_ERR_OP_FAIL, handler->data, ctx);
  }
}

void extstsLogWarning(SUNContext ctx, const char* text) {
  if (ctx && ctx->logger && SUNDIALS_LOGGING_LEVEL >= (int)SUN_LOGLEVEL_WARNING) {
    SUNLogger_QueueMsg(ctx->logger, SUN_LOGLEVEL_WARNING, "arkode_extsts", "warning", "%s", text);
  } else {
    writeToStderr("WARNING", text);
  }
}

static void onError(int line, const char* function, const char* file, const char* text,
                    SUNErrCode code, void* heard, SUNContext ctx) {
  (void)line, (void)function, (void)file, (void)code, (void)ctx;
  keepFirstError(heard, text);
}

int extstsCallInSilence(int (*call)(void* data), void* data, void* arkode_mem, SUNContext ctx,
                        Message* heard) {
  (void)arkode_mem;
  SUNErrHandler handlers = ctx->err_handler;
  ctx->err_handler = &(struct SUNErrHandler_){.call = onError, .data = heard};
  const int result = call(data);
  ctx->err_handler = handlers;
  return result;
}

#else

void extstsLogError(SUNContext ctx, const char* function, const char* text) {
  (void)ctx, (void)function;
  writeToStderr("ERROR", text);
}

void extstsLogWarning(SUNContext ctx, const char* text) {
  (void)ctx;
  writeToStderr("WARNING", text);
}

// NOLINTNEXTLINE(readability-non-const-parameter): ARKODE fixes the signature
static void onError(int code, const char* module, const char* function, char* text, void* heard) {
  (void)code, (void)module, (void)function;
  keepFirstError(heard, text);
}

int extstsCallInSilence(int (*call)(void* data), void* data, void* arkode_mem, SUNContext ctx,
                        Message* heard) {
  (void)ctx;
  if (arkode_mem) MRIStepSetErrHandlerFn(arkode_mem, onError, heard);
  return call(data);
}

#endif

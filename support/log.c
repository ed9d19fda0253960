#include "support/log.h"

#include <stdio.h>

static void keepFirstError(Message* heard, const char* text) {
  if (text && !heard->text[0]) extstsAppend(heard, "%s", text);
}

#if CONTEXT_HAS_HANDLERS

#include <sundials/sundials_logger.h>

static void writeToLog(SUNContext ctx, SUNLogLevel level, const char* text) {
  const bool error = level == SUN_LOGLEVEL_ERROR;
  SUNLogger logger = NULL;
  if (SUNDIALS_LOGGING_LEVEL >= (int)level && ctx &&
      SUNContext_GetLogger(ctx, &logger) == SUN_SUCCESS && logger) {
    SUNLogger_QueueMsg(logger, level, "arkode_extsts", error ? "error" : "warning", "%s", text);
  } else {
    (void)fprintf(stderr, "[arkode_extsts %s] %s\n", error ? "ERROR" : "WARNING", text);
  }
}

void extstsLogError(SUNContext ctx, const char* text) { writeToLog(ctx, SUN_LOGLEVEL_ERROR, text); }

void extstsLogWarning(SUNContext ctx, const char* text) {
  writeToLog(ctx, SUN_LOGLEVEL_WARNING, text);
}

static void onError(int line, const char* function, const char* file, const char* text,
                    SUNErrCode code, void* heard, SUNContext ctx) {
  (void)line, (void)function, (void)file, (void)code, (void)ctx;
  keepFirstError(heard, text);
}

void extstsStartListening(void* arkode_mem, SUNContext ctx, Message* heard) {
  (void)arkode_mem;
  SUNContext_PushErrHandler(ctx, onError, heard);
}

void extstsStopListening(void* arkode_mem, SUNContext ctx) {
  (void)arkode_mem;
  SUNContext_PopErrHandler(ctx);
}

#else

void extstsLogError(SUNContext ctx, const char* text) {
  (void)ctx;
  (void)fprintf(stderr, "[arkode_extsts ERROR] %s\n", text);
}

void extstsLogWarning(SUNContext ctx, const char* text) {
  (void)ctx;
  (void)fprintf(stderr, "[arkode_extsts WARNING] %s\n", text);
}

// NOLINTNEXTLINE(readability-non-const-parameter): ARKODE fixes the signature
static void onError(int code, const char* module, const char* function, char* text, void* heard) {
  (void)code, (void)module, (void)function;
  keepFirstError(heard, text);
}

void extstsStartListening(void* arkode_mem, SUNContext ctx, Message* heard) {
  (void)ctx;
  MRIStepSetErrHandlerFn(arkode_mem, onError, heard);
}

void extstsStopListening(void* arkode_mem, SUNContext ctx) {
  (void)ctx;
  MRIStepSetErrHandlerFn(arkode_mem, NULL, NULL);
}

#endif

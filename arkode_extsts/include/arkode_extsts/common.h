/* What every public header needs.
 *
 * Unless it says otherwise, a function that returns int returns ARK_SUCCESS, ARK_MEM_NULL for a
 * NULL object, ARK_ILL_INPUT for a bad argument or ARK_MEM_FAIL. A call that fails changes nothing
 * and writes its cause to the context's error log (stderr by default, and always before SUNDIALS
 * 7). A function that returns an object returns NULL instead. */
#ifndef EXTSTS_COMMON_H
#define EXTSTS_COMMON_H

#include <arkode/arkode_mristep.h>
#include <stdio.h>
#include <sundials/sundials_config.h>

#if defined(__GNUC__)
#define EXTSTS_EXPORT __attribute__((visibility("default")))
#else
#define EXTSTS_EXPORT
#endif

/* Whether the SUNDIALS being compiled against is this release or a later one. */
#define EXTSTS_SUNDIALS_AT_LEAST(major, minor) \
  (SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= (major)*100 + (minor))

#endif

/* ARKODE's header, and which release it is. */
#ifndef EXTSTS_RELEASES_H
#define EXTSTS_RELEASES_H

#include <arkode/arkode_mristep.h>
#include <stdbool.h>
#include <sundials/sundials_config.h>

#define RELEASE_AT_LEAST(major, minor) \
  (SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= (major)*100 + (minor))

/* ARKODE_CALL(Reset) is ARKodeReset, or MRIStepReset before the shared interface of 7.1. */
#if RELEASE_AT_LEAST(7, 1)
#define ARKODE_CALL(name) ARKode##name
#else
#define ARKODE_CALL(name) MRIStep##name
#endif

/* MRIStep adapts its steps, couplings have an embedding row, and MERK and MRI-SR tables exist. */
#define MRISTEP_IS_ADAPTIVE RELEASE_AT_LEAST(7, 2)

/* MRIStep hands the first inner step whatever the output vector held, in place of y_n. */
#define MRISTEP_STARTS_STALE (!RELEASE_AT_LEAST(7, 7))

/* If MRIStep asks its inner stepper for fD at all, it does so at the start of every step. */
#define MRISTEP_ASKS_EVERY_STEP (!RELEASE_AT_LEAST(6, 7) || RELEASE_AT_LEAST(7, 2))

#define ARKODE_HAS_PRE_RHS_HOOK RELEASE_AT_LEAST(7, 7)
#define CONTEXT_HAS_HANDLERS RELEASE_AT_LEAST(7, 0)

#endif

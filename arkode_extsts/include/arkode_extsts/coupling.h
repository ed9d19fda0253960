/* Coupling tables for MRIStepSetCoupling. Free each with MRIStepCoupling_Free. Before SUNDIALS 7.2
 * an MRIStepCoupling has no room for an embedding, so these come without one. */
#ifndef EXTSTS_COUPLING_H
#define EXTSTS_COUPLING_H

#include <arkode_extsts/common.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One of our tables, an MRI table of ARKODE, or a coupling built from ARKODE's Butcher tables.
 * type says which callbacks MRIStep has: MRISTEP_EXPLICIT (fE), MRISTEP_IMPLICIT (fI) or
 * MRISTEP_IMEX (both). An ImEx table gives the half that is asked for. */
EXTSTS_EXPORT MRIStepCoupling ExtSTSCoupling_LoadByName(const char* name, MRISTEP_METHOD_TYPE type);

/* The name of table number index = 0, 1, ... that loads as this type; NULL past the last. */
EXTSTS_EXPORT const char* ExtSTSCoupling_Name(int index, MRISTEP_METHOD_TYPE type);

/* The paper's construction from an ERK table, a DIRK table or an ARK pair; one may be NULL. */
EXTSTS_EXPORT MRIStepCoupling ExtSTSCoupling_FromButcher(ARKodeButcherTable explicit_table,
                                                         ARKodeButcherTable implicit_table);

#ifdef __cplusplus
}
#endif

#endif

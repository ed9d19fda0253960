/* The names of the linked ARKODE's tables. Its own look-up by name prints an error for every miss
 * and cannot list, so tables are loaded by number. */
#ifndef EXTSTS_ARKODE_NAMES_H
#define EXTSTS_ARKODE_NAMES_H

#include <stddef.h>

typedef enum { FAMILY_MRI, FAMILY_ERK, FAMILY_DIRK, FAMILIES } Family;

/* The name of table number index = 0, 1, ... of a family; NULL past the last. */
const char* extstsArkodeName(Family family, int index);

/* The index of the table named by the first length characters; -1 if there is none. */
int extstsArkodeIndex(Family family, const char* name, size_t length);

/* The index of the table that makes an ARK pair with this ERK or DIRK table; -1 if none does. */
int extstsArkodePartner(Family family, int index);

#endif

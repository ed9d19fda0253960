#include "coupling_tables/arkode_names.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "support/compat.h"

/* In the order of ARKODE's enumerations, to which releases only append. The MRI tables after these
 * are in our own list, and from 7.1 ARKODE names its Butcher tables itself. */
static const char* const mri_names[] = {
    "ARKODE_MIS_KW3",
    "ARKODE_MRI_GARK_ERK33a",
    "ARKODE_MRI_GARK_ERK45a",
    "ARKODE_MRI_GARK_IRK21a",
    "ARKODE_MRI_GARK_ESDIRK34a",
    "ARKODE_MRI_GARK_ESDIRK46a",
    "ARKODE_IMEX_MRI_GARK3a",
    "ARKODE_IMEX_MRI_GARK3b",
    "ARKODE_IMEX_MRI_GARK4",
    "ARKODE_MRI_GARK_FORWARD_EULER",
    "ARKODE_MRI_GARK_RALSTON2",
    "ARKODE_MRI_GARK_ERK22a",
    "ARKODE_MRI_GARK_ERK22b",
    "ARKODE_MRI_GARK_RALSTON3",
    "ARKODE_MRI_GARK_BACKWARD_EULER",
    "ARKODE_MRI_GARK_IMPLICIT_MIDPOINT",
    "ARKODE_IMEX_MRI_GARK_EULER",
    "ARKODE_IMEX_MRI_GARK_TRAPEZOIDAL",
    "ARKODE_IMEX_MRI_GARK_MIDPOINT",
    "ARKODE_MERK21",
    "ARKODE_MERK32",
    "ARKODE_MERK43",
    "ARKODE_MERK54",
    "ARKODE_IMEX_MRI_SR21",
    "ARKODE_IMEX_MRI_SR32",
    "ARKODE_IMEX_MRI_SR43",
};
static const char* const erk_names[] = {
    "ARKODE_HEUN_EULER_2_1_2",
    "ARKODE_BOGACKI_SHAMPINE_4_2_3",
    "ARKODE_ARK324L2SA_ERK_4_2_3",
    "ARKODE_ZONNEVELD_5_3_4",
    "ARKODE_ARK436L2SA_ERK_6_3_4",
    "ARKODE_SAYFY_ABURUB_6_3_4",
    "ARKODE_CASH_KARP_6_4_5",
    "ARKODE_FEHLBERG_6_4_5",
    "ARKODE_DORMAND_PRINCE_7_4_5",
    "ARKODE_ARK548L2SA_ERK_8_4_5",
    "ARKODE_VERNER_8_5_6",
    "ARKODE_FEHLBERG_13_7_8",
    "ARKODE_KNOTH_WOLKE_3_3",
    "ARKODE_ARK437L2SA_ERK_7_3_4",
    "ARKODE_ARK548L2SAb_ERK_8_4_5",
    "ARKODE_ARK2_ERK_3_1_2",
    "ARKODE_SOFRONIOU_SPALETTA_5_3_4",
    "ARKODE_SHU_OSHER_3_2_3",
    "ARKODE_VERNER_9_5_6",
    "ARKODE_VERNER_10_6_7",
    "ARKODE_VERNER_13_7_8",
    "ARKODE_VERNER_16_8_9",
};
static const char* const dirk_names[] = {
    "ARKODE_SDIRK_2_1_2",
    "ARKODE_BILLINGTON_3_3_2",
    "ARKODE_TRBDF2_3_3_2",
    "ARKODE_KVAERNO_4_2_3",
    "ARKODE_ARK324L2SA_DIRK_4_2_3",
    "ARKODE_CASH_5_2_4",
    "ARKODE_CASH_5_3_4",
    "ARKODE_SDIRK_5_3_4",
    "ARKODE_KVAERNO_5_3_4",
    "ARKODE_ARK436L2SA_DIRK_6_3_4",
    "ARKODE_KVAERNO_7_4_5",
    "ARKODE_ARK548L2SA_DIRK_8_4_5",
    "ARKODE_ARK437L2SA_DIRK_7_3_4",
    "ARKODE_ARK548L2SAb_DIRK_8_4_5",
    "ARKODE_ESDIRK324L2SA_4_2_3",
    "ARKODE_ESDIRK325L2SA_5_2_3",
    "ARKODE_ESDIRK32I5L2SA_5_2_3",
    "ARKODE_ESDIRK436L2SA_6_3_4",
    "ARKODE_ESDIRK43I6L2SA_6_3_4",
    "ARKODE_QESDIRK436L2SA_6_3_4",
    "ARKODE_ESDIRK437L2SA_7_3_4",
    "ARKODE_ESDIRK547L2SA_7_4_5",
    "ARKODE_ESDIRK547L2SA2_7_4_5",
    "ARKODE_ARK2_DIRK_3_1_2",
};

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static const struct {
  const char* const* names;
  int named, linked;
} families[FAMILIES] = {
    {mri_names, COUNT(mri_names), ARKODE_MAX_MRI_NUM - ARKODE_MIN_MRI_NUM + 1},
    {erk_names, COUNT(erk_names), ARKODE_MAX_ERK_NUM - ARKODE_MIN_ERK_NUM + 1},
    {dirk_names, COUNT(dirk_names), ARKODE_MAX_DIRK_NUM - ARKODE_MIN_DIRK_NUM + 1},
};

/* It stays valid after ARKODE renames the table, as 7.9 does with ARK2. */
static const char* firstName(Family family, int index) {
  return index < families[family].named ? families[family].names[index] : NULL;
}

const char* extstsArkodeName(Family family, int index) {
  if (index < 0 || index >= families[family].linked) return NULL;
  const char* own = family == FAMILY_ERK || family == FAMILY_DIRK
                        ? extstsButcherName(family == FAMILY_DIRK, index)
                        : NULL;
  return own ? own : firstName(family, index);
}

static bool spells(const char* known, const char* name, size_t length) {
  return known && strlen(known) == length && strncasecmp(known, name, length) == 0;
}

int extstsArkodeIndex(Family family, const char* name, size_t length) {
  for (int index = 0; extstsArkodeName(family, index); index++) {
    if (spells(extstsArkodeName(family, index), name, length) ||
        spells(firstName(family, index), name, length)) {
      return index;
    }
  }
  return -1;
}

/* The names of a pair differ only in the word ERK, for which stands DIRK, SDIRK or ESDIRK. */
static bool arePair(const char* erk, const char* dirk) {
  const char* word = strstr(erk, "_ERK_");
  if (!word) return false;
  const size_t stem = (size_t)(word - erk) + 1;
  if (strncmp(erk, dirk, stem) != 0) return false;
  const char* rest = dirk + stem + strspn(dirk + stem, "ES");
  return strncmp(rest, "DIRK", strlen("DIRK")) == 0 &&
         strcmp(rest + strlen("DIRK"), word + strlen("_ERK")) == 0;
}

int extstsArkodePartner(Family family, int index) {
  const bool is_erk = family == FAMILY_ERK;
  const char* name = extstsArkodeName(family, index);
  const char* other = NULL;
  for (int i = 0; (other = extstsArkodeName(is_erk ? FAMILY_DIRK : FAMILY_ERK, i)); i++) {
    if (is_erk ? arePair(name, other) : arePair(other, name)) return i;
  }
  return -1;
}

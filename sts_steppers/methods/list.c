#include <stddef.h>
#include <strings.h>

#include "sts_steppers/method.h"

extern const StsMethod extstsRKL2, extstsRKC2, extstsRKG2, extstsROCK2, extstsROCK3, extstsRKC3;
extern const StsMethod extstsRKL2Lean, extstsRKC2Lean, extstsRKG2Lean;

static const StsMethod* const methods[] = {&extstsRKL2,     &extstsRKC2,     &extstsRKG2,
                                           &extstsROCK2,    &extstsRKL2Lean, &extstsRKC2Lean,
                                           &extstsRKG2Lean, &extstsROCK3,    &extstsRKC3};
_Static_assert(sizeof methods / sizeof methods[0] < MAX_METHODS, "raise MAX_METHODS");

const StsMethod* extstsMethodAt(int index) {
  const int count = (int)(sizeof methods / sizeof methods[0]);
  return index >= 0 && index < count ? methods[index] : NULL;
}

const StsMethod* extstsFindMethod(const char* name) {
  for (int i = 0; extstsMethodAt(i); i++) {
    const char* alias = methods[i]->arkode_name;
    if (!strcasecmp(name, methods[i]->name) || (alias && !strcasecmp(name, alias)))
      return methods[i];
  }
  return NULL;
}

#include "arkode_extsts/lending.h"

#include "support/vectors/kinds/trial.h"

static ExtSTSAccess publicAccess(Access access) {
  static const ExtSTSAccess names[] = {[ACCESS_READ] = EXTSTS_ACCESS_READ,
                                       [ACCESS_WRITE] = EXTSTS_ACCESS_WRITE,
                                       [ACCESS_READ_WRITE] = EXTSTS_ACCESS_READ_WRITE};
  return names[access];
}

static int count(N_Vector part, void* data) {
  const ExtSTSLender* lender = data;
  return lender->count(part, lender->data);
}

static int lend(N_Vector part, int index, Access access, Array* array, void* data) {
  const ExtSTSLender* lender = data;
  ExtSTSArray lent = {0};
  const int flag = lender->lend(part, index, publicAccess(access), &lent, lender->data);
  *array = (Array){lent.data, lent.length, lent.threads, lent.on_device, lent.stream};
  return flag;
}

static int takeBack(N_Vector part, int index, Access access, Array* array, void* data) {
  const ExtSTSLender* lender = data;
  ExtSTSArray lent = {array->data, array->length, array->threads, array->on_device, array->stream};
  return lender->take_back(part, index, publicAccess(access), &lent, lender->data);
}

static const Lender* adapt(ExtSTSLender* lender, Lender* adapter) {
  *adapter =
      (Lender){count, lend, lender->take_back ? takeBack : NULL, lender->plain_norms, lender};
  return lender->count ? adapter : NULL;
}

int extstsCheckLender(const ExtSTSLender* lender, Message* why) {
  if (!lender || (lender->count && lender->lend)) return ARK_SUCCESS;
  return extstsExplain(why, ARK_ILL_INPUT, "the lender's count or lend is NULL");
}

int extstsLentSpace(N_Vector y, ExtSTSLender* lender, const char* kernel_request, int reserved,
                    Space** space, Message* why) {
  Lender adapter;
  Space* made = NULL;
  TRY(extstsSpaceCreate(y, adapt(lender, &adapter), kernel_request, reserved, &made, why));
  const int code = extstsTryLender(made, why);
  if (code == ARK_SUCCESS) {
    *space = made;
  } else {
    extstsSpaceFree(made);
  }
  return code;
}

int extstsLend(Space* space, ExtSTSLender* lender, Message* why) {
  Lender adapter;
  TRY(extstsSetLender(space, adapt(lender, &adapter), why));
  return extstsTryLender(space, why);
}

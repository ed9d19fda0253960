#include "support/vectors/loans.h"

#include "support/vectors/kinds/built_in.h"
#include "support/vectors/kinds/parts.h"

static const Lender* lenderOf(const Loans* loans) {
  return loans->piece->built_in ? extstsBuiltInLender() : &loans->space->lender;
}

static void fail(Loans* loans, const char* trouble) {
  loans->failed = true;
  extstsNoteTrouble(loans->space, trouble, NULL);
}

void extstsOpenLoans(Loans* loans, Space* space, int piece) {
  loans->space = space;
  loans->piece = &space->survey.pieces[piece];
  loans->failed = false;
  loans->count = 0;
}

sunrealtype* extstsBorrow(Loans* loans, N_Vector v, Access access) {
  if (!v || loans->failed) return NULL;
  /* On a small grid the bookkeeping would take as long as the arithmetic. */
  if (loans->space->survey.is_bare_array) return v->ops->nvgetarraypointer(v);
  for (int i = 0; i < loans->count; i++) {
    if (loans->loans[i].vector == v) return loans->loans[i].array.data;
  }
  const Piece* piece = loans->piece;
  const Lender* lender = lenderOf(loans);
  Loan* loan = &loans->loans[loans->count];
  *loan = (Loan){.vector = v, .part = extstsPart(v, piece->part), .access = access};
  if (lender->lend(loan->part, piece->index, access, &loan->array, lender->data)) {
    fail(loans, "the lender failed to lend an array");
    return NULL;
  }
  loans->count++;
  const Array* array = &loan->array;
  if (array->length != piece->length || (array->length > 0 && !array->data) ||
      array->on_device != loans->space->survey.on_device) {
    fail(loans, "a vector has an array of another length or kind than y");
  }
  return array->data;
}

void extstsBorrowSum(Loans* loans, const VectorSum* sum, ArraySum* arrays) {
  arrays->count = sum->count;
  for (int k = 0; k < sum->count; k++) {
    arrays->c[k] = sum->c[k];
    arrays->x[k] = extstsBorrow(loans, sum->x[k], ACCESS_READ);
  }
}

void extstsCloseLoans(Loans* loans) {
  const Lender* lender = lenderOf(loans);
  while (lender->take_back && loans->count > 0) {
    Loan* loan = &loans->loans[--loans->count];
    if (lender->take_back(loan->part, loans->piece->index, loan->access, &loan->array,
                          lender->data)) {
      fail(loans, "the lender failed to take back an array");
    }
  }
}

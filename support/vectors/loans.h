/* The arrays that several vectors have for one piece, while they are lent. Local to a process. */
#ifndef EXTSTS_LOANS_H
#define EXTSTS_LOANS_H

#include "support/vectors/formula.h"
#include "support/vectors/space.h"

enum { MAX_LOANS = 2 * MAX_TERMS };

typedef struct {
  N_Vector vector, part;
  Access access;
  Array array;
} Loan;

typedef struct {
  Space* space;
  const Piece* piece;
  bool failed; /* so the arrays must not be used; it is in the space's trouble too */
  int count;
  Loan loans[MAX_LOANS];
} Loans;

void extstsOpenLoans(Loans* loans, Space* space, int piece);

/* A vector is lent once, so the first request for it must cover the others. NULL gives NULL. */
sunrealtype* extstsBorrow(Loans* loans, N_Vector v, Access access);

void extstsBorrowSum(Loans* loans, const VectorSum* sum, ArraySum* arrays);

void extstsCloseLoans(Loans* loans);

#endif

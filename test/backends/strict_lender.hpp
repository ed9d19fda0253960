// A lender for the custom vector, which fails the test if the borrower breaks a rule of lender.h.
#pragma once

#include <map>

#include "test/backends/backend.hpp"

namespace backends {

class StrictLender {
 public:
  StrictLender() = default;
  StrictLender(const StrictLender&) = delete;
  StrictLender& operator=(const StrictLender&) = delete;
  ~StrictLender() { EXPECT_EQ(out_.size(), 0U) << "arrays were not handed back"; }

  // The vectors of backend, with this lender for them.
  Backend serving(Backend backend) const;

  ExtSTSLender table = {count, lend, takeBack, SUNTRUE, this};

  // Where one array ends and the next begins.
  std::vector<sunindextype> cuts;
  // Lends a copy, which is NaN if it is to be written; meanwhile the vector's own entries are NaN.
  bool copies = false;
  bool declines = false;  // claims that no vector is of its type
  int threads = 0;
  // Changes what lend is about to give.
  std::function<void(N_Vector v, int index, ExtSTSArray& array)> distort;

  long loans = 0, returns = 0;
  long failing_loan = -1, failing_return = -1;  // these count from 0

 private:
  struct Loan {
    ExtSTSAccess access;
    ExtSTSArray array;
    Real* home;
    Values original, copy;
  };
  std::map<std::pair<N_Vector, int>, Loan> out_;

  static int count(N_Vector v, void* data);
  static int lend(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data);
  static int takeBack(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data);
};

}  // namespace backends

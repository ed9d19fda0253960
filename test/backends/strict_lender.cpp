#include "test/backends/strict_lender.hpp"

#include <cstring>

namespace backends {
namespace {

// A broken rule is broken in every stage, and once is enough to read.
bool kept(bool condition, const char* rule) {
  if (!condition && !testing::Test::HasFailure()) ADD_FAILURE() << "broken: " << rule;
  return condition;
}

bool sameBits(const Values& a, const Real* b) {
  return a.empty() || std::memcmp(a.data(), b, a.size() * sizeof(Real)) == 0;
}

}  // namespace

Backend StrictLender::serving(Backend backend) const {
  backend.lender = &table;
  backend.has_arrays = true;
  return backend;
}

int StrictLender::count(N_Vector v, void* data) {
  const StrictLender& lender = *static_cast<StrictLender*>(data);
  return isCustom(v) && !lender.declines ? int(lender.cuts.size()) + 1 : -1;
}

int StrictLender::lend(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array, void* data) {
  StrictLender& lender = *static_cast<StrictLender*>(data);
  kept(!array->data && !array->length && !array->threads && !array->on_device && !array->stream,
       "the array arrives zeroed");
  if (!kept(0 <= index && index < count(v, data), "the index is one that count allows") ||
      !kept(!lender.out_.count({v, index}), "no array is lent twice at once") ||
      lender.loans++ == lender.failing_loan) {
    return 1;
  }
  N_Vector inner = contentOf(v).inner;
  const bool last = index == int(lender.cuts.size());
  const sunindextype begin = index > 0 ? lender.cuts[index - 1] : 0;
  const sunindextype length = (last ? localLength(inner) : lender.cuts[index]) - begin;
  Real* home = N_VGetArrayPointer(inner) + begin;
  Loan& loan = lender.out_[{v, index}] = {access, {}, home, Values(home, home + length), {}};
  if (lender.copies) {
    loan.copy = access == EXTSTS_ACCESS_WRITE ? Values(length, NAN) : loan.original;
    std::fill_n(home, length, NAN);
  }
  *array = {lender.copies ? loan.copy.data() : home, length, lender.threads, SUNFALSE, nullptr};
  if (lender.distort) lender.distort(v, index, *array);
  loan.array = *array;
  contentOf(v).arrays_on_loan++;
  return 0;
}

int StrictLender::takeBack(N_Vector v, int index, ExtSTSAccess access, ExtSTSArray* array,
                           void* data) {
  StrictLender& lender = *static_cast<StrictLender*>(data);
  const auto record = lender.out_.extract({v, index});
  if (!kept(!record.empty(), "only what is on loan is handed back")) return 1;
  Loan& loan = record.mapped();
  kept(
      access == loan.access && array->data == loan.array.data && array->length == loan.array.length,
      "take_back gets what lend gave");
  contentOf(v).arrays_on_loan--;
  // A failure loses what was written.
  const bool fails = lender.returns++ == lender.failing_return;
  std::copy(loan.copy.begin(), loan.copy.end(), loan.home);
  std::fill(loan.copy.begin(), loan.copy.end(), NAN);
  if (access == EXTSTS_ACCESS_READ) {
    kept(sameBits(loan.original, loan.home), "an array lent for reading is not written");
  } else if (fails) {
    std::copy(loan.original.begin(), loan.original.end(), loan.home);
  }
  return fails ? 1 : 0;
}

}  // namespace backends

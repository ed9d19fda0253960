// A matrix as a list of entries, and as each kind of SUNMatrix.
#pragma once

#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include <map>

#include "test/support/line.hpp"

namespace support {

struct Entries {
  int n;
  std::map<std::pair<int, int>, Real> at = {};

  // A conductance between two nodes.
  void join(int i, int j, Real k) {
    at[{i, i}] -= k, at[{j, j}] -= k;
    at[{i, j}] += k, at[{j, i}] += k;
  }

  Term term() const {
    return [list = std::vector<std::pair<std::pair<int, int>, Real>>(at.begin(), at.end())](
               Real /*t*/, const Real* y, Real* f, sunindextype length) {
      std::fill_n(f, length, 0);
      for (const auto& [place, value] : list) f[place.first] += value * y[place.second];
      return 0;
    };
  }

  Matrix dense(SUNContext ctx) const {
    Matrix matrix = SUNDenseMatrix(n, n, ctx);
    for (const auto& [place, value] : at) SM_ELEMENT_D(matrix, place.first, place.second) = value;
    return matrix;
  }
  Matrix band(int reach, SUNContext ctx) const {
    Matrix matrix = SUNBandMatrix(n, reach, reach, ctx);
    for (const auto& [place, value] : at) SM_ELEMENT_B(matrix, place.first, place.second) = value;
    return matrix;
  }
  Matrix sparse(int format, SUNContext ctx) const {
    const bool by_rows = format == CSR_MAT;
    std::map<std::pair<int, int>, Real> sorted;
    for (const auto& [place, value] : at)
      sorted[by_rows ? place : std::pair(place.second, place.first)] = value;
    Matrix matrix = SUNSparseMatrix(n, n, sunindextype(at.size()), format, ctx);
    sunindextype* starts = SM_INDEXPTRS_S(matrix);
    sunindextype k = 0;
    for (const auto& [place, value] : sorted) {
      SM_INDEXVALS_S(matrix)[k] = place.second;
      SM_DATA_S(matrix)[k] = value;
      std::fill(starts + place.first + 1, starts + n + 1, ++k);
    }
    return matrix;
  }
};

}  // namespace support

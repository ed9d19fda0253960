// A vector as a kinetic code might write it: cells between two ghosts, no array to hand out, and
// only the operations that ARKODE's own ExtSTS needs. Whatever writes it spoils its ghosts.
#pragma once

#include "test/support/fixtures.hpp"

namespace hooks {

using namespace support;

struct Field {
  Values cells;
  long* operations;  // shared with its clones
  Real left = NAN, right = NAN;

  static Field& of(N_Vector v) { return *static_cast<Field*>(v->content); }

  template <class Rule, class... Inputs>
  static void write(N_Vector z, Rule rule, Inputs... x) {
    Field& field = of(z);
    ++*field.operations;
    for (size_t i = 0; i < field.cells.size(); i++) field.cells[i] = rule(of(x).cells[i]...);
    field.left = field.right = NAN;
  }

  template <class Rule>
  static Real fold(N_Vector x, N_Vector w, Rule rule) {
    ++*of(x).operations;
    Real result = 0;
    for (size_t i = 0; i < of(x).cells.size(); i++) {
      result = rule(result, of(x).cells[i], of(w).cells[i]);
    }
    return result;
  }

  static N_Vector create(const Values& cells, long* operations, SUNContext ctx) {
    using V = N_Vector;
    V made = N_VNewEmpty(ctx);
    made->content = new Field{cells, operations};
    N_Vector_Ops ops = made->ops;
    ops->nvgetvectorid = [](V) { return SUNDIALS_NVEC_CUSTOM; };
    ops->nvgetlength = [](V v) { return sunindextype(of(v).cells.size()); };
    ops->nvclone = [](V v) {
      return create(Values(of(v).cells.size()), of(v).operations, v->sunctx);
    };
    ops->nvdestroy = [](V v) {
      delete &of(v);
      N_VFreeEmpty(v);
    };
    ops->nvconst = [](Real c, V z) { write(z, [c] { return c; }); };
    ops->nvlinearsum = [](Real a, V x, Real b, V y, V z) {
      write(
          z, [=](Real p, Real q) { return a * p + b * q; }, x, y);
    };
    ops->nvscale = [](Real c, V x, V z) {
      write(
          z, [c](Real p) { return c * p; }, x);
    };
    ops->nvaddconst = [](V x, Real c, V z) {
      write(
          z, [c](Real p) { return c + p; }, x);
    };
    ops->nvabs = [](V x, V z) {
      write(
          z, [](Real p) { return std::abs(p); }, x);
    };
    ops->nvinv = [](V x, V z) {
      write(
          z, [](Real p) { return 1 / p; }, x);
    };
    ops->nvdiv = [](V x, V y, V z) { write(z, std::divides<>(), x, y); };
    ops->nvmaxnorm = [](V x) {
      return fold(x, x, [](Real most, Real p, Real) { return std::max(most, std::abs(p)); });
    };
    ops->nvdotprod = [](V x, V y) {
      return fold(x, y, [](Real total, Real p, Real q) { return total + p * q; });
    };
    ops->nvwrmsnorm = [](V x, V w) {
      const Real squares =
          fold(x, w, [](Real total, Real p, Real q) { return total + p * q * p * q; });
      return std::sqrt(squares / Real(of(x).cells.size()));
    };
    return made;
  }
};

}  // namespace hooks

// A user's own vector type. It hides another vector, shows no array, and its clones start as NaN.
#pragma once

#include "test/support/fixtures.hpp"

namespace backends {

using namespace support;

// The operations that it has beyond those that the library requires.
enum Extras : unsigned {
  kNoExtras = 0,
  kLength = 1,  // which a ManyVector asks of its parts, with their identity
  kGmres = kLength | 2,
  kFused = 4,
  kCommunicator = 8,
  kAllReduce = 16
};

// It owns inner.
N_Vector newCustom(N_Vector inner, unsigned extras);
bool isCustom(N_Vector v);

// Fails the test if any of v's arrays is on loan.
N_Vector wrapped(N_Vector v);

// Of a vector that is no container.
sunindextype localLength(N_Vector leaf);

struct CustomContent {
  N_Vector inner;
  int arrays_on_loan = 0;
};
inline CustomContent& contentOf(N_Vector v) { return *static_cast<CustomContent*>(v->content); }

// The calls of any custom vector's arithmetic.
inline long custom_operations = 0;

}  // namespace backends

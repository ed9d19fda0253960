// Small random problems that make physical sense.
#pragma once

#include "test/promise/medium.hpp"

namespace promise {

// The same seed gives the same medium on every platform.
Medium randomMedium(unsigned seed);

}  // namespace promise

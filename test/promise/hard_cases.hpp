// Problems that each stand for a way in which a solver of this kind can go wrong or stall.
#pragma once

#include "test/promise/medium.hpp"

namespace promise {

std::vector<Medium> hardCases();

// With a kink in fI, and with an infinite slope at zero. CVODE fails on them.
Medium iceOnABed();
Medium freundlichColumn();

}  // namespace promise

// Seeded random choices.
#pragma once

#include <cmath>
#include <random>
#include <vector>

namespace support {

// The standard fixes this engine's output, but not that of its distributions.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  int below(size_t count) { return int(engine_() % count); }
  double between(double low, double high) { return low + (high - low) * below(10001) / 1e4; }
  double decades(double low, double high) { return std::pow(10, between(low, high)); }
  template <class Item>
  Item among(const std::vector<Item>& items) {
    return items[below(items.size())];
  }

 private:
  std::mt19937 engine_;
};

}  // namespace support

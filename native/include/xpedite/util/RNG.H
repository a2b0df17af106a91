// Xpedite's source of random whole numbers.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <array>
#include <numeric>
#include <random>

namespace xpedite {
namespace util {

class RandomNumberGenerator {
 public:
  // The range includes both `lowest` and `highest`.
  RandomNumberGenerator(int lowest, int highest) : engine_(std::random_device()()), range_(lowest, highest) {}

  unsigned next() { return static_cast<unsigned>(range_(engine_)); }

 private:
  std::mt19937 engine_;
  std::uniform_int_distribution<int> range_;
};

}
}

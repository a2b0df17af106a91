// Xpedite's helpers for reading the CPU's clock.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <chrono>
#include <cstdint>
#include <thread>

#ifndef RDTSC
#if defined(__x86_64__)
#define RDTSC() static_cast<std::uint64_t>(__builtin_ia32_rdtsc())
#else
#define RDTSC() static_cast<std::uint64_t>(std::chrono::steady_clock::now().time_since_epoch().count())
#endif
#endif
#if !defined(RDPMC) && defined(__x86_64__)
#define RDPMC(counter) static_cast<std::uint64_t>(__builtin_ia32_rdpmc(counter))
#endif

namespace xpedite {
namespace util {

// Returns how often RDTSC ticks in a second. It takes 10 ms.
inline std::uint64_t estimateTscHz() {
  const auto start = std::chrono::steady_clock::now();
  const std::uint64_t first = RDTSC();
  std::this_thread::sleep_for(std::chrono::milliseconds(10));
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  return static_cast<std::uint64_t>(static_cast<double>(RDTSC() - first) / seconds.count());
}

}
}

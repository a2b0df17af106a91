// Xpedite's wrapper for errno.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cerrno>
#include <cstring>

namespace xpedite {
namespace util {

struct Errno {
  int lastErrorCode() const { return errno; }
  const char* asString() const { return std::strerror(errno); }
};

}
}

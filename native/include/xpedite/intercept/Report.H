// Xpedite's API for tracing allocations. It does nothing here: use the counter `allocations`. See docs/causes.md.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <iostream>
#include <string>

namespace xpedite {
namespace intercept {

inline void enableMemoryOpTracing() {}
inline void disableMemoryOpTracing() {}
inline std::string reportMemoryOp() { return ""; }

struct MemOpReportScope {
  // The constructor keeps the compiler from warning that a variable of this type is unused.
  MemOpReportScope() {}
};

}
}

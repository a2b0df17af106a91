// Xpedite's tracing of allocations. It does nothing here: the counter `allocations` has that job. See docs/causes.md.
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
  // With a constructor of its own, a variable of this type is not called unused.
  MemOpReportScope() {}
};

}
}

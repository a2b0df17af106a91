// The options of Xpedite's initialize.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <initializer_list>
#include <sstream>
#include <string>

namespace xpedite {
namespace framework {

enum Option { AWAIT_PROFILE_BEGIN, DISABLE_REMOTE_PROFILING };
using Options = std::initializer_list<Option>;

inline std::string toString(Option option) {
  return option == AWAIT_PROFILE_BEGIN ? "AWAIT_PROFILE_BEGIN" : "DISABLE_REMOTE_PROFILING";
}

template <typename List>
std::string toString(const List& options) {
  std::string text;
  for (Option option : options) text += (text.empty() ? "" : ", ") + toString(option);
  return "[" + text + "]";
}

}
}

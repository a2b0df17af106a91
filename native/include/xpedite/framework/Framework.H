// Xpedite's framework API. Here, initialize lets Tailgate attach to the process. See docs/probes.md.
// No file is written and no port is opened, so initialize ignores its file, address and port.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <string>
#include <vector>

#include "Options.H"
#include "Probes.H"
#include "ProfileInfo.H"

namespace xpedite {
namespace framework {

namespace tailgate_state {
inline std::atomic<bool>& isRunning() {
  static std::atomic<bool> flag(false);
  return flag;
}
}

inline bool initialize(const char*, Options options = {}) {
  tailgate_state::isRunning() = true;
  const auto has = [&](Option option) { return std::find(options.begin(), options.end(), option) != options.end(); };
  if (has(DISABLE_REMOTE_PROFILING)) return true;
  if (has(AWAIT_PROFILE_BEGIN)) return TG_AWAIT_ATTACH() == 0;
  return TG_ALLOW_ATTACH() == 0;
}

inline bool initialize(const char* file, const char*, int = 0, Options options = {}) { return initialize(file, options); }

// This overload is the one that Xpedite's first releases had.
inline bool initialize(const char* file, bool awaits) {
  return awaits ? initialize(file, {AWAIT_PROFILE_BEGIN}) : initialize(file);
}

inline bool isRunning() noexcept { return tailgate_state::isRunning(); }

// Makes isRunning return false. It does not stop the recording.
inline bool halt() noexcept {
  tailgate_state::isRunning() = false;
  return true;
}

// initializeThread and pinThread do nothing, because Tailgate needs neither.
inline bool initializeThread() { return true; }
inline void pinThread(unsigned) {}

// These functions find nothing, because under Tailgate a program cannot look up its own probes.
inline std::vector<probes::Probe*> findProbesByName(const char*) { return {}; }
inline std::vector<probes::Probe*> findProbesByLocation(const char*, std::uint32_t) { return {}; }
inline probes::Probe* findProbeByReturnSite(const void*) noexcept { return nullptr; }

// The result of profile(). It converts to true until it has been moved from.
class SessionGuard {
 public:
  SessionGuard() = default;
  SessionGuard(SessionGuard&& other) noexcept { std::swap(isLive_, other.isLive_); }
  SessionGuard& operator=(SessionGuard&& other) noexcept {
    std::swap(isLive_, other.isLive_);
    return *this;
  }
  // The destructor keeps the compiler from warning that a variable of this type is unused.
  ~SessionGuard() {}

  explicit operator bool() const noexcept { return isLive_; }

  const std::string& errors() const {
    static const std::string none, notStarted = "No profile was started";
    return isLive_ ? none : notStarted;
  }

 private:
  friend SessionGuard profile(const ProfileInfo&);
  bool isLive_ = false;
};

// Returns a guard, but starts nothing. Tailgate, not the program, decides when to record.
inline SessionGuard profile(const ProfileInfo&) {
  SessionGuard guard;
  guard.isLive_ = true;
  return guard;
}

}
}

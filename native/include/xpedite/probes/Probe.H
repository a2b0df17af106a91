// The types that a program's custom Xpedite recorder uses. Tailgate never calls such a recorder, and a program cannot
// look up its probes, so this header only lets that code compile. `tailgate probes` lists the probes.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "../framework/ProbeData.H"
#include "../platform/Builtins.H"
#include "../log/Log.H"
#include "../util/Tsc.H"
#ifdef __linux__
#include "../util/Util.H"
#endif

using XpediteRecorder = void (*)(const void* site, std::uint64_t ticks);
using XpediteDataProbeRecorder = void (*)(const void* site, std::uint64_t ticks, xpedite::framework::TxnId data);

namespace xpedite {
namespace probes {

struct Probe {
  const char* name() const noexcept { return ""; }
  const char* file() const noexcept { return ""; }
  const char* func() const noexcept { return ""; }
  std::uint32_t line() const noexcept { return 0; }
  std::uint32_t id() const noexcept { return 0; }
  void* recorderReturnSite() const noexcept { return nullptr; }
  std::string toString() const { return ""; }

  bool isActive() const noexcept { return false; }
  bool canStoreData() const noexcept { return false; }
  bool canBeginTxn() const noexcept { return false; }
  bool canSuspendTxn() const noexcept { return false; }
  bool canResumeTxn() const noexcept { return false; }
  bool canEndTxn() const noexcept { return false; }
  bool matchName(const char*) const noexcept { return false; }
  bool matchLocation(const char*, std::uint32_t) const noexcept { return false; }
  bool match(const char*, std::uint32_t, const char*) const noexcept { return false; }
  bool activate() noexcept { return false; }
  bool deactivate() noexcept { return false; }
};

}
}

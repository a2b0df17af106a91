// The settings that a program passes to Xpedite's profile(). They are stored but have no effect, because Tailgate's
// config chooses the probes and counters.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "../pmu/EventSet.h"
#include "../probes/Probe.H"
#include "../probes/ProbeKey.H"

namespace xpedite {
namespace framework {

class ProfileInfo {
 public:
  ProfileInfo(std::vector<probes::ProbeKey> keys, const PMUCtlRequest& request, std::uint64_t capacity = 0)
      : keys_(std::move(keys)), request_(request), capacity_(capacity) {}

  ProfileInfo(const std::vector<std::string>& names, const PMUCtlRequest& request, std::uint64_t capacity = 0)
      : keys_(names.begin(), names.end()), request_(request), capacity_(capacity) {}

  // This overload keeps a list of two names from being taken for a pair of iterators.
  ProfileInfo(std::initializer_list<const char*> names, const PMUCtlRequest& request, std::uint64_t capacity = 0)
      : keys_(names.begin(), names.end()), request_(request), capacity_(capacity) {}

  void addProbe(std::string name) { keys_.emplace_back(std::move(name)); }

  // Tailgate never calls these recorders.
  void overrideRecorder(XpediteRecorder plain, XpediteDataProbeRecorder withData) noexcept {
    plain_ = plain;
    withData_ = withData;
  }

  const std::vector<probes::ProbeKey>& probes() const noexcept { return keys_; }
  const PMUCtlRequest& pmuRequest() const noexcept { return request_; }
  std::uint64_t samplesDataCapacity() const noexcept { return capacity_; }
  XpediteRecorder recorder() const noexcept { return plain_; }
  XpediteDataProbeRecorder dataProbeRecorder() const noexcept { return withData_; }

 private:
  std::vector<probes::ProbeKey> keys_;
  PMUCtlRequest request_;
  std::uint64_t capacity_;
  XpediteRecorder plain_ = nullptr;
  XpediteDataProbeRecorder withData_ = nullptr;
};

}
}

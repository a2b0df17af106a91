// The key with which a program names a probe to Xpedite's profile().
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <utility>

namespace xpedite {
namespace probes {

class ProbeKey {
 public:
  explicit ProbeKey(std::string name) : name_(std::move(name)) {}
  ProbeKey(std::string name, std::string file, std::uint32_t line) : name_(std::move(name)), file_(std::move(file)), line_(line) {}

  const std::string& name() const noexcept { return name_; }
  const std::string& file() const noexcept { return file_; }
  std::uint32_t line() const noexcept { return line_; }

  bool operator<(const ProbeKey& other) const noexcept {
    return std::tie(file_, line_, name_) < std::tie(other.file_, other.line_, other.name_);
  }

 private:
  std::string name_, file_;
  std::uint32_t line_ = 0;
};

}
}

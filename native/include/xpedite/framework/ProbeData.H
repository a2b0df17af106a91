// The 16 bytes that an Xpedite data probe carries.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace xpedite {
namespace framework {

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 TxnId;
#else
typedef std::uint64_t TxnId;
#endif

class ProbeData {
 public:
  ProbeData() = default;

  // Packs the values one after another, with no padding.
  template <typename First, typename... Rest>
  ProbeData(const First& first, const Rest&... rest) {
    pack<0>(first, rest...);
  }

  template <typename T>
  T* data() noexcept {
    return reinterpret_cast<T*>(bytes_);
  }

  template <typename T>
  const T* data() const noexcept {
    return reinterpret_cast<const T*>(bytes_);
  }

  template <typename T, std::size_t Index>
  T get() const noexcept {
    static_assert(sizeof(T) * (Index + 1) <= 16, "a probe carries at most 16 bytes");
    T value;
    std::memcpy(&value, bytes_ + sizeof(T) * Index, sizeof value);
    return value;
  }

  template <typename T, std::size_t Index>
  void set(T value) noexcept {
    pack<sizeof(T) * Index>(value);
  }

  template <typename T>
  void set(const T& values) noexcept {
    pack<0>(values);
  }

  explicit operator TxnId() const noexcept { return get<TxnId, 0>(); }

 private:
  template <std::size_t Offset>
  void pack() noexcept {}

  template <std::size_t Offset, typename First, typename... Rest>
  void pack(const First& first, const Rest&... rest) noexcept {
    static_assert(Offset + sizeof first <= 16, "a probe carries at most 16 bytes");
    std::memcpy(bytes_ + Offset, &first, sizeof first);
    pack<Offset + sizeof(First)>(rest...);
  }

  alignas(8) unsigned char bytes_[16] = {};
};

inline ProbeData& probeData(ProbeData& data) noexcept { return data; }

template <typename... Values>
ProbeData probeData(const Values&... values) noexcept {
  return ProbeData(values...);
}

}
}

// Xpedite's helpers for memory that is aligned, or that takes no page fault when it is first used.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <utility>

#include "Util.H"

namespace xpedite {
namespace util {

// Returns whole pages of zeros that are already in memory, or null.
inline void* xpediteMalloc(std::size_t bytes) {
  void* const pages = mmap(nullptr, bytes ? bytes : 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  return pages == MAP_FAILED ? nullptr : pages;
}

inline void xpediteFree(void* pages, std::size_t bytes) { munmap(pages, bytes ? bytes : 1); }

template <typename T>
struct Allocator {
  using value_type = T;

  Allocator() = default;
  template <typename Other>
  Allocator(const Allocator<Other>&) noexcept {}

  T* allocate(std::size_t count) {
    void* const pages = xpediteMalloc(count * sizeof(T));
    if (!pages) throw std::bad_alloc();
    return static_cast<T*>(pages);
  }
  void deallocate(T* pages, std::size_t count) noexcept { xpediteFree(pages, count * sizeof(T)); }

  bool operator==(const Allocator&) const noexcept { return true; }
  bool operator!=(const Allocator&) const noexcept { return false; }
};

template <typename T, typename... Arguments>
T* xpediteNew(Arguments&&... arguments) {
  return ::new (Allocator<T>().allocate(1)) T{std::forward<Arguments>(arguments)...};
}

template <typename T>
void xpediteDelete(T* object) {
  if (!object) return;
  object->~T();
  Allocator<T>().deallocate(object, 1);
}

// A base class that aligns its subclasses on the heap too. C++ does that by itself only from C++17 on.
template <std::size_t Bytes = 64>
struct alignas(Bytes) AlignAs {
  static void* operator new(std::size_t size) {
    void* memory;
    if (posix_memalign(&memory, Bytes, size)) throw std::bad_alloc();
    return memory;
  }
  static void* operator new[](std::size_t size) { return operator new(size); }
  static void operator delete(void* memory) noexcept { std::free(memory); }
  static void operator delete[](void* memory) noexcept { std::free(memory); }
};

template <std::size_t Bytes>
struct AlignedObject : AlignAs<Bytes> {
  AlignedObject() = default;
  AlignedObject(const AlignedObject&) = delete;
  AlignedObject& operator=(const AlignedObject&) = delete;
};

}
}

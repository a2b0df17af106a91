// Xpedite's names for hints to the compiler. A program may have defined any of them already.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

#ifndef XPEDITE_CACHELINE_SIZE
#define XPEDITE_CACHELINE_SIZE 64
#endif
#ifndef XPEDITE_LIKELY
#define XPEDITE_LIKELY(condition) __builtin_expect((condition) ? 1 : 0, 1)
#endif
#ifndef XPEDITE_UNLIKELY
#define XPEDITE_UNLIKELY(condition) __builtin_expect((condition) ? 1 : 0, 0)
#endif
#ifndef XPEDITE_INLINE
#define XPEDITE_INLINE __attribute__((always_inline)) inline
#endif
#ifndef XPEDITE_NOINLINE
#define XPEDITE_NOINLINE __attribute__((noinline))
#endif
#ifndef XPEDITE_CALLBACK
#define XPEDITE_CALLBACK __attribute__((noinline, used))
#endif
